"""The product's settings, on a data folder of the tests' own."""

import atexit
import os
import shutil
import tempfile

from tests import services

os.environ["GUIDEWORD_DATA"] = tempfile.mkdtemp(prefix="guideword-tests-")
atexit.register(shutil.rmtree, os.environ["GUIDEWORD_DATA"], ignore_errors=True)
os.environ.update(DATABASE_URL="", REDIS_URL="")
if services.PRODUCTION:
    for name, server in ("DATABASE_URL", services.postgres), ("REDIS_URL", services.broker):
        os.environ[name] = server().url()

from hazop.config.settings import *  # noqa: E402, F403

if not services.PRODUCTION:
    # pytest-django knows only Django's own backend to be SQLite.
    DATABASES["default"]["TEST"] = {"NAME": ":memory:"}  # noqa: F405
# One process plays many people with one id. The real servers of the tests keep the limits.
RATES = {"user": 0, "anonymous": 0, "costly": 0}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would list all the static files anew.
WHITENOISE_AUTOREFRESH = True
