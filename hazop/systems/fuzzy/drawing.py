"""A fuzzy model in the diagram editor: its events, dependencies and indicators, and their forms."""

from collections.abc import Iterator
from typing import Any

from hazop.systems.diagram import (
    Data,
    Drawing,
    Refusal,
    Shape,
    at,
    drop,
    fresh,
    get,
    put,
    rekey,
    same,
)
from hazop.systems.fuzzy.symbols import SYMBOLS
from reliability.errors import errors_in
from reliability.formats.documents import Source
from reliability.formats.equations import parse_line, read_equations, write_name
from reliability.formats.equations.renaming import renamed_line
from reliability.fuzzy.document import STRENGTHS, TYPES, EventEntry, FuzzyDocument
from reliability.logic.model import Formula, Gate, Op
from reliability.logic.names import name_key

SETTINGS = "⚙"
FIRST_EQUATION = "Top = A + B"
EVENTS = ("event", "and", "or", "gate")
_NUMBERS = ("low", "mean", "high")


def study_events(text: str) -> list[str]:
    """The events that a model names, if it takes its tree from the study."""
    document = Source(text).read(FuzzyDocument, "fuzzy")
    shapes = FuzzyDrawing().shapes(document) if document.tree == "study" else ()
    return [shape.id for shape in shapes if shape.symbol in EVENTS]


class FuzzyDrawing(Drawing):
    schema = FuzzyDocument
    symbols = SYMBOLS

    def shapes(self, document: FuzzyDocument) -> Iterator[Shape]:
        study = read_equations([("", document.equations)])
        listed = {name_key(name): name for name in document.events}
        # A study's tree may be vast, so of that only the events that are named here are drawn.
        named = [end for each in document.dependencies for end in (each.cause, each.effect)]
        named += [each.event or "" for each in document.indicators.values()] + [document.top or ""]
        names: dict[str, str] = {}
        for name in (*study.events, *document.events, *(named if document.tree == "study" else ())):
            if name:
                names.setdefault(name_key(name), name)
        for key, name in names.items():
            entry = document.events.get(listed.get(key, ""))
            path = ("events", listed[key]) if entry else ("equations",)
            yield Shape(name, _symbol(study.model.causes.get(name)), path, name, _note(entry))
        for name, causes in study.model.inputs.items():
            for cause in dict.fromkeys(causes):
                yield Shape(f"{cause} → {name}", "input", ("equations",), ends=(cause, name))
        for i, each in enumerate(document.dependencies):
            start, end = (names.get(name_key(name), "") for name in (each.cause, each.effect))
            note = (each.type == "accelerates" and _level_words(each.level)) or TYPES[each.type]
            yield Shape(f"→ {i + 1}", each.type, ("dependencies", i), note=note, ends=(start, end))
        for name, entry_of in document.indicators.items():
            levels = entry_of.healthy, entry_of.withdrawal
            note = "no levels" if None in levels else "{:g} to {:g}".format(*levels)
            yield Shape(_gauge(name), "indicator", ("indicators", name), name, note)
            ends = _gauge(name), names.get(name_key(entry_of.event or ""), "")
            yield Shape(f"{_gauge(name)} →", "monitors", ("indicators", name, "event"), ends=ends)
        yield Shape(SETTINGS, "settings", ("kind",), note="Settings and scales")

    def add(self, data: Data, symbol: str, group: Shape | None) -> str:
        if symbol == "indicator":
            name = fresh("Indicator ", get(data, "indicators"))
            at(data, "indicators")[name] = {}
            return _gauge(name)
        mentioned = [each.name for line in _lines(data) for each in parse_line(line).mentions]
        name = fresh("E", get(data, "events"), mentioned)
        at(data, "events")[name] = {}
        return name

    def connect(self, data: Data, symbol: str, start: Shape, end: Shape) -> str:
        if symbol == "monitors":
            if start.symbol != "indicator" or end.symbol != "event":
                raise Refusal("This leads from an indicator to a primary event.")
            put(data, *start.path, "event", value=end.id)
            return start.id
        if start.symbol not in EVENTS or end.symbol not in EVENTS:
            raise Refusal("A dependency leads from one event, its cause, to another.")
        entries = at(data, "dependencies", empty=list)
        entries.append({"cause": start.id, "effect": end.id})
        _set_type(data, entries[-1], symbol)
        return f"→ {len(entries)}"

    def remove(self, data: Data, shape: Shape) -> None:
        if shape.symbol == "settings":
            raise Refusal("The settings stay. An empty field takes its usual value.")
        if shape.symbol == "input" and shape.ends:
            raise Refusal("{} is among the causes of {}. Change those first.".format(*shape.ends))
        if shape.symbol not in EVENTS:
            return super().remove(data, shape)
        if _line_of(data, shape.id) is not None:
            _set_causes(data, shape.id, None)
        if same(get(data, "top"), shape.id):
            drop(data, "top")
        return drop(data, *_entry(data, shape.id))

    def rename(self, data: Data, shape: Shape, name: str) -> str:
        def new_name(event: str) -> str | None:
            return name if same(event, shape.id) else None

        if shape.symbol == "indicator":
            rekey(at(data, "indicators"), shape.name, name)
            return _gauge(name)
        rekey(get(data, "events") or {}, shape.id, name)
        entries = [
            data,
            *(get(data, "dependencies") or ()),
            *(get(data, "indicators") or {}).values(),
        ]
        for entry in entries:
            for key in "top", "cause", "effect", "event":
                if same(get(entry, key), shape.id):
                    put(entry, key, value=name)
        lines = [renamed_line(line, new_name) for line in _lines(data)]
        if lines != _lines(data):
            _set_lines(data, lines)
        return name

    def value(self, data: Data, shape: Shape, key: str) -> Any:
        if key == "causes":
            i = _line_of(data, shape.id)
            return None if i is None else _lines(data)[i].partition("=")[2].strip()
        if key == "type":
            return shape.symbol
        return get(data, *_path(data, shape), key)

    def change(self, data: Data, shape: Shape, key: str, value: Any) -> None:
        path = _path(data, shape)
        if key == "causes":
            return _set_causes(data, shape.id, value)
        if key == "type":
            return _set_type(data, at(data, *path), value)
        if (key, value) == ("tree", "study"):
            _clear_for_study(data)
        if value is None:
            return drop(data, *path, key)
        # An event has its value in one way, so a new way takes the place of the old.
        for ways in (_NUMBERS, ("words",), ("set",)), (("K",), ("standard",)):
            if shape.symbol == "event" and any(key in way for way in ways):
                for other in (other for way in ways if key not in way for other in way):
                    drop(data, *path, other)
        return put(data, *path, key, value=value)


