from django.urls import path

from hazop.drafts import views
from hazop.drafts.api import Drafts
from hazop.systems.urls import MODEL

urlpatterns = [
    path(MODEL + "draft/", views.proposals, name="draft"),
    path(MODEL + "draft/sets/", views.sets, name="draft-sets"),
    path(MODEL + "check/", views.check, name="draft-audit"),
]
api = [
    path(MODEL + "draft/", Drafts.as_view({"get": "proposals", "post": "decide"}), name="draft"),
    path(MODEL + "draft.eq", Drafts.as_view({"get": "file"}), name="draft-file"),
    path(
        MODEL + "draft/sets/", Drafts.as_view({"get": "sets", "post": "assign"}), name="draft-sets"
    ),
    path(MODEL + "check/", Drafts.as_view({"get": "audit"}), name="draft-audit"),
]
