"""When a model gets another name, what the study says of its events follows."""

from hazop.equations.kinds import EQUATIONS
from hazop.records.writes import Edit
from hazop.studies.kinds import COMMENTS, TARGETS
from reliability.formats.equations import parse_line, write_name
from reliability.logic.names import name_key


def follow_rename(edit: Edit, old: str, new: str) -> None:
    def renamed(event: str) -> str | None:
        model, dot, rest = event.partition(".")
        return f"{new}.{rest}" if dot and name_key(model) == name_key(old) else None

    lines = EQUATIONS.records(edit.workspace).filter(text__contains=".")
    for key, version, text in lines.values_list("key", "version", "text"):
        changed = text
        for name, column, length in sorted(parse_line(text).mentions, key=lambda m: -m.column):
            if event := renamed(name):
                changed = changed[: column - 1] + write_name(event) + changed[column - 1 + length :]
        if changed != text:
            edit.update(EQUATIONS, key, version, {"text": changed})
    for kind in TARGETS, COMMENTS:
        rows = kind.records(edit.workspace).filter(event__contains=".")
        for key, version, name in rows.values_list("key", "version", "event"):
            if event := renamed(name):
                edit.update(kind, key, version, {"event": event})
