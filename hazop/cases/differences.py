"""A case laid over the study as it stands. No Django here."""

from dataclasses import dataclass

from hazop.equations.compute import Data
from reliability.errors import ReliabilityError
from reliability.logic.names import name_key

BASE = "The study"


@dataclass(frozen=True)
class Design:
    """The study or one of its cases, with the `inputs` that a job would freeze for it.

    Each difference gains what the study holds `now`, and a `state`: empty while that is as its
    author saw it, or else "changed", "gone", or "same" once the study has come to agree.
    """

    id: str
    name: str
    inputs: Data
    lines: list[Data]
    values: list[Data]

    @property
    def doubts(self) -> int:
        """How many differences someone should look at again."""
        return sum(row["state"] in ("changed", "gone") for row in self.lines + self.values)

    def as_json(self) -> Data:
        about = {"id": self.id, "name": self.name, "doubts": self.doubts}
        return about | {"lines": self.lines, "values": self.values}


def design(inputs: Data, key: str = "") -> Design:
    """With no key, the study itself."""
    if not key:
        return Design("", BASE, inputs, [], [])
    case = next((case for case in inputs.get("cases", []) if case["id"] == key), None)
    if case is None:
        raise ReliabilityError("This case does not exist, or has been deleted.")
    texts, lines = _lines(inputs, case["lines"])
    sets, values = _values(inputs, case["values"])
    changed = {"keys": list(texts), "equations": list(texts.values()), "sets": sets}
    return Design(key, case["name"], inputs | changed, lines, values)


def _lines(inputs: Data, rows: list[Data]) -> tuple[dict[str, str], list[Data]]:
    base = dict(zip(inputs["keys"], inputs["equations"], strict=True))
    held = {row["line"] for row in rows}
    # A line that was cut and pasted, or imported again, has a new id and is still the same line.
    moved = {text.strip(): key for key, text in base.items() if key not in held}
    texts, found = dict(base), []
    for row in rows:
        key = row["line"] if row["line"] in base else row["line"] and moved.pop(row["base"], None)
        now = base[key].strip() if key else None
        if row["line"]:
            state = _state(now, row["base"], row["text"])
        else:
            state = "same" if row["text"] in moved else ""
        if key or state != "same":
            texts[key or row["id"]] = row["text"]
        verb = "added" if not row["line"] else "changed" if row["text"] else "removed"
        found.append(row | {"verb": verb, "under": key, "now": now, "state": state})
    return texts, found


def _values(inputs: Data, rows: list[Data]) -> tuple[list[Data], list[Data]]:
    sets = [dict(each) for each in inputs.get("sets", [])]
    by_name, found = {name_key(each["name"]): each for each in sets}, []
    for row in rows:
        own = by_name.get(name_key(row["set"]), {})
        if (now := own.get(row["quantity"])) is not None:
            own[row["quantity"]] = row["value"]
        found.append(row | {"now": now, "state": _state(now, row["base"], row["value"])})
    return sets, found


def _state(now: object, seen: object, own: object) -> str:
    return "gone" if now is None else "" if now == seen else "same" if now == own else "changed"
