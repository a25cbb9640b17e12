from annie_site.settings import *  # noqa: F403

ROOT_URLCONF = "tests.accounts.security.failing_site"
