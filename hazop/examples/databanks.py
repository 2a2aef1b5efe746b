"""The databank that the ammonia examples share."""

from importlib.resources import files

from django.db.models import Q

from hazop.accounts.models import User
from hazop.databanks import services
from hazop.databanks.models import Databank
from hazop.databanks.sets import as_row
from hazop.records.access import visible
from hazop.records.models import Role
from hazop.studies.models import Study
from reliability.formats.databank import read_databank

NAME, FILE = "Ammonia example data", "ammonia-databank.csv"
DESCRIPTION = (
    "Illustrative values that three examples share. They describe no real plant. "
    "Edit “Control valve fails” to see how each would move."
)


def link_ammonia_databank(author: User, study: Study) -> None:
    """It is made for the first study, and again if it has since been renamed or deleted."""
    databank = visible(Databank, author).filter(Q(role=Role.OWNER), name=NAME).first()
    if databank is None:
        sets = read_databank((files("hazop.examples") / "files" / FILE).read_bytes()).sets
        rows = list(map(as_row, sets))
        databank = services.make_databank(
            author, NAME, rows, note=f"Imported {FILE}", description=DESCRIPTION
        )
    services.link(author, study, databank)
