"""Renames that cross between a stored model and the rest of its study."""

from contextlib import suppress
from functools import lru_cache

from hazop.equations.kinds import EQUATIONS
from hazop.equations.renames import RENAMERS, rename_in_records
from hazop.records.registry import KINDS
from hazop.records.serializers import Data
from hazop.records.writes import Edit
from hazop.systems import notations
from hazop.systems.diagram import Refusal, drop
from hazop.systems.diagram.editing import Diagram
from reliability.errors import InputError
from reliability.formats.documents import Source
from reliability.formats.equations.renaming import NewName, renamed_line
from reliability.formats.rewriting import rewrite
from reliability.logic.names import name_key


def follow_model(edit: Edit, before: Data, after: Data) -> None:
    """A model's events are `Model.item(words)`. The study follows a new name of either part."""
    if not notations.find(after["kind"]).offer:
        return
    items = _renamed_items(after["kind"], before["text"], after["text"])

    def new_name(event: str) -> str | None:
        model, dot, own = event.partition(".")
        if not dot or name_key(model) != name_key(before["name"]):
            return None
        item, bracket, words = own.rpartition("(")
        if new := items.get(name_key(item)):
            return f"{after['name']}.{new}{bracket}{words}"
        return f"{after['name']}.{own}" if before["name"] != after["name"] else None

    if items or before["name"] != after["name"]:
        lines = EQUATIONS.records(edit.workspace).filter(text__contains=".")
        for key, version, text in lines.values_list("key", "version", "text"):
            if (changed := renamed_line(text, new_name)) != text:
                edit.update(EQUATIONS, key, version, {"text": changed})
        rename_in_records(edit, new_name)


def _renamed_items(kind: str, old: str, new: str) -> dict[str, str]:
    """New ids by the keys of the old, if one rename is all that tells two texts apart.

    It is read from the texts, so that undo and redo in the editor are followed too.
    """
    if old == new or not notations.find(kind).drawing:
        return {}
    with suppress(InputError, Refusal):
        was, now = _names(kind, old), _names(kind, new)
        pairs = list(zip(was, now, strict=True)) if len(was) == len(now) else []
        changed = [(key, to) for (key, name), (_, to) in pairs if name != to]
        if len(changed) == 1:
            trial, result = Diagram(kind, old), Diagram(kind, new)
            trial.rename(*changed[0])
            for diagram in trial, result:
                drop(diagram.data, "layout")
            if trial.data == result.data:
                return {name_key(key): to for (key, _), (to, _) in pairs if key != to}
    return {}


@lru_cache(maxsize=16)
def _names(kind: str, text: str) -> list[tuple[str, str]]:
    """The id and the name of each shape."""
    drawing = notations.find(kind).drawing
    shapes = drawing.shapes(Source(text).read(drawing.schema, kind)) if drawing else ()
    return [(shape.id, shape.name) for shape in shapes]


def _follow_study(edit: Edit, new_name: NewName) -> None:
    """A model that names the study's events follows their renames."""
    models = KINDS["models"]  # kinds.py imports this module
    for model in models.data(edit.workspace):
        if not (find := notations.find(model["kind"]).borrowed):
            continue
        with suppress(InputError):
            if wanted := {name: new for name in find(model["text"]) if (new := new_name(name))}:
                text = _with_names(Diagram(model["kind"], model["text"]), wanted)
                edit.update(models, model["id"], model["version"], {"text": text})


def _with_names(diagram: Diagram, names: dict[str, str]) -> str:
    for old, new in names.items():
        # Where the model has the new name already, its check reports the old one as unknown.
        with suppress(Refusal):
            diagram.rename(old, new)
    return rewrite(diagram.text, diagram.data)


RENAMERS.append(_follow_study)
