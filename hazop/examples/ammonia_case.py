"""The design case of the ammonia example."""

from hazop.accounts.models import User
from hazop.cases.kinds import CASES, LINES
from hazop.equations.kinds import EQUATIONS
from hazop.records.writes import writing
from hazop.studies.models import Study

NAME = "Doubtful lines put right"
DESCRIPTION = (
    "As printed, a failed alarm is by itself a cause of low level in C1, and the level control "
    "of C2 cites the valve LCV1. Here the alarm only fails to catch a fault, and the valve is LCV2."
)
CORRECTIONS = {
    "C1(41)": "C1(41) = (LT1(1) + LCL1(1)) * LAL1(FD)",
    "LCL2(-1)": "LCL2(-1) = LT2(-1)+LIC2(1)+LCV2(-1)",
}


def add_case(author: User, study: Study) -> None:
    lines = {row["text"].partition(" = ")[0]: row["id"] for row in EQUATIONS.data(study)}
    with writing(author, study, note="Added a design case") as edit:
        case = edit.create(CASES, {"name": NAME, "description": DESCRIPTION})
        for event, text in CORRECTIONS.items():
            edit.create(LINES, {"case": case["id"], "line": lines[event], "text": text})
