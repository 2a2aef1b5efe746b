from django.http import HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.monitoring.plant import flow_model
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.systems.views import model_page, show_model


@model_page
def page(request: PageRequest, study: Study, model: Data, name: str) -> HttpResponse:
    return show_model(request, study, flow_model(study, model["id"]), f"monitoring/{name}.html")
