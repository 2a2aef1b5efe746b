"""Loading each example once, and giving every account a part in them."""

from collections.abc import Callable

from django.db import transaction
from django.db.models import QuerySet

from hazop.accounts.models import EXAMPLES_AUTHOR as AUTHOR
from hazop.accounts.models import User
from hazop.databanks.services import STARTER, make_starter
from hazop.examples import (
    ammonia,
    ammonia_plant,
    ammonia_site,
    motor,
    networks,
    overfill,
    recirculation,
    tank,
)
from hazop.examples.ammonia_worksheet import hand_over_actions
from hazop.examples.results import queue_results
from hazop.records.kinds import MEMBERS
from hazop.records.models import Change, Member, Role, Workspace
from hazop.records.writes import writing
from hazop.studies.models import Study

# Each makes, for its author, a study or a databank of the given name.
EXAMPLES: dict[str, Callable[[User, str], object]] = {
    "Ammonia let-down system": ammonia.load,
    "Tank overfill trip (illustrative)": overfill.load,
    "Works supply: ring or star (illustrative)": networks.load,
    "2300 kW motor: failure possibility": motor.load,
    "Heated tank and steam generator": tank.load,
    "Recirculation system (illustrative)": recirculation.load,
    "Let-down plant: a draft to review": ammonia_plant.load,
    "Storage sphere (illustrative)": ammonia_site.load_sphere,
    "Road tanker loading (illustrative)": ammonia_site.load_tanker,
    STARTER: make_starter,
}


def load() -> None:
    author, _ = User.objects.get_or_create(username=AUTHOR, defaults={"is_active": False})
    # Apart, since a new databank puts its studies' results out of date as it commits.
    _make(author)
    # What people have made of an example is theirs to analyse.
    edited = Change.objects.exclude(author=AUTHOR).values("workspace")
    studies = Study.objects.filter(pk__in=_shared().values("workspace"), deleted=False)
    queue_results(author, studies.exclude(pk__in=edited).order_by("pk"))


@transaction.atomic
def _make(author: User) -> None:
    """An example that has been renamed or deleted is not made again."""
    first = Change.objects.filter(number=1, author=AUTHOR)
    made = {details["name"] for details in first.values_list("after", flat=True) if details}
    before = list(first.values_list("workspace", flat=True))
    for name, make in EXAMPLES.items():
        if name not in made:
            make(author, name)
    for user in User.objects.filter(is_active=True).order_by("pk"):
        welcome(user, but=before)


def _shared() -> QuerySet[Member]:
    return Member.objects.filter(user__username=AUTHOR, role=Role.OWNER)


def welcome(user: User, but: list[int] | None = None) -> None:
    """Add someone to the examples. One whose author has been removed is an example no more."""
    # The list of studies has the last changed on top, and the first example belongs there.
    members = _shared().exclude(workspace__in=but or []).order_by("-workspace")
    for member in members.select_related("user"):
        workspace = Workspace.objects.get(pk=member.workspace_id)
        if not MEMBERS.records(workspace).filter(user=user).exists():
            with writing(member.user, workspace) as edit:
                role = Role.OWNER if user.is_superuser else Role.EDITOR
                edit.create(MEMBERS, {"username": user.username, "role": role})
            # The first to join finds something under "My actions".
            if MEMBERS.records(workspace).count() == 2:
                hand_over_actions(member.user, workspace, user)
