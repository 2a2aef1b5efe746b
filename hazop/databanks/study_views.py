"""A study's page of failure data."""

from collections import Counter

from django.core.paginator import Paginator
from django.http import HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.databanks.coverage import LACKING, STATES, Coverage
from hazop.databanks.kinds import OVERRIDES
from hazop.databanks.linked import by_key
from hazop.databanks.models import Databank
from hazop.databanks.pins import link_rows
from hazop.databanks.sets import NUMBERS, value_words
from hazop.databanks.views import ROWS
from hazop.records.access import visible
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from reliability.logic.names import name_key

TABS = {"events": "Primary events", "sets": "Sets and overrides", "assignments": "Assignments"}


@study_page
def failure_data(request: PageRequest, study: Study) -> HttpResponse:
    tab, text, state = (request.GET.get(name, "") for name in ("tab", "text", "state"))
    tab, coverage, key = tab if tab in TABS else "events", Coverage(study), name_key(text)
    assignments, sets = coverage.assignments(), _set_rows(coverage)
    rows: list
    if tab == "events":
        rows = coverage.find(text, state)
    elif tab == "sets":
        rows = [row for row in sets if key in name_key(row["name"])]
    else:
        rows = [row for row in assignments if key in name_key(row["record"].event)]
    counts = Counter(event.state for event in coverage.events)
    linked = [bank.databank.pk for bank in coverage.data.banks]
    return show(
        request,
        study,
        "databanks/failure_data.html",
        tabs=TABS,
        tab=tab,
        text=text,
        state=state,
        states=STATES,
        page=Paginator(rows, ROWS).get_page(request.GET.get("page")),
        total=len(coverage.events),
        lacking=sum(counts[name] for name in LACKING),
        clashes=counts["two-sets"],
        gone=sum(not row["held"] for row in assignments),
        idle_overrides=sum(not row["held"] for row in sets),
        links=link_rows(request.user, coverage),
        choices=[(one, value_words(one.values)) for one in coverage.held],
        others=visible(Databank, request.user).exclude(pk__in=linked).order_by("name"),
        mission=f"{coverage.study.mission_hours:.10g}",
    )


def _set_rows(coverage: Coverage) -> list[Data]:
    """Overrides first, those whose set has gone among them; then by how many events each has."""
    overrides = {row["set"]: row for row in OVERRIDES.as_data(coverage.data.overrides)}
    rows: list[Data] = []
    for held in coverage.held:
        record, override = held.record, overrides.get(held.record["id"])
        start = {name: record[name] for name in NUMBERS} | {"set": record["id"]}
        rows.append(
            {
                "name": held.values["name"],
                "held": held,
                "override": override,
                "value": value_words(held.values),
                "original": value_words(record),
                "events": coverage.members(held),
                "fill": (override or start) | {"set_name": record["name"]},
            }
        )
    present = by_key(coverage.held)
    rows += [
        {"name": row["set_name"], "held": None, "override": row, "value": value_words(row)}
        for key, row in overrides.items()
        if key not in present
    ]
    return sorted(rows, key=lambda row: (not row["override"], -row.get("events", 0)))
