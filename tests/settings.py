"""The product's settings, on a data folder of the tests' own."""

import atexit
import os
import shutil
import tempfile

os.environ["GUIDEWORD_DATA"] = tempfile.mkdtemp(prefix="guideword-tests-")
atexit.register(shutil.rmtree, os.environ["GUIDEWORD_DATA"], ignore_errors=True)

from hazop.config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would list all the static files anew.
WHITENOISE_AUTOREFRESH = True
