from django.urls import path

from hazop.studies.urls import STUDY
from hazop.systems import views
from hazop.systems.api import Models
from hazop.systems.dynamic.views import simulation
from hazop.systems.fuzzy import views as fuzzy
from hazop.systems.fuzzy.api import Fuzzy

MODEL = STUDY + "models/<uuid:key>/"

urlpatterns = [
    path(STUDY + "models/", views.models, name="models"),
    path(STUDY + "compare-networks/", views.compare, name="compare-networks"),
    path(MODEL, views.editor, name="model"),
    path(MODEL + "simulation/", simulation, name="model-simulation"),
    path(MODEL + "tree/", views.tree, name="model-tree"),
    path(MODEL + "equations/", views.equations, name="model-equations"),
    path(MODEL + "curves/", fuzzy.curves, name="fuzzy-curves"),
    path(MODEL + "fuzzy-tree/", fuzzy.tree, name="fuzzy-tree"),
    path(MODEL + "condition/", fuzzy.condition, name="fuzzy-condition"),
]
api = [
    path(STUDY + "readings/import/", Fuzzy.as_view({"post": "load"}), name="readings-import"),
    path(MODEL + "fuzzy-tree/", Fuzzy.as_view({"get": "tree"}), name="fuzzy-tree"),
    path(STUDY + "models/import/", Models.as_view({"post": "load"}), name="model-import"),
    path(MODEL + "view/", Models.as_view({"get": "view"}), name="model-view"),
    path(MODEL + "edit/", Models.as_view({"post": "edit"}), name="model-edit"),
    path(MODEL + "copy/", Models.as_view({"post": "copy"}), name="model-copy"),
    path(MODEL + "results/", Models.as_view({"get": "results"}), name="model-results"),
    path(MODEL + "model.yaml", Models.as_view({"get": "file"}), name="model-file"),
    path(MODEL + "equations.eq", Models.as_view({"get": "equations"}), name="model-equations"),
    path(MODEL + "tree/", Models.as_view({"get": "tree"}), name="model-tree"),
]
