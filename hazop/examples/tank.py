"""Two dynamic models: the heated tank of the literature, and a steam generator of our own."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.systems.kinds import MODELS

DESCRIPTION = (
    "Plants whose physics and failures interact. Open Models, choose one, then Simulation. The "
    "tank is Aldemir's benchmark, as Zhang et al. (2013) give it. "
    "The steam generator is illustrative."
)
FILES = {"Tank": "tank.yaml", "Steam generator": "steam-generator.yaml"}


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    with writing(author, study, note="Wrote the tank and the steam generator") as edit:
        for model, file in FILES.items():
            text = (files("hazop.examples") / "files" / file).read_text("utf-8")
            edit.create(MODELS, {"name": model, "kind": "dynamic", "text": text})
    return study
