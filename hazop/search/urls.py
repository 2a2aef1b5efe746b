from django.urls import path

from hazop.search import views
from hazop.search.api import Search
from hazop.studies.urls import STUDY

urlpatterns = [
    path("search/", views.results, name="search"),
    path(STUDY + "find-event/", views.event, name="find-event"),
]
api = [path("search/", Search.as_view(), name="search")]
