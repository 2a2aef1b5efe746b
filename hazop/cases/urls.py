from django.urls import path

from hazop.cases import views
from hazop.cases.api import Designs
from hazop.studies.urls import STUDY

CASE = STUDY + "cases/<uuid:key>/"

urlpatterns = [
    path(STUDY + "cases/", views.cases, name="cases"),
    path(CASE, views.case, name="case"),
]
api = [
    path(CASE + "differences/", Designs.as_view({"get": "differences"}), name="case-differences"),
    path(CASE + "equations.eq", Designs.as_view({"get": "equations"}), name="case-equations"),
]
