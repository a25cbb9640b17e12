"""Signing in, and each person's account page."""
