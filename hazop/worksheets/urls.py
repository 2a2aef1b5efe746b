from django.urls import path

from hazop.studies.urls import STUDY
from hazop.worksheets import risk_urls, views
from hazop.worksheets.api import Drawings, Grid

SHEET = STUDY + "worksheet/"

urlpatterns = [path(SHEET, views.worksheet, name="worksheet"), *risk_urls.urlpatterns]
api = [
    path(SHEET, Grid.as_view({"get": "retrieve"}), name="worksheet"),
    path(SHEET + "probability/", Grid.as_view({"post": "probability"}), name="own-probability"),
    path(SHEET + "rename/", Grid.as_view({"post": "rename"}), name="rename"),
    path(
        STUDY + "causes/<uuid:key>/put-back/", Grid.as_view({"post": "put_back"}), name="put-back"
    ),
    path(STUDY + "drawings/", Drawings.as_view({"post": "create"}), name="drawings"),
    path(STUDY + "drawings/<slug:digest>/", Drawings.as_view({"get": "retrieve"}), name="drawing"),
    *risk_urls.api,
]
