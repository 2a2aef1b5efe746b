"""Two small studies that share the let-down system's databank, so that a change moves three."""

from importlib.resources import files

from hazop.accounts.models import User
from hazop.equations.files import import_lines
from hazop.examples.databanks import NAME, link_ammonia_databank
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Study

SHARED = f"It shares the databank “{NAME}”."


def load_sphere(author: User, name: str) -> Study:
    targets = [
        ("Sphere overfills", "Liquid ammonia reaches the sphere's vapour line", 1e-2),
        ("Sphere is overpressured", "The sphere passes its design pressure", 1e-4),
    ]
    return _load(author, name, "A sphere stores liquid ammonia.", "sphere.eq", targets)


def load_tanker(author: User, name: str) -> Study:
    targets = [("Tanker overfills", "Liquid ammonia spills in the loading bay", 6e-3)]
    return _load(author, name, "Road tankers are filled with liquid ammonia.", "tanker.eq", targets)


def _load(
    author: User, name: str, about: str, file: str, targets: list[tuple[str, str, float]]
) -> Study:
    study = workspaces.create(Study, author, name=name, description=f"{about} {SHARED}")
    lines = (files("hazop.examples") / "files" / file).read_text("utf-8").splitlines()
    import_lines(author, study, lines, note=f"Imported {file}")
    link_ammonia_databank(author, study)
    with writing(author, study, note="Set the targets") as edit:
        for event, title, probability in targets:
            edit.create(TARGETS, {"event": event, "title": title, "probability": probability})
    return study
