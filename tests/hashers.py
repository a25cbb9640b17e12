from django.contrib.auth.hashers import PBKDF2PasswordHasher


class QuickHasher(PBKDF2PasswordHasher):
    """Fast, yet in a form that a real server can check."""

    iterations = 1
