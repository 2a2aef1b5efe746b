"""What the editor does for a notation with groups, and with edges that are rows of a list."""

from dataclasses import replace

import pytest

from hazop.systems import notations
from hazop.systems.diagram import Drawing, Refusal, Shape, Symbol, at, fresh, get
from hazop.systems.diagram.editing import Diagram
from reliability.formats.documents import Document, Part


class Room(Part):
    items: dict[str, Part] = {}


class Site(Document):
    rooms: dict[str, Room] = {}
    pipes: list[tuple[str, str]] = []


class SiteDrawing(Drawing):
    schema = Site
    symbols = {
        "room": Symbol("Room", "group"),
        "item": Symbol("Item", path="M-20-20h40v40h-40z"),
        "pipe": Symbol("Pipe", "edge", arrow=True),
    }

    def shapes(self, document):
        for name, room in document.rooms.items():
            yield Shape(name, "room", ("rooms", name), name)
            for item in room.items:
                yield Shape(item, "item", ("rooms", name, "items", item), item, group=name)
        for i, ends in enumerate(document.pipes):
            yield Shape(" to ".join(ends), "pipe", ("pipes", i), ends=ends)

    def add(self, data, symbol, group):
        if symbol == "item" and not group:
            raise Refusal("Select a room first.")
        where = ("rooms",) if symbol == "room" else (*group.path, "items")
        name = fresh(symbol, get(data, *where))
        at(data, *where)[name] = {}
        return name

    def connect(self, data, symbol, start, end):
        at(data, "pipes", empty=list).append([start.id, end.id])
        return f"{start.id} to {end.id}"


TEXT = """\
kind: site
rooms:
  Hall: {items: {A: {}, B: {}}}
  Yard: {items: {C: {}, D: {}}}  # outdoors
pipes:
  - [A, B]
  - [B, C]
  - [C, D]  # buried
  - [Hall, D]
"""


@pytest.fixture(autouse=True)
def site(monkeypatch):
    notation = replace(notations.find("network"), drawing=SiteDrawing())
    monkeypatch.setattr(notations, "find", lambda kind: notation)


def act(text, verb, **action):
    return Diagram("site", text).act({"verb": verb, **action})


def test_groups_are_laid_out_one_below_the_other():
    places = Diagram("site", TEXT).places
    assert places == {"A": (0, 0), "B": (180, 0), "C": (0, 180), "D": (180, 180)}


def test_a_group_goes_with_its_members_and_their_edges():
    text, _ = act(TEXT, "remove", id="Hall")
    assert text.partition("layout")[0] == (
        "kind: site\nrooms:\n  Yard: {items: {C: {}, D: {}}}  # outdoors\n"
        "pipes:\n  - [C, D]  # buried\n"
    )


def test_the_first_member_takes_the_place_of_its_empty_group():
    text, room = act("kind: site\n", "add", symbol="room", at=[100, 60])
    with pytest.raises(Refusal, match="Select a room"):
        act(text, "add", symbol="item")
    text, item = act(text, "add", symbol="item", id=room)
    assert Diagram("site", text).places == {item: (100, 60)}
