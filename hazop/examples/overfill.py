"""An instrumented trip with tested events, common cause groups and an event tree."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.equations.files import import_lines
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Study

DESCRIPTION = (
    "A storage tank with an alarm and a 2-out-of-3 high level trip: proof tests, common cause, "
    "uncertainty and an event tree. The plant and all its values are illustrative."
)
TARGET = {"event": "Trip fails", "title": "The trip fails on demand", "probability": 2e-3}


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    lines = (files("hazop.examples") / "files" / "overfill.eq").read_text("utf-8").splitlines()
    import_lines(author, study, lines, note="Imported overfill.eq")
    with writing(author, study, note="Set the target") as edit:
        edit.create(TARGETS, TARGET)
    return study
