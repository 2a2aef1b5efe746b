from django.urls import path

from hazop.reports import views
from hazop.reports.api import Reports
from hazop.studies.urls import STUDY

REPORT = Reports.as_view({"get": "report"})

urlpatterns = [
    path("dashboard/", views.dashboard, name="dashboard"),
    path(STUDY + "summary/", views.summary, name="summary"),
]
api = [
    path("dashboard/", Reports.as_view({"get": "dashboard"}), name="dashboard"),
    path("dashboard/live/", Reports.as_view({"get": "live"}), name="dashboard-live"),
    path("studies/import/", Reports.as_view({"post": "load"}), name="study-import"),
    path(STUDY + "summary/", Reports.as_view({"get": "summary"}), name="summary"),
    path(STUDY + "report.pdf", REPORT, {"form": "pdf"}, name="report-pdf"),
    path(STUDY + "report.xlsx", REPORT, {"form": "xlsx"}, name="report-xlsx"),
    path(STUDY + "study.guideword", Reports.as_view({"get": "save"}), name="study-file"),
]
