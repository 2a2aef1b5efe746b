from django.urls import path

from hazop.equations import views
from hazop.equations.api import Events, Files, Trees
from hazop.studies.urls import STUDY

urlpatterns = [
    path(STUDY + "equations/", views.editor, name="equations"),
    path(STUDY + "tree/", views.tree, name="tree"),
    path(STUDY + "codes/", views.codes, name="codes"),
]
api = [
    path(STUDY + "events/", Events.as_view({"get": "list"}), name="events"),
    path(STUDY + "event/", Events.as_view({"get": "retrieve"}), name="event"),
    path(STUDY + "words/", Events.as_view({"get": "words"}), name="words"),
    path(STUDY + "tree/", Trees.as_view({"get": "view"}), name="tree"),
    path(STUDY + "tree.svg", Trees.as_view({"get": "save"}), {"form": "svg"}, name="tree-svg"),
    path(STUDY + "tree.txt", Trees.as_view({"get": "save"}), {"form": "txt"}, name="tree-text"),
    path(STUDY + "import/", Files.as_view({"post": "load"}), name="import"),
    path(STUDY + "equations.eq", Files.as_view({"get": "equations"}), name="equations-file"),
    path(STUDY + "open-psa.xml", Files.as_view({"get": "openpsa"}), name="open-psa-file"),
]
