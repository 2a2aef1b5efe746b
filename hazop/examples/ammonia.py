"""The ammonia let-down system of Jones and Lihou."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.equations.files import import_lines
from hazop.equations.kinds import CODES
from hazop.examples.ammonia_case import add_case
from hazop.examples.ammonia_worksheet import add_worksheet
from hazop.examples.databanks import link_ammonia_databank
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies import revisions
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Study

FILES = files("hazop.examples") / "files"
DESCRIPTION = (
    "Liquid ammonia is let down from a separator, C1, into a vessel, C2. "
    "From Jones and Lihou; the failure data, the targets, and all that the worksheet adds "
    "to the causes are illustrative."
)
COMPONENTS = ["liquid ammonia", "ammonia gas", "synthesis gas", "methane", "instrument air"]
TARGET_ROWS = [
    ("RV2(141)", "Liquid ammonia is released through the relief valve", 1e-3),
    ("L2(16)", "Flow runs back from the let-down vessel to the separator", 1e-3),
]


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    lines = (FILES / "ammonia.eq").read_text("utf-8").splitlines()
    import_lines(author, study, lines, note="Imported ammonia.eq")
    link_ammonia_databank(author, study)
    with writing(author, study, note="Named the components and set the targets") as edit:
        for digit, words in enumerate(COMPONENTS, 1):
            edit.create(CODES, {"table": "component", "code": str(digit), "words": words})
        for event, title, probability in TARGET_ROWS:
            edit.create(TARGETS, {"event": event, "title": title, "probability": probability})
    add_worksheet(author, study)
    add_case(author, study)
    revisions.freeze(author, study, "A", "The logic as the paper prints it.")
    return study
