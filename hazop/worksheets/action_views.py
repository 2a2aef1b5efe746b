"""The pages of what the team has agreed: actions, and the meetings' minutes."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from hazop.accounts.authentication import PageRequest
from hazop.records.access import role_in, visible
from hazop.records.kinds import MEMBERS
from hazop.records.models import Role
from hazop.records.pages import form_of, show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.worksheets import actions, meetings
from hazop.worksheets.kinds.meetings import MEETINGS
from hazop.worksheets.risk import STATUSES

PAGE = 100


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
    sought = request.GET.get("found")
    place = next((i for i, action in enumerate(lists[shown]) if str(action["id"]) == sought), 0)
    page = Paginator(lists[shown], PAGE).get_page(request.GET.get("page", place // PAGE + 1))
    page.object_list = [
        action
        | {
            "study": (study := studies[action["workspace"]]),
            "can_edit": role_in(study).covers(Role.EDITOR),
            "api": f"{study.api_url}recommendations/{action['id']}/",
            "form": form_of(action, "text", "owner", "due", "status"),
        }
        for action in actions.with_scenarios(list(page))
    ]
    counts = {name: len(listed) for name, listed in lists.items()}
    return {"page": page, "shown": shown, "counts": counts, "statuses": STATUSES}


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
        meetings=[meeting | {"form": form_of(meeting, *fields)} for meeting in reversed(found)],
        attendance=meetings.attendance(found),
        people=people,
        blank={"date": timezone.localdate(), "members": [request.user.username]},
    )
