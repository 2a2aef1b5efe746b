from django.urls import path

from hazop.studies.urls import STUDY
from hazop.worksheets import risk_views as views
from hazop.worksheets.risk_api import Actions, Files, MyActions, Risk

urlpatterns = [
    path("actions/", views.my_actions, name="my-actions"),
    path(STUDY + "actions/", views.action_list, name="actions"),
    path(STUDY + "meetings/", views.meeting_list, name="meetings"),
    path(STUDY + "risk/", views.risk, name="risk"),
    path(STUDY + "risk/matrix/", views.matrix_editor, name="risk-matrix"),
    path(STUDY + "lopa/", views.lopa_list, name="lopas"),
    path(STUDY + "lopa/<uuid:key>/", views.one_lopa, name="lopa"),
    path(STUDY + "worksheet/import/", views.import_page, name="worksheet-import"),
]
api = [
    path("actions/", MyActions.as_view({"get": "mine"}), name="my-actions"),
    path(STUDY + "actions/", Actions.as_view({"get": "all"}), name="actions"),
    path(STUDY + "actions.xlsx", Actions.as_view({"get": "save"}), name="actions-xlsx"),
    path(STUDY + "matrix/", Risk.as_view({"get": "matrix", "put": "change"}), name="matrix"),
    path(STUDY + "heat-maps/", Risk.as_view({"get": "heat"}), name="heat-maps"),
    path(STUDY + "lopa-results/", Risk.as_view({"get": "lopas"}), name="lopa-results"),
    path(STUDY + "worksheet/import/", Files.as_view({"post": "load"}), name="worksheet-import"),
    *(
        path(
            f"{STUDY}worksheet.{form}",
            Files.as_view({"get": "save"}),
            {"form": form},
            name=f"worksheet-{form}",
        )
        for form in ("xlsx", "csv")
    ),
]
