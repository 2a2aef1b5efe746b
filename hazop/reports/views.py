from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.jobs import services as jobs
from hazop.records.access import visible
from hazop.records.pages import show
from hazop.reports import overview, owing, trends
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.systems.results import headlines

RISKS = 25
OTHERS = 10
OWNERS = 20
SUGGESTIONS = 2000


@require_safe
def dashboard(request: PageRequest) -> HttpResponse:
    studies = visible(Study, request.user)
    # First, so that a change made meanwhile fetches the page again.
    mark = overview.mark(studies)
    found = overview.dashboard(studies, OTHERS)
    page = Paginator(found["risks"], RISKS).get_page(request.GET.get("page"))
    counts = found["counts"]
    owners, worst = owing.owners(found["studies"]), next(iter(found["risks"]), None)
    hours = {study["id"]: study["mission_hours"] for study in found["studies"]}
    context = {
        "worst": worst,
        "worst_hours": worst and hours[worst["study"]["id"]],
        "owners": owners[:OWNERS],
        "further_owners": len(owners[OWNERS:]),
        "late": [owner for owner in owners if owner["overdue"]],
        "mark": mark,
        "page": page,
        "risks": [risk | {"sketch": trends.sketch(risk)} for risk in page],
        "studies": found["studies"],
        "over": counts["over"],
        "doubtful": counts["undecided"] + counts["no-figure"],
        "within": counts["within"],
        "overdue": sum(len(study["overdue"]) for study in found["studies"]),
        "needy": sum(any(n["tone"] != "note" for n in s["notices"]) for s in found["studies"]),
    }
    return render(request, "reports/dashboard.html", context)


@study_page
def summary(request: PageRequest, study: Study) -> HttpResponse:
    (found,) = overview.overview(Study.objects.filter(pk=study.pk))
    page = Paginator(found["others"], RISKS).get_page(request.GET.get("page"))
    waiting, job = jobs.status(study)["job"], jobs.latest_result(study)
    result = (job and job.result) or {}
    caused = list(result.get("parts", {}))[:SUGGESTIONS]
    return show(
        request,
        study,
        "reports/summary.html",
        standing=found,
        risks=[risk | {"sketch": trends.sketch(risk)} for risk in found["risks"]],
        others=page,
        page=page,
        result=job,
        models=headlines(study, result),
        events=[(name, result["words"].get(name, "")) for name in caused],
        waiting=waiting and waiting | {"pk": waiting["id"]},
    )
