from hazop.databanks.models import Databank
from hazop.jobs.api import live_route
from hazop.records.api import shared_routes

urlpatterns: list = []
api = [*shared_routes(Databank), live_route(Databank)]
