"""The real settings, kept away from any real data."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("ANNIE_")]:
    del os.environ[name]
os.environ["ANNIE_DATA_DIR"] = tempfile.mkdtemp(prefix="annie-test-")
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
# Playwright keeps an event loop running, which Django takes for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
atexit.register(shutil.rmtree, os.environ["ANNIE_DATA_DIR"], ignore_errors=True)

from annie_site.settings import *  # noqa: E402, F403
from annie_site.settings import DATA_DIR, DATABASES  # noqa: E402

TEST_DATABASE_URL = os.environ["DATABASE_URL"]
# On disk and named apart, so that real servers can share it and several runs do not.
DATABASES["default"]["TEST"] = {
    "NAME": f"annie_test_{os.getpid()}"
    if os.environ["DATABASE_URL"]
    else str(DATA_DIR / "test.sqlite3")
}
PASSWORD_HASHERS = ["tests.hashers.QuickHasher"]
