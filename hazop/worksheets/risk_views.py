"""The pages of the risk matrix, actions, meetings, LOPA and import."""

from collections.abc import Sequence
from uuid import UUID

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.jobs.services import latest_result, status
from hazop.records.access import role_in, visible
from hazop.records.kinds import MEMBERS
from hazop.records.models import Role
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.worksheets import actions, lopa, meetings
from hazop.worksheets.heat import MISFIT, UNRANKED, heat_map, place_of
from hazop.worksheets.kinds import SAFEGUARDS
from hazop.worksheets.kinds.meetings import MEETINGS
from hazop.worksheets.matrix import COLOURS, MOST_LEVELS, STAGES, Matrix
from hazop.worksheets.outline import outline_of
from hazop.worksheets.risk import STATUSES, matrix_of
from hazop.worksheets.scenarios import rankings, scenarios_of

PAGE = 100


@study_page
def risk(request: PageRequest, study: Study) -> HttpResponse:
    matrix, found = matrix_of(study), list(scenarios_of(study).values())
    maps = [heat_map(matrix, found, stage) | {"study": study.pk} for stage in STAGES]
    stage = request.GET.get("stage", "")
    place = request.GET.get("cell", "") if stage in STAGES else ""
    heading = "Scenarios, the highest risk after safeguards first"
    if place:
        found = [each for each in found if place_of(matrix, each, stage) == place]
        which = {UNRANKED: "not ranked", MISFIT: "ranks not in the matrix"}.get(place, "this cell")
        heading = f"{STAGES[stage]}: {which}"
    shown = _scenario_page(request, matrix, found)
    context = {"matrix": matrix, "maps": maps, "stage": stage, "place": place, "heading": heading}
    return show(request, study, "worksheets/risk.html", **context, **shown)


def _scenario_page(request: PageRequest, matrix: Matrix, scenarios: Sequence[Data]) -> Data:
    def height(row: tuple[Data, list[Data]]) -> list[int]:
        before, after, _ = (matrix.classes.index(r["risk"]) if r["risk"] else -1 for r in row[1])
        return [after if after >= 0 else before, before]

    rows = sorted(((each, rankings(matrix, each)) for each in scenarios), key=height, reverse=True)
    page = Paginator(rows, PAGE).get_page(request.GET.get("page"))
    return {"page": page, "rows": page.object_list}


@study_page
def matrix_editor(request: PageRequest, study: Study) -> HttpResponse:
    editor = {"matrix": matrix_of(study).as_json(), "colours": COLOURS, "most": MOST_LEVELS}
    return show(request, study, "worksheets/matrix.html", editor=editor)


@study_page
def action_list(request: PageRequest, study: Study) -> HttpResponse:
    context = _action_page(request, actions.of_studies([study.pk]), {study.pk: study})
    members = MEMBERS.records(study)
    return show(
        request, study, "worksheets/actions.html", title="Actions", members=members, **context
    )


@require_safe
def my_actions(request: PageRequest) -> HttpResponse:
    studies = visible(Study, request.user).in_bulk()
    context = _action_page(request, actions.owned_by(request.user, studies), studies)
    return render(
        request, "worksheets/actions.html", context | {"title": "My actions", "across": True}
    )


def _action_page(request: PageRequest, found: list[Data], studies: dict[int, Study]) -> Data:
    lists = {
        "open": [action for action in found if not action["closed"]],
        "overdue": [action for action in found if action["late"]],
        "closed": [action for action in found if action["closed"]],
        "all": found,
    }
    shown = request.GET["show"] if request.GET.get("show") in lists else "open"
    page = Paginator(lists[shown], PAGE).get_page(request.GET.get("page"))
    page.object_list = [
        action
        | {
            "study": (study := studies[action["workspace"]]),
            "can_edit": role_in(study).covers(Role.EDITOR),
            "api": f"{study.api_url}recommendations/{action['id']}/",
            "form": _form(action, "text", "owner", "due", "status"),
        }
        for action in actions.with_scenarios(list(page))
    ]
    counts = {name: len(listed) for name, listed in lists.items()}
    return {"page": page, "shown": shown, "counts": counts, "statuses": STATUSES}


def _form(record: Data, *names: str) -> Data:
    return {name: record[name] for name in ("version", *names)}


@study_page
def meeting_list(request: PageRequest, study: Study) -> HttpResponse:
    stored = MEETINGS.data(study)
    people = {username: username for meeting in stored for username in meeting["members"]}
    members = [member.user for member in MEMBERS.records(study) if member.user.is_active]
    people |= {user.username: str(user) for user in members}
    found = meetings.minutes(stored, people)
    fields = ("date", "title", "notes", "members", "guests")
    return show(
        request,
        study,
        "worksheets/meetings.html",
        meetings=[meeting | {"form": _form(meeting, *fields)} for meeting in reversed(found)],
        attendance=meetings.attendance(found),
        people=people,
        blank={"date": timezone.localdate(), "members": [request.user.username]},
    )


def _standing(study: Study) -> Data:
    waiting = status(study)["job"]
    return {"job": latest_result(study), "waiting": waiting and waiting | {"pk": waiting["id"]}}


@study_page
def lopa_list(request: PageRequest, study: Study) -> HttpResponse:
    scenarios, standing = scenarios_of(study), _standing(study)
    lopas = lopa.analyses(study, scenarios, standing["job"])
    analysed = {each["consequence"]: each["id"] for each in lopas}
    chosen, search = request.GET.get("consequence", ""), request.GET.get("search", "")
    if chosen in analysed:
        return redirect("lopa", study.pk, analysed[chosen])
    chosen = chosen if chosen in scenarios else ""
    others = [
        each | {"new_lopa": {"consequence": key, "per_year": each["frequency"]}}
        for key, each in scenarios.items()
        if key not in analysed
        and chosen in ("", key)
        and search.lower() in "{where} {text}".format_map(each).lower()
    ]
    context = _scenario_page(request, matrix_of(study), others) | standing
    return show(
        request,
        study,
        "worksheets/lopas.html",
        lopas=lopas,
        chosen=chosen,
        search=search,
        **context,
    )


@study_page
def one_lopa(request: PageRequest, study: Study, key: UUID) -> HttpResponse:
    standing = _standing(study)
    job = standing["job"]
    lopas = lopa.analyses(study, scenarios_of(study), job)
    found = next((each for each in lopas if each["id"] == str(key)), None)
    if found is None:
        raise Http404("This LOPA does not exist, or has been deleted.")
    for layer in found["layers"]:
        layer["form"] = _form(layer, "role", "name", "probability", "generic_set", "event")
    credited = [layer["name"] for layer in found["layers"]]
    safeguards = SAFEGUARDS.records(study).filter(consequence=found["consequence"])
    return show(
        request,
        study,
        "worksheets/lopa.html",
        lopa=found,
        form=_form(found, "per_year", "frequency_set", "target_per_year", "notes"),
        uncredited=[
            {"role": "protection", "name": safeguard.text, "probability": safeguard.pfd}
            for safeguard in safeguards.exclude(text__in=["", *credited])
        ],
        sets=job.inputs.get("sets", []) if job else [],
        **standing,
    )


@study_page
def import_page(request: PageRequest, study: Study) -> HttpResponse:
    return show(
        request, study, "worksheets/import.html", has_worksheet=bool(outline_of(study).nodes)
    )
