"""The settings for sign-in, cookies, headers, HTTPS and logs. `settings` takes them all."""

import re
from datetime import timedelta
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from annie_site.data_dir import find_data_dir, holds_demo
from annie_site.environment import read_flag, read_names, read_number, read_text, refuse_setting


def _read_public_url() -> str:
    url = read_text("ANNIE_PUBLIC_URL").lower().removesuffix("/").removesuffix(":443")
    if url and not re.fullmatch(r"https://[a-z0-9.-]+(:[0-9]{1,5})?", url):
        refuse_setting("ANNIE_PUBLIC_URL", "like https://annie.example.org, with no path")
    return url


def _read_trusted_proxy() -> str:
    address = read_text("ANNIE_TRUSTED_PROXY") or "127.0.0.1"
    try:
        return address if address == "*" else str(ip_address(address))
    except ValueError:
        refuse_setting("ANNIE_TRUSTED_PROXY", "one IP address, or *")


def _count_by_name(*_: Any) -> list[str]:
    return ["username"]  # Not by address: accounts.lockout says why.


AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["username", "full_name"]},
    },
]

ANNIE_REQUIRE_TWO_STEP = read_flag("ANNIE_REQUIRE_TWO_STEP")
OTP_TOTP_ISSUER = "Annie"
OTP_TOTP_SYNC = False  # Phones keep good time, and a learned drift outlasts a corrected clock.

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = _count_by_name
AXES_USERNAME_CALLABLE = "accounts.lockout.identify_attempt"
AXES_DISABLE_ACCESS_LOG = True  # The audit log has the sign-ins.

ANNIE_IDLE_SECONDS = 60 * read_number("ANNIE_IDLE_MINUTES", default=30, least=5, most=720)
SESSION_COOKIE_AGE = 24 * 3600  # How long the database keeps a session after its last use.
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
CSRF_COOKIE_HTTPONLY = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF],
        "connect-src": [SELF],
        "form-action": [SELF],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}
SECURE_REFERRER_POLICY = "same-origin"

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *read_names("ANNIE_ALLOWED_HOSTS")]
ANNIE_PUBLIC_URL = _read_public_url()
# Browsers share cookies between ports, so the demo's have names of their own.
_cookie_prefix = "annie_demo" if holds_demo(find_data_dir()) else "annie"

if ANNIE_PUBLIC_URL:
    _cookie_prefix = f"__Host-{_cookie_prefix}"  # No other host of the domain can set these.
    ALLOWED_HOSTS.append(str(urlsplit(ANNIE_PUBLIC_URL).hostname))
    CSRF_TRUSTED_ORIGINS = [ANNIE_PUBLIC_URL]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(ANNIE_PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^health/$"]  # So that each host can be asked by itself.
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # waitress believes this header from the proxy alone, and drops it from anyone else.
    ANNIE_WAITRESS = {
        "trusted_proxy": _read_trusted_proxy(),
        "trusted_proxy_headers": {"x-forwarded-proto"},
    }

SESSION_COOKIE_NAME = f"{_cookie_prefix}_session"
CSRF_COOKIE_NAME = f"{_cookie_prefix}_csrf"

LOGGING_CONFIG = "accounts.logs.configure_logging"
LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"private": {"()": "accounts.logs.PrivateFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # Naming a logger removes the handlers that Django gave it.
    # Refusals are routine; only faults are worth a line.
    "loggers": {
        "axes": {"level": "ERROR"},
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "django.server": {"level": "ERROR", "propagate": True},
        "waitress.queue": {"level": "ERROR"},
    },
}
