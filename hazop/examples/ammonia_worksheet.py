"""What a team might add to the ammonia study. All of it is illustrative: none is in the paper."""

from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone

from hazop.accounts.models import User
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.records.writes import Edit, writing
from hazop.studies.models import Study
from hazop.worksheets.kinds import CONSEQUENCES, RECOMMENDATIONS, SAFEGUARDS
from hazop.worksheets.kinds.lopa import LAYERS, LOPAS
from hazop.worksheets.kinds.meetings import MEETINGS
from hazop.worksheets.matrix import RANK_FIELDS
from hazop.worksheets.sheets import cause_id


@dataclass(frozen=True)
class Scenario:
    event: str
    cause: str
    text: str
    ranks: str  # severity and likelihood before safeguards, after them, and after actions
    safeguards: tuple[str, ...] = ()
    # The text, the owner, the days from today until it is due, and the status.
    actions: tuple[tuple[str, str, int, str], ...] = ()


LOW_ALARM, RELIEF = "Low level alarm LAL1, with the operator's response", "Relief valve RV2"
LEVEL_SEEN = "The rising level is seen on LT2"
BLOW_THROUGH = "Gas at 18 bar blows through to C2, which could burst and release ammonia"
OVERFILL = "C2 fills, and liquid ammonia is released through RV2"
SIZE = ("Confirm that RV2 is sized for gas blow-through", "Process engineer", -12, "In progress")
TRIP = (
    "Fit an independent high level trip on C2: SIL 1, with a PFD of 0.02 or less",
    *("Instrument engineer", 60, "Open"),
)
LOCK = (
    "Lock bypass V3 shut, and put it on the valve register",
    "Operations supervisor",
    -20,
    "Done",
)
CHECK = ("Assess a non-return valve in line 2", "Process engineer", 30, "Open")

SCENARIOS = [
    Scenario("C1(41)", "LT1(1)", BLOW_THROUGH, "54 51", (LOW_ALARM, RELIEF), (SIZE,)),
    Scenario("C1(41)", "LCL1(1)", BLOW_THROUGH, "54 51", (LOW_ALARM, RELIEF), (SIZE, LOCK)),
    Scenario(
        "C1(43)",
        "L2(BV)",
        "Liquid ammonia is carried over with the gas in line 5, and damages equipment downstream",
        "34 33",
        ("High level alarm LAH1, with the operator's response",),
    ),
    Scenario(
        "L2(16)",
        "C1(32) * (LCV1(1) + V3(-1))",
        "Ammonia flows back into C1, and the let-down stops",
        "22 22 21",
        actions=(CHECK,),
    ),
    Scenario(
        "C2(32)",
        "RV2(1)",
        "Ammonia gas is vented through RV2",
        "33 32",
        ("RV2 is tested on a schedule",),
    ),
    Scenario(
        "C2(41)",
        "LCL2(1) * LAL2(FD)",
        "Gas at 14 bar blows through line 4 to the equipment downstream",
        "43 43 41",
        actions=(("Check the relief of the equipment on line 4", "Process engineer", 21, "Open"),),
    ),
    Scenario("C2(43)", "LCL2(-1)", OVERFILL, "44 43 41", (LEVEL_SEEN,), (TRIP,)),
    Scenario("C2(43)", "LCV2(0)", OVERFILL, "44 43 41", (LEVEL_SEEN,), (TRIP,)),
]
# By a scenario's cause: its LOPA's own fields, and its layers.
ANALYSES: dict[str, tuple[Data, list[Data]]] = {
    "LCL2(-1)": (
        {
            "per_year": 0.1,
            "target_per_year": 1e-4,
            "notes": "Illustrative. The operator reads the level from the transmitter that the "
            "control loop uses, so one fault can both fill C2 and hide it. Hence the trip.",
        },
        [
            {"role": "modifier", "name": "Someone is near the vent", "probability": 0.1},
            {"name": LEVEL_SEEN, "event": "LT2(-1)"},
        ],
    ),
    "LT1(1)": (
        {
            "per_year": 0.1,
            "target_per_year": 1e-5,
            "notes": "Illustrative. The credit for RV2 holds only once its size is confirmed.",
        },
        [
            {"role": "modifier", "name": "Someone is in the area", "probability": 0.5},
            {"name": LOW_ALARM, "event": "LAL1(FD)"},
            {"name": RELIEF, "generic_set": "Relief valve stuck shut"},
        ],
    ),
}
MEETING = {
    "title": "Vessels C1 and C2",
    "notes": "Illustrative, like the consequences, safeguards, rankings, actions and LOPAs of this "
    "study: none of them is from the paper. Lines 4 and 5 are left for the next meeting.",
    "guests": ["Study leader", "Process engineer", "Instrument engineer", "Operations supervisor"],
}


def add_worksheet(author: User, study: Study) -> None:
    with writing(author, study, note="Recorded illustrative consequences and actions") as edit:
        for scenario in SCENARIOS:
            _record(edit, scenario)
        edit.create(MEETINGS, MEETING | {"date": timezone.localdate() - timedelta(days=35)})


def hand_over_actions(author: User, study: Workspace, user: User) -> None:
    """Make someone the process engineer, in a study that has one."""
    waiting = RECOMMENDATIONS.records(study).filter(owner="Process engineer")
    if waiting.exists():
        with writing(author, study, note=f"Gave the process engineer's actions to {user}") as edit:
            while action := waiting.first():
                edit.update(RECOMMENDATIONS, action.key, action.version, {"owner": user.username})


def _record(edit: Edit, scenario: Scenario) -> None:
    ranks = dict(zip(RANK_FIELDS, scenario.ranks.replace(" ", ""), strict=False))
    cause = cause_id(edit, scenario.event, scenario.cause)
    consequence = edit.create(CONSEQUENCES, {"cause": cause, "text": scenario.text, **ranks})
    above = {"consequence": consequence["id"]}
    edit.create_many(SAFEGUARDS, [above | {"text": text} for text in scenario.safeguards])
    for text, owner, days, status in scenario.actions:
        due = timezone.localdate() + timedelta(days=days)
        edit.create(
            RECOMMENDATIONS, above | {"text": text, "owner": owner, "due": due, "status": status}
        )
    if scenario.cause in ANALYSES:
        fields, layers = ANALYSES[scenario.cause]
        lopa = edit.create(LOPAS, above | fields)
        edit.create_many(LAYERS, [layer | {"lopa": lopa["id"]} for layer in layers])
