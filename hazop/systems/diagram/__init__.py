"""What a notation tells the one diagram editor. No Django here, and no script of its own.

A `Drawing` lists a document's shapes, and changes the document's plain data when one is added,
joined, changed or removed. The text then follows, with its comments kept.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from reliability.errors import ReliabilityError
from reliability.formats.documents import Document, fold
from reliability.logic.names import name_key

Data = dict[str, Any]
Path = tuple[str | int, ...]


class Refusal(ReliabilityError):
    """An action is not allowed. The message says why."""


@dataclass(frozen=True)
class Field:
    """One entry of a shape's form, which is one key of its mapping.

    A value is a probability or a generic set. A list is typed as `A, B`, a table as `A: 1, B: 2`.
    """

    key: str
    label: str
    type: Literal["text", "value", "choice", "flag", "list", "table"] = "text"
    choices: tuple[tuple[str, str], ...] = ()  # (value, words)
    default: str = ""  # what stands when the key is left out
    hint: str = ""
    suggest: str = ""  # the id of a <datalist> in the notation's template


@dataclass(frozen=True)
class Symbol:
    title: str
    type: Literal["node", "group", "edge"] = "node"
    # A node's outline as SVG path data around (0, 0), any lines within it, and any letters.
    path: str = ""
    detail: str = ""
    letters: str = ""
    width: int = 40
    height: int = 40
    solid: bool = False
    # An edge's line.
    arrow: bool = False
    dashed: bool = False
    tool: bool = True  # whether the toolbar offers it
    fields: tuple[Field, ...] = ()


@dataclass(frozen=True)
class Shape:
    id: str  # unique in the diagram; `layout` and `marks` are keyed by it
    symbol: str
    path: Path  # to its entry in the document
    name: str = ""  # drawn beside it. Without one, it cannot be renamed
    note: str = ""  # a second line
    group: str = ""  # the id of the group that holds a node
    ends: tuple[str, str] | None = None  # of an edge: ids of nodes or groups


class Drawing:
    """Its methods see only documents that fit `schema`. Those that change one may raise `Refusal`.

    They change `data` in place, best through `at`, `put` and `drop`, and return a shape's id.
    """

    schema: type[Document]
    symbols: Mapping[str, Symbol]

    def shapes(self, document: Any) -> Iterable[Shape]:
        """Edges whose ends are no shapes are passed over."""
        raise NotImplementedError

    def first_places(self, shapes: Sequence[Shape]) -> dict[str, tuple[float, float]]:
        """Where shapes stand in a document that has no layout, if plain layers will not do."""
        return {}

    def add(self, data: Data, symbol: str, group: Shape | None) -> str:
        """Add a node or a group. `group` is the one that is selected, or holds the selection."""
        raise NotImplementedError

    def connect(self, data: Data, symbol: str, start: Shape, end: Shape) -> str:
        raise NotImplementedError

    def remove(self, data: Data, shape: Shape) -> None:
        """Its edges and members have been removed by now. Override to drop other mentions."""
        drop(data, *shape.path)

    def rename(self, data: Data, shape: Shape, name: str) -> str:
        """Override to rename its mentions too."""
        entries = at(data, *shape.path[:-1])
        rekey(entries, str(shape.path[-1]), name)
        return name

    def value(self, data: Data, shape: Shape, key: str) -> Any:
        """What a field of its form shows."""
        return get(data, *shape.path, key)

    def change(self, data: Data, shape: Shape, key: str, value: Any) -> None:
        """`value` is text, a list or a dict; or None for the default."""
        if value is None:
            drop(data, *shape.path, key)
        else:
            put(data, *shape.path, key, value=value)


def _spelt(entries: Any, step: str | int) -> Any:
    if isinstance(entries, dict) and step not in entries:
        return next((key for key in entries if fold(key) == fold(str(step))), step)
    return step


def get(data: Any, *path: str | int) -> Any:
    """What stands at a path, or None. Keys are found in any letter case."""
    for step in path:
        if isinstance(data, list) and isinstance(step, int) and step < len(data):
            data = data[step]
        else:
            data = data.get(_spelt(data, step)) if isinstance(data, dict) else None
    return data


def at(data: Any, *path: str | int, empty: type = dict) -> Any:
    """The mapping, or the `empty=list`, at a path. It is made if it is not there."""
    for i, step in enumerate(path, 1):
        if get(data, step) is None:
            data[_spelt(data, step)] = empty() if i == len(path) else {}
        data = get(data, step)
    return data


def put(data: Any, *path: str | int, value: Any) -> None:
    entries = at(data, *path[:-1])
    entries[_spelt(entries, path[-1])] = value


def drop(data: Any, *path: str | int) -> None:
    entries = get(data, *path[:-1])
    if isinstance(entries, list) or (entries and _spelt(entries, path[-1]) in entries):
        del entries[_spelt(entries, path[-1])]


def rekey(entries: Data, old: str, new: str) -> None:
    """Rename a key, in any spelling, and keep its place."""
    renamed = {new if same(key, old) else key: value for key, value in entries.items()}
    entries.clear()
    entries.update(renamed)


def same(a: Any, b: str) -> bool:
    return isinstance(a, str) and name_key(a) == name_key(b)


def fresh(stem: str, *taken: Sequence[str] | Mapping[str, Any] | None) -> str:
    """The first of `stem1`, `stem2` and so on that is in none of some collections of names."""
    keys = {name_key(name) for names in taken for name in names or ()}
    return next(name for n in count(1) if name_key(name := f"{stem}{n}") not in keys)
