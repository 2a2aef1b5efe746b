from django.urls import path

from hazop.analyses import views
from hazop.analyses.api import EventModels, EventTrees, Groups, Latest, Tables
from hazop.analyses.decisions import urls as decisions
from hazop.records.api import LIST
from hazop.studies.urls import STUDY

ONE = {"put": "update", "delete": "destroy"}
GROUPS, TREES = STUDY + "common-cause/", STUDY + "event-trees/"
MODEL = {"get": "retrieve", "put": "update"}

urlpatterns = [
    *decisions.urlpatterns,
    path(GROUPS, views.common_cause, name="common-cause"),
    path(TREES, views.event_trees, name="event-trees"),
]
api = [
    *decisions.api,
    path("table.csv", Tables.as_view({"post": "csv"}), name="table-csv"),
    path(STUDY + "jobs/latest/", Latest.as_view({"get": "retrieve"}), name="latest-job"),
    path(STUDY + "event-model/", EventModels.as_view(MODEL), name="event-model"),
    path(GROUPS, Groups.as_view(LIST), name="groups"),
    path(GROUPS + "candidates/", Groups.as_view({"get": "candidates"}), name="group-candidates"),
    path(GROUPS + "<uuid:key>/", Groups.as_view(ONE), name="group"),
    path(TREES, EventTrees.as_view(LIST), name="event-trees"),
    path(TREES + "<uuid:key>/", EventTrees.as_view(ONE), name="event-tree"),
    path(STUDY + "event-tree.svg", EventTrees.as_view({"get": "picture"}), name="event-tree-svg"),
]
