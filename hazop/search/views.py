from collections import defaultdict
from collections.abc import Sequence

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.equations.results import results_of
from hazop.records.pages import show
from hazop.search import finding
from hazop.search.entries import KINDS
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.systems.results import all_results
from reliability.errors import ReliabilityError
from reliability.logic.model import Model

PAGE = 40


@require_safe
def results(request: PageRequest) -> HttpResponse:
    def number(name: str) -> int:
        given = request.GET.get(name, "")[:9]
        return int(given) if given.isdecimal() else 0

    text = request.GET.get("q", "").strip()[: finding.LONGEST_QUERY]
    kind = request.GET["kind"] if request.GET.get("kind") in KINDS else ""
    offset = min(max(number("page") - 1, 0) * PAGE, finding.DEEPEST - PAGE)
    found = finding.search(request.user, text, kind, number("near"), PAGE, offset)
    context = {
        "sought": text,
        "kind": kind,
        "hits": found["hits"],
        "total": sum(found["counts"].values()),
        "kinds": [(name, KINDS[name][1], count) for name, count in found["counts"].items()],
        "page": Paginator(range(min(found["count"], finding.DEEPEST)), PAGE).get_page(
            offset // PAGE + 1
        ),
    }
    return render(request, "search/results.html", context)


@study_page
def event(request: PageRequest, study: Study) -> HttpResponse:
    """On to a tree that holds the event. It is chosen here so that a search reads no logic."""
    name, key = request.GET.get("name", ""), request.GET.get("model")
    held = all_results(study).get(key) if key else results_of(study)
    try:
        found = held.study.find(name) if held else None
    except (Http404, ReliabilityError):
        found = None
    if not held or not found:
        return show(request, study, "search/gone.html", sought=name)
    first = [main] if (main := held.data.get("main")) else []
    top = top_above(held.study.model, found, [*first, *held.study.tops])
    page, args = ("model-tree", [study.pk, key]) if key else ("tree", [study.pk])
    return redirect(reverse(page, args=args, query={"top": top, "event": found}))


def top_above(model: Model, event: str, tops: Sequence[str]) -> str:
    """The first of the tops that rests on the event, or else the event itself."""
    effects = defaultdict(list)
    for effect, causes in model.inputs.items():
        for cause in causes:
            effects[cause].append(effect)
    above, waiting = {event}, [event]
    while waiting:
        new = set(effects[waiting.pop()]) - above
        above |= new
        waiting += new
    return next((top for top in tops if top in above), event)
