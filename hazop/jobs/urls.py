from django.urls import path

from hazop.jobs.api import Jobs, health

urlpatterns = [path("healthz", health, name="health")]
api = [
    path("jobs/<int:pk>/", Jobs.as_view({"get": "retrieve"}), name="job"),
    path("jobs/<int:pk>/cancel/", Jobs.as_view({"post": "cancel"}), name="job-cancel"),
    path("jobs/<int:pk>/retry/", Jobs.as_view({"post": "retry"}), name="job-retry"),
]
