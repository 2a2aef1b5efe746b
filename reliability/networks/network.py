"""What a network document holds, and the checks of its structure."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from pydantic import Field

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.documents import (
    Document,
    Name,
    Part,
    Source,
    Value,
    has_more_entries,
)
from reliability.logic.model import Gate, Model, Op
from reliability.logic.names import name_key


class Item(Part):
    fails: Value = 0.0
    dips: Value = 0.0
    # The probability that it fails once another item has failed.
    given: dict[Name, Value] = {}
    label: str = ""


class Node(Item):
    role: Literal["source", "load", "none"] | None = None


class Link(Item):
    between: tuple[Name, Name] | None = None
    start: Name | None = Field(None, alias="from")
    to: Name | None = None
    passes_dips: bool = True


class NetworkDocument(Document):
    nodes: dict[Name, Node] = {}
    links: dict[Name, Link] = {}


class Arc(NamedTuple):
    """One direction of a link."""

    link: str
    start: str
    end: str


@dataclass(frozen=True)
class Network:
    """A sound network. Every name in it is spelt as its own entry has it."""

    name: str
    nodes: dict[str, Node]
    links: dict[str, Link]
    source: Source

    @cached_property
    def items(self) -> dict[str, Item]:
        return {**self.nodes, **self.links}

    @cached_property
    def sources(self) -> list[str]:
        return [name for name, node in self.nodes.items() if node.role == "source"]

    @cached_property
    def loads(self) -> list[str]:
        return [name for name, node in self.nodes.items() if node.role == "load"]

    @cached_property
    def arcs(self) -> list[Arc]:
        return [arc for name, link in self.links.items() for arc in _arcs(name, link)]

    @cached_property
    def perfect(self) -> list[str]:
        """The items that never fail."""
        return [name for name, item in self.items.items() if not item.fails and not item.given]

    def path(self, item: str) -> tuple[str, str]:
        return "nodes" if item in self.nodes else "links", item


def _arcs(name: str, link: Link) -> Iterator[Arc]:
    start, end = link.between or (link.start or "", link.to or "")
    yield Arc(name, start, end)
    if link.between:
        yield Arc(name, end, start)


def read_network(text: str, file: str = "") -> Network:
    """Raises `InputError` with every fault of the structure. Values are looked up later.

    >>> read_network("kind: network\\nnodes: {G: {role: source}, B: {role: load}}").loads
    ['B']
    """
    most = limits.EVENTS // 2
    too_large = InputError(
        Problem("too-large", f"A network has at most {most:,} items.", Place(file))
    )
    if has_more_entries(text, most, [("nodes",), ("links",)]):
        raise too_large
    source = Source(text, file)
    document = source.read(NetworkDocument, "network")
    if len(document.nodes) + len(document.links) > most:
        raise too_large
    names = _Names(source, document)
    nodes = {
        name: node.model_copy(update={"given": names.given("nodes", name, node)})
        for name, node in document.nodes.items()
    }
    links = {
        name: link.model_copy(
            update={"given": names.given("links", name, link), **names.ends(name, link)}
        )
        for name, link in document.links.items()
    }
    network = Network(document.name, nodes, links, source)
    for role, found in ("source", network.sources), ("load", network.loads):
        if not found:
            hint = f"Give a node role: {role}."
            source.report("missing", f"The network has no {role}.", "nodes", hint=hint, key=True)
    _check_circles(network)
    source.check()
    return network


class _Names:
    def __init__(self, source: Source, document: NetworkDocument) -> None:
        self.source, self.document = source, document
        self.spelling: dict[str, str] = {}
        for section, names in ("nodes", document.nodes), ("links", document.links):
            for name in names:
                if name_key(name) in self.spelling:
                    message = f"Another item is called {self.spelling[name_key(name)]}."
                    hint = "Case and spacing do not tell names apart, nor nodes from links."
                    source.report("duplicate", message, section, name, hint=hint, key=True)
                self.spelling.setdefault(name_key(name), name)

    def given(self, section: str, name: str, item: Item) -> dict[str, float | str]:
        found: dict[str, float | str] = {}
        for written, value in item.given.items():
            other, path = self.spelling.get(name_key(written)), (section, name, "given", written)
            if other is None:
                hint = self.source.suggest(written, self.spelling.values())
                message = f"There is no node or link {written}."
                self.source.report("unknown-name", message, *path, hint=hint, key=True)
            elif other in found:
                self.source.report("duplicate", f"{other} is given twice.", *path, key=True)
            else:
                found[other] = value
        return found

    def ends(self, name: str, link: Link) -> dict[str, object]:
        ends: list[str] = []
        if link.between and not link.start and not link.to:
            ends = [self._node(end, name, "between", i) for i, end in enumerate(link.between)]
        elif link.start and link.to and not link.between:
            ends = [self._node(link.start, name, "from"), self._node(link.to, name, "to")]
        if not ends or ends[0] == ends[1]:
            message = f"{name} joins {ends[0]} to itself." if ends else f"{name} needs two ends."
            hint = "Write either between: [A, B] for both ways, or from: A and to: B for one way."
            self.source.report("value", message, "links", name, hint=hint, key=True)
            return {}
        return {"between": tuple(ends)} if link.between else {"start": ends[0], "to": ends[1]}

    def _node(self, written: str, *path: str | int) -> str:
        name = self.spelling.get(name_key(written), written)
        if name not in self.document.nodes:
            hint = self.source.suggest(written, self.document.nodes) or "Add it under nodes."
            message = f"There is no node {written}."
            self.source.report("unknown-name", message, "links", *path, hint=hint)
        return name


def _check_circles(network: Network) -> None:
    items = network.items.items()
    model = Model({name: Gate(Op.OR, tuple(item.given)) for name, item in items if item.given})
    for group in filter(model.is_loop, model.groups):
        message = f"The given tables of {', '.join(sorted(group)[:6])} form a circle."
        hint = "No item can rest on its own failure. Keep one direction."
        network.source.report("loop", message, *network.path(group[0]), "given", hint=hint)
