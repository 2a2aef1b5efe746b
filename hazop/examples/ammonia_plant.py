"""The ammonia let-down system as a plant model, with its draft still to be reviewed."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.drafts.services import decide
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.systems.kinds import MODELS

DESCRIPTION = (
    "A study drafted by rules: open Models, then Let-down, then Draft. The first separator has "
    "been accepted, and the rest waits for review. No event has a value yet."
)


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    text = (files("hazop.examples") / "files" / "ammonia-plant.yaml").read_text("utf-8")
    with writing(author, study, note="Drew the plant") as edit:
        model = edit.create(MODELS, {"name": "Let-down", "kind": "plant", "text": text})
    decide(author, study, model["id"], {"action": "accept", "node": "Separator C1"})
    return study
