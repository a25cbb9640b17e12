"""Django's settings. Everything an agency may change is an environment variable."""

from pathlib import Path
from typing import Any

import django_stubs_ext

from annie_site.data_dir import find_data_dir, holds_demo, load_key
from annie_site.environment import read_database, read_flag, read_number, read_text, read_time_zone
from annie_site.protection import *  # noqa: F403

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = find_data_dir()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = load_key(DATA_DIR, "secret")
ANNIE_AUDIT_KEY = load_key(DATA_DIR, "audit")
ANNIE_DEMO = holds_demo(DATA_DIR)
ANNIE_SCORER = read_text("ANNIE_SCORER") or "scoring.scorer.score"
ANNIE_SCORE_EXPLAINER = read_text("ANNIE_SCORE_EXPLAINER") or "scoring.scorer.explain"
ANNIE_SEPARATE_APPROVER = read_flag("ANNIE_SEPARATE_APPROVER")

DEBUG = False
ROOT_URLCONF = "annie_site.urls"
WSGI_APPLICATION = "annie_site.wsgi.application"

INSTALLED_APPS = [
    "accounts",
    "placement",
    "scoring",
    "django.contrib.admin.apps.SimpleAdminConfig",  # Other packages' admin pages are not loaded.
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_q",
    "knox",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "accounts.sessions.SessionGuardMiddleware",
    "accounts.access.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]

DATABASES: dict[str, Any] = {
    "default": read_database("DATABASE_URL")
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "annie.sqlite3")}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Readers never wait for a writer, and writers queue instead of failing on a lock upgrade.
    # secure_delete overwrites what is erased.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A checkout keeps the templates beside the package; a wheel, inside it.
        "DIRS": [
            PACKAGE_DIR / "templates"
            if (PACKAGE_DIR / "templates").is_dir()
            else PACKAGE_DIR.parent / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.idle.describe_clock",
                "annie_site.context.describe_site",
            ]
        },
    }
]
FORM_RENDERER = "annie_site.forms.FormRenderer"
# The default would put messages, which can name a case, in a cookie.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE_DIR / "static"]
WHITENOISE_USE_FINDERS = True  # No collectstatic step.

USE_I18N = False
TIME_ZONE = read_time_zone("ANNIE_TIME_ZONE")

Q_CLUSTER = {
    "name": "annie",
    "orm": "default",
    # One more for training and back-tests, which run one at a time and so hold up no round.
    "workers": read_number("ANNIE_WORKERS", default=2, least=1, most=64) + 1,
    "queue_limit": 1,
    "poll": 0.1,
    # Jobs keep their own, shorter, time limits, and a job delivered twice runs once.
    "timeout": 7200,
    "retry": 7260,
    "max_attempts": 1,
    "ack_failures": True,
    "save_limit": -1,
    "scheduler": False,
    "log_level": "WARNING",
}

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.access.HasRequiredPermission"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
}
