from django.urls import path

from hazop.analyses.decisions import views
from hazop.analyses.decisions.what_if import WhatIf
from hazop.studies.urls import STUDY

urlpatterns = [
    path(STUDY + "sensitivity/", views.sensitivity, name="sensitivity"),
    path(STUDY + "what-if/", views.what_if, name="what-if"),
    *(
        path(f"{STUDY}{page}/{rest}", views.evidence, {"page": page}, name=prefix + page)
        for page in ("diagnosis", "factor-graph")
        for rest, prefix in (("", ""), ("<uuid:key>/", "network-"))
    ),
]
api = [path(STUDY + "what-if/", WhatIf.as_view({"get": "retrieve"}), name="what-if")]
