from django.urls import path

from hazop.jobs.api import live_route
from hazop.records.api import LIST, shared_routes
from hazop.records.views import shared_pages
from hazop.studies import views
from hazop.studies.api import Revisions, StudyJobs
from hazop.studies.models import Study

STUDY = "studies/<int:pk>/"
REVISION = STUDY + "revisions/<int:number>/"

urlpatterns = [
    path("", views.studies, name="studies"),
    path(STUDY, views.home, name="studies-home"),
    path(STUDY + "comments/", views.comments, name="comments"),
    path(STUDY + "revisions/", views.revision_list, name="revisions"),
    path(STUDY + "revisions/compare/", views.comparison, name="comparison"),
    path(REVISION, views.revision, name="revision"),
    *shared_pages(Study),
]
api = [
    *shared_routes(Study),
    live_route(Study),
    path(STUDY + "jobs/", StudyJobs.as_view(LIST), name="jobs"),
    path(STUDY + "revisions/", Revisions.as_view(LIST), name="revisions"),
    path(STUDY + "revisions/compare/", Revisions.as_view({"get": "compare"}), name="comparison"),
    path(REVISION, Revisions.as_view({"get": "retrieve"}), name="revision"),
    path(REVISION + "review/", Revisions.as_view({"post": "review"}), name="revision-review"),
    path(REVISION + "decide/", Revisions.as_view({"post": "decide"}), name="revision-decide"),
]
