"""A databank's pages."""

from django.core.paginator import Paginator
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.databanks import impact
from hazop.databanks.models import Databank, Link, Proposal, StoredSet
from hazop.databanks.proposals import standings
from hazop.databanks.services import ABOUT_STARTER, STARTER
from hazop.databanks.sets import SETS, value_words
from hazop.records.access import restorable, visible
from hazop.records.pages import page_of, show
from reliability.logic.names import name_key

ROWS = 200

databank_page = page_of(Databank)


def _count(rows: QuerySet, field: str) -> Subquery:
    own = rows.filter(**{field: OuterRef("pk")}).order_by().values(field)
    return Subquery(own.annotate(count=Count("pk")).values("count"))


@require_safe
def databanks(request: PageRequest) -> HttpResponse:
    found = visible(Databank, request.user).annotate(
        sets=_count(StoredSet.objects.all(), "workspace"),
        studies=_count(Link.objects.filter(workspace__deleted=False), "databank"),
        waiting=_count(Proposal.objects.filter(state=Proposal.State.OPEN), "databank"),
    )
    listed = list(found.order_by("name", "pk"))
    context = {
        "databanks": listed,
        "deleted": restorable(Databank, request.user).order_by("-changed"),
        "starter": "" if any(one.name == STARTER for one in listed) else ABOUT_STARTER,
    }
    return render(request, "databanks/list.html", context)


@databank_page
def home(request: PageRequest, databank: Databank) -> HttpResponse:
    return redirect("sets", databank.pk)


@databank_page
def sets(request: PageRequest, databank: Databank) -> HttpResponse:
    text, stored = request.GET.get("text", ""), list(SETS.records(databank))
    key = name_key(text)
    found = [s for s in stored if key in name_key("\0".join([s.name, s.source, *s.events]))]
    found.sort(key=lambda one: one.name.casefold())
    page = Paginator(found, ROWS).get_page(request.GET.get("page"))
    return show(
        request,
        databank,
        "databanks/sets.html",
        page=page,
        rows=[(row, value_words(row)) for row in SETS.as_data(page)],
        total=len(stored),
        text=text,
        linked=impact.links_to(databank).count(),
        waiting=databank.proposals.filter(state=Proposal.State.OPEN).count(),
    )


@databank_page
def proposals(request: PageRequest, databank: Databank) -> HttpResponse:
    decided, state = "decided" in request.GET, Proposal.State.OPEN
    found = databank.proposals
    chosen = (
        found.exclude(state=state).order_by("-decided") if decided else found.filter(state=state)
    )
    page = Paginator(chosen, 50).get_page(request.GET.get("page"))
    return show(
        request,
        databank,
        "databanks/proposals.html",
        page=page,
        standings=standings(databank, list(page)),
        decided=decided,
    )


@databank_page
def studies(request: PageRequest, databank: Databank) -> HttpResponse:
    found = impact.users_of(request.user, databank)
    return show(request, databank, "databanks/studies.html", **found)


@databank_page
def effect(request: PageRequest, databank: Databank, job: int) -> HttpResponse:
    """A page of its own, whose middle the keeper's dialogs show."""
    found = impact.own(request.user, databank, job)
    report = impact.report(request.user, found)
    return show(request, databank, "databanks/impact.html", job=found, report=report)
