from django.urls import path

from hazop.databanks import study_views, views
from hazop.databanks.api import DatabankSerializer, Files, Proposals, Starter, Studies
from hazop.databanks.models import Databank
from hazop.databanks.study_api import FailureDataAPI
from hazop.jobs.api import live_route
from hazop.records.api import LIST, shared_routes
from hazop.records.models import Role
from hazop.records.views import shared_pages
from hazop.studies.urls import STUDY

BANK = "databanks/<int:pk>/"
PROPOSAL = BANK + "proposals/<int:number>/"
DATA = STUDY + "failure-data/"

urlpatterns = [
    path("databanks/", views.databanks, name="databanks"),
    path(BANK, views.home, name="databanks-home"),
    path(BANK + "sets/", views.sets, name="sets"),
    path(BANK + "proposals/", views.proposals, name="proposals"),
    path(BANK + "studies/", views.studies, name="databank-studies"),
    path(BANK + "impact/<int:job>/", views.effect, name="impact"),
    *shared_pages(Databank),
    path(DATA, study_views.failure_data, name="failure-data"),
]

save = Files.as_view({"get": "save"})
decide = Proposals.as_view({"post": "decide"}, write_role=Role.EDITOR)
api = [
    *shared_routes(Databank, DatabankSerializer),
    live_route(Databank),
    path("databanks/starter/", Starter.as_view({"post": "create"}), name="starter"),
    path(BANK + "import/", Files.as_view({"post": "load"}), name="databank-import"),
    path(BANK + "sets.csv", save, {"form": "csv"}, name="databank-csv"),
    path(BANK + "sets.xlsx", save, {"form": "xlsx"}, name="databank-xlsx"),
    path(BANK + "proposals/", Proposals.as_view(LIST), name="proposals"),
    path(PROPOSAL, Proposals.as_view({"get": "retrieve", "delete": "destroy"}), name="proposal"),
    path(PROPOSAL + "decide/", decide, name="proposal-decide"),
    path(BANK + "studies/", Studies.as_view({"get": "list"}), name="databank-studies"),
    path(BANK + "impact/", Studies.as_view({"post": "create"}), name="impacts"),
    path(BANK + "impact/<int:job>/", Studies.as_view({"get": "retrieve"}), name="impact"),
    path(DATA, FailureDataAPI.as_view({"get": "retrieve"}), name="failure-data"),
    path(DATA + "catches/", FailureDataAPI.as_view({"get": "catches"}), name="catches"),
    path(DATA + "assign/", FailureDataAPI.as_view({"post": "assign"}), name="assign"),
    path(DATA + "mission/", FailureDataAPI.as_view({"post": "mission"}), name="mission"),
    path(DATA + "databank/", FailureDataAPI.as_view({"post": "new_databank"}), name="own-databank"),
]
