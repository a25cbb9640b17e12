"""How the API knows a token's owner."""

import re
from typing import Any

from knox import auth
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from accounts.redirects import API_PREFIX


class TokenAuthentication(auth.TokenAuthentication):  # type: ignore[misc]
    """Reads `Authorization: Token …`."""

    def authenticate(self, request: Request) -> Any:
        if not request.path_info.startswith(API_PREFIX):
            return None
        return super().authenticate(request)

    def authenticate_credentials(self, token: bytes) -> Any:
        # knox would fail on bytes that are not UTF-8, and PostgreSQL on a NUL.
        if not re.fullmatch(rb"[0-9a-f]+", token):
            raise AuthenticationFailed("Invalid token.")
        user, secret = super().authenticate_credentials(token)
        if step := user.pending_step:
            raise AuthenticationFailed(f"The token’s owner must first sign in and {step.label}.")
        return user, secret
