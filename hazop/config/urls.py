"""Each app lists its pages as `urlpatterns` and its API routes as `api`, in its `urls.py`."""

from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

NAMES = [f"{app}.urls" for app in settings.INSTALLED_APPS if app.startswith("hazop.")]
APPS = [import_module(name) for name in NAMES if name != __name__ and find_spec(name)]

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *(route for app in APPS for route in app.api),
]
urlpatterns = [
    path("api/v1/", include((api, "api"))),
    *(route for app in APPS for route in app.urlpatterns),
]
handler500 = "hazop.config.faults.server_error"
