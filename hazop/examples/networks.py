"""A works supply of 13 buses, as a ring and as a star."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.databanks import services
from hazop.databanks.sets import as_row
from hazop.equations.files import import_lines
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.systems.kinds import MODELS
from reliability.formats.databank import read_databank

FILES = files("hazop.examples") / "files"
DATABANK = "thirteen-bus-databank.csv"
DESCRIPTION = (
    "Should the substations be joined in a ring or in a star? Open Models, then Compare networks. "
    "The plant and all its figures are illustrative."
)
EQUATIONS = """\
# To choose between the designs, open Models, then Compare networks.

Cooling water
# Pump A is on Bus 9 and pump B on Bus 11. What the two buses share counts once.
No cooling with the ring = (Pump A fails + Ring.Bus 9(loss)) * (Pump B fails + Ring.Bus 11(loss))
No cooling with the star = (Pump A fails + Star.Bus 9(loss)) * (Pump B fails + Star.Bus 11(loss))
Pump A fails = 0.01
Pump B fails = 0.01"""


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    databank = services.make_databank(
        author,
        "Electrical example data",
        list(map(as_row, read_databank((FILES / DATABANK).read_bytes()).sets)),
        note=f"Imported {DATABANK}",
        description="Illustrative values for the 13-bus example. They describe no real plant.",
    )
    services.link(author, study, databank)
    with writing(author, study, note="Drew the ring and the star") as edit:
        for form in "Ring", "Star":
            text = (FILES / f"thirteen-bus-{form.lower()}.yaml").read_text("utf-8")
            edit.create(MODELS, {"name": form, "kind": "network", "text": text})
    import_lines(author, study, EQUATIONS.split("\n"), note="Wrote the loss of cooling")
    return study
