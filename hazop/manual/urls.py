from django.urls import URLPattern, path

from hazop.manual import views

urlpatterns = [
    path("help/", views.contents, name="help"),
    path("help/<slug:name>/", views.page, name="help-page"),
    path("help/pictures/<path:name>", views.picture, name="help-picture"),
]
api: list[URLPattern] = []
