from django.urls import path

from hazop.monitoring import views
from hazop.monitoring.api import Monitoring
from hazop.systems.urls import MODEL

LOG = {"get": "summary", "post": "append", "delete": "remove"}

urlpatterns = [
    path(MODEL + "failure-modes/", views.page, {"name": "failure_modes"}, "flow-failure-modes"),
    path(MODEL + "on-line/", views.page, {"name": "on_line"}, "flow-on-line"),
    path(MODEL + "estimates/", views.page, {"name": "estimates"}, "flow-estimates"),
]
api = [
    path(MODEL + "log/", Monitoring.as_view(LOG), name="flow-log"),
    path(MODEL + "log/import/", Monitoring.as_view({"post": "load"}), name="flow-log-import"),
    path(MODEL + "log.csv", Monitoring.as_view({"get": "file"}), name="flow-log-file"),
    path(MODEL + "state/", Monitoring.as_view({"get": "state"}), name="flow-state"),
    path(MODEL + "failure-modes/", Monitoring.as_view({"get": "failure_modes"}), name="flow-modes"),
    path(MODEL + "estimates/", Monitoring.as_view({"get": "estimates"}), name="flow-estimates"),
]
