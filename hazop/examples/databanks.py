"""The databank of the ammonia example."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.databanks import services
from hazop.databanks.sets import as_row
from hazop.studies.models import Study
from reliability.formats.databank import read_databank

FILE = "ammonia-databank.csv"
DESCRIPTION = "Illustrative values for the ammonia let-down example. They describe no real plant."


def link_ammonia_databank(author: User, study: Study) -> None:
    sets = read_databank((files("hazop.examples") / "files" / FILE).read_bytes()).sets
    databank = services.make_databank(
        author,
        "Ammonia example data",
        list(map(as_row, sets)),
        note=f"Imported {FILE}",
        description=DESCRIPTION,
    )
    services.link(author, study, databank)