def _gauge(indicator: str) -> str:
    return f"◔ {indicator}"


def _symbol(formula: Formula | None) -> str:
    if isinstance(formula, Gate) and formula.op in (Op.AND, Op.OR):
        return str(formula.op) if all(isinstance(each, str) for each in formula.inputs) else "gate"
    return "event" if formula is None else "gate"


def _level_words(level: float | str | None) -> str:
    """Short, or there would be no room for it on the line."""
    if isinstance(level, float):
        return f"level {level:g}"
    return (level or "").partition(" ")[0]


def _note(entry: EventEntry | None) -> str:
    if entry and entry.label:
        return entry.label
    if entry and entry.mean is not None:
        return f"mean {entry.mean:g}"
    return (entry.words or entry.set or "") if entry else ""


def _entry(data: Data, event: str) -> tuple[str, str]:
    return "events", next((name for name in get(data, "events") or () if same(name, event)), event)


def _path(data: Data, shape: Shape) -> tuple[str | int, ...]:
    if shape.symbol in EVENTS:
        return _entry(data, shape.id)
    return () if shape.symbol == "settings" else shape.path


def _set_type(data: Data, entry: Data, kind: str | None) -> None:
    put(entry, "type", value=kind)
    if kind != "accelerates":
        drop(entry, "level")
        drop(entry, "m")
    elif get(entry, "level") is None:
        scale = list(get(data, "dependency_scale") or STRENGTHS)
        put(entry, "level", value=scale[len(scale) // 2])
    for other in get(data, "dependencies"):
        keys = "cause", "effect", "type"
        if other is not entry and all(same(get(other, key), get(entry, key) or "") for key in keys):
            raise Refusal("These two events have such a dependency already.")


def _clear_for_study(data: Data) -> None:
    """Take out what a new model starts with, and nothing that anyone has written."""
    if _lines(data) not in ([], [FIRST_EQUATION]):
        raise Refusal("This model has equations of its own. Remove them from the text first.")
    drop(data, "equations")
    for name in "A", "B":
        if not get(data, "events", name):
            drop(data, "events", name)


def _lines(data: Data) -> list[str]:
    equations = get(data, "equations") or []
    return equations.rstrip("\n").split("\n") if isinstance(equations, str) else list(equations)


def _set_lines(data: Data, lines: list[str]) -> None:
    is_list = isinstance(get(data, "equations"), list)
    put(data, "equations", value=lines if is_list else "".join(f"{line}\n" for line in lines))


def _line_of(data: Data, event: str) -> int | None:
    for i, text in enumerate(_lines(data)):
        line = parse_line(text)
        if line.kind in ("cause", "value", "broken") and "=" in text and same(line.name, event):
            return i
    return None


def _set_causes(data: Data, event: str, causes: str | None) -> None:
    if same(get(data, "tree"), "study"):
        raise Refusal("This model uses the study's tree. Change the study's equations.")
    lines, i = _lines(data), _line_of(data, event)
    start = f"{write_name(event)} " if i is None else lines[i].partition("=")[0]
    new = [f"{start}= {causes}"] if causes else []
    if errors := errors_in(each for line in new for each in parse_line(line).problems):
        raise Refusal(errors[0].advice)
    _set_lines(data, lines + new if i is None else lines[:i] + new + lines[i + 1 :])
    # An event with causes has no value of its own, and one with neither must stay in the diagram.
    for key in (*_NUMBERS, "words", "set", "K", "standard") if causes else ():
        drop(data, *_entry(data, event), key)
    if not causes:
        at(data, *_entry(data, event))
