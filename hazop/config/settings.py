"""Settings. All that differs between installations comes from the environment."""

import os
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.http.request import split_domain_port

from hazop.config import environment
from hazop.config.folder import data_folder, secret_key
from reliability import limits

PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds the templates inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
DATA = data_folder()

DEBUG = False
SECRET_KEY = os.environ.get("GUIDEWORD_SECRET_KEY") or secret_key(DATA)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += os.environ.get("GUIDEWORD_HOSTS", "").replace(",", " ").split()
CSRF_TRUSTED_ORIGINS = []
if SITE_URL := environment.site_url():
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(SITE_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS.append(SITE_URL)
PROXIES = environment.number("PROXIES", 0)
# `middleware.forwarded` drops this header unless there is a proxy to have written it.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
if environment.flag("HTTPS"):
    CSRF_TRUSTED_ORIGINS += [f"https://{host}" for host in ALLOWED_HOSTS]
    CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = environment.number("HSTS_SECONDS", 365 * 24 * 3600)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
SINGLE_SIGN_ON = environment.single_sign_on()
SMTP = environment.smtp()
RATES = {
    name: environment.number(f"RATE_{name.upper()}", a_minute)
    for name, a_minute in {"user": 30_000, "anonymous": 1_200, "costly": 240}.items()
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_ace",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "hazop.config",
    "hazop.accounts",
    "hazop.records",
    "hazop.jobs",
    "hazop.studies",
    "hazop.equations",
    "hazop.databanks",
    "hazop.cases",
    "hazop.analyses",
    "hazop.systems",
    "hazop.monitoring",
    "hazop.worksheets",
    "hazop.drafts",
    "hazop.reports",
    "hazop.backups",
    "hazop.manual",
    "hazop.search",
    "hazop.examples",
]
MIDDLEWARE = [
    "hazop.config.middleware.forwarded",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "hazop.config.middleware.content_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "hazop.backups.epochs.refuse_old_pages",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "hazop.config.rates.RateLimits",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "hazop.config.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "hazop.records.tags",
            ],
        },
    }
]

DATABASES: dict[str, Any]
if os.environ.get("DATABASE_URL"):
    DATABASES = {"default": dj_database_url.config(conn_max_age=600, conn_health_checks=True)}
    if DATABASES["default"]["ENGINE"].endswith("postgresql"):
        DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
else:
    DATABASES = {
        "default": {
            "ENGINE": "hazop.config.sqlite",
            "NAME": DATA / "guideword.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CELERY_BROKER_URL = os.environ.get("REDIS_URL") or f"sqla+sqlite:///{DATA / 'queue.sqlite3'}"
# The cache holds only counts of requests, which are not worth a wait.
CACHES: dict[str, Any] = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
if os.environ.get("REDIS_URL"):
    CACHES["default"] = {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": os.environ["REDIS_URL"],
        "KEY_PREFIX": "guideword",
        "OPTIONS": {"socket_connect_timeout": 0.25, "socket_timeout": 0.25},
    }

JOB_SECONDS = environment.positive("JOB_SECONDS", 60)
JOB_MEMORY_BYTES = int(environment.positive("JOB_MEGABYTES", 2000) * 10**6)
JOBS_A_USER = environment.number("JOBS_A_USER", 20)
DATA_UPLOAD_MAX_MEMORY_SIZE = 2 * limits.FILE_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a view of a tree names each gate that is folded

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "hazop.config.sessions.Backend",
]
SESSION_ENGINE = "hazop.config.sessions"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_RESET_ON_SUCCESS = True

LANGUAGE_CODE = "en-gb"
TIME_ZONE = environment.time_zone()

STATIC_URL = "/static/"
PLOTLY = Path(str(getattr(find_spec("plotly"), "origin", ""))).parent / "package_data"
STATICFILES_DIRS = [ASSETS / "static", ("plotly", PLOTLY)]
WHITENOISE_USE_FINDERS = True
# Browsers ask again each time, so that an upgrade never mixes old scripts with new pages.
WHITENOISE_MAX_AGE = 0

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "hazop.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PARSER_CLASSES": [
        "hazop.config.parsers.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "hazop.records.errors.answer",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
    "UNICODE_JSON": False,  # a message may quote half a character, which UTF-8 cannot hold
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Guideword API",
    "DESCRIPTION": "Send `Authorization: Token …`. Make a token on your account page.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay beside their fields: many kinds of record have a `state` of their own.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {name: {"level": "ERROR"} for name in ("django.request", "waitress.queue")},
}
