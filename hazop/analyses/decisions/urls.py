from django.urls import path

from hazop.analyses.decisions import views
from hazop.analyses.decisions.what_if import WhatIf
from hazop.studies.urls import STUDY

urlpatterns = [
    path(STUDY + "sensitivity/", views.sensitivity, name="sensitivity"),
    path(STUDY + "what-if/", views.what_if, name="what-if"),
    path(STUDY + "diagnosis/", views.evidence, {"template": "diagnosis"}, name="diagnosis"),
    path(
        STUDY + "factor-graph/", views.evidence, {"template": "factor_graph"}, name="factor-graph"
    ),
]
api = [path(STUDY + "what-if/", WhatIf.as_view({"get": "retrieve"}), name="what-if")]
