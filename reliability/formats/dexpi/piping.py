"""Equipment and piping segments, joined into lines that run between equipment and junctions."""

import re
from collections import defaultdict
from itertools import count, pairwise
from typing import Any, NamedTuple

from reliability.errors import Place, Problem
from reliability.formats.dexpi.classes import (
    EQUIPMENT,
    FITTINGS,
    associated,
    attribute,
    class_of,
    type_of,
)
from reliability.formats.dexpi.layout import Point, position
from reliability.formats.openpsa.documents import Element
from reliability.logic.names import name_key

Entry = dict[str, Any]
EQUIPMENT_TAGS = ("Equipment", "ProcessEquipment")
IN_SEGMENT = ("PipingComponent", "PipeOffPageConnector", "PipeConnectorSymbol", "PropertyBreak")
INLINE_INSTRUMENTS = ("ProcessInstrument", "InstrumentComponent")


class Pipe(NamedTuple):
    start: Element
    end: Element
    segment: Element


class Piping:
    """Fills `equipment` and `lines`. `tags` and `places` say what each element has become."""

    def __init__(self, root: Element, file: str) -> None:
        self.file = file
        self.by_id = {each.get("ID"): each for each in root.iter() if each.get("ID")}
        self.notes: list[Problem] = []
        self.equipment: dict[str, Entry] = {}
        self.lines: dict[str, Entry] = {}
        self.tags: dict[Element, str] = {}
        self.places: dict[Element, str] = {}  # where an instrument on an element measures
        self.items: dict[str, Entry] = {}  # the items of its line, for each fitting
        self.positions: dict[str, Point | None] = {}
        self._taken: set[str] = set()
        self._numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
        self._sides: dict[str, list[tuple[Entry, str, str]]] = defaultdict(list)
        for element in root.iter(*EQUIPMENT_TAGS):
            self._add_equipment(element)
        self.equipment_count = len(self.equipment)
        self._entering: dict[Element, list[Pipe]] = defaultdict(list)
        self._leaving: dict[Element, list[Pipe]] = defaultdict(list)
        pipes = [pipe for each in root.iter("PipingNetworkSegment") for pipe in self._pipes(each)]
        for pipe in pipes:
            self._leaving[pipe.start].append(pipe)
            self._entering[pipe.end].append(pipe)
        for pipe in pipes:
            if not self._is_inline(pipe.start):
                self._add_line(pipe)
        for name, ends in self._sides.items():
            self._choose_sides(name, ends)
        for element in root.iter("PipingComponent"):
            if element not in self.places:
                self.note(element, f"{self.words(element)} is in no line, and is left out.")

    def note(self, element: Element, message: str, hint: str = "") -> None:
        place = Place(self.file, element.sourceline or 1)
        self.notes.append(Problem("not-understood", message, place, hint, "warning"))

    def words(self, element: Element) -> str:
        return attribute(element, "TagName", "ID") or f"A {element.tag}"

    def name(self, wanted: str, stem: str) -> str:
        """A tag that is free, and can stand before a code in brackets."""
        wanted = "".join(filter(str.isprintable, re.sub(r"[()*]", " ", wanted)))
        name = wanted = " ".join(wanted.split())[:80]
        while not name_key(name) or name_key(name) in self._taken:
            number = next(self._numbers[wanted or stem])
            name = f"{wanted}-{number + 1}" if wanted else f"{stem}{number}"
        self._taken.add(name_key(name))
        return name

    def _add_equipment(self, element: Element) -> None:
        above = next(element.iterancestors(*EQUIPMENT_TAGS), None)
        tag = attribute(element, "TagName")
        is_part = above is not None and tag in ("", attribute(above, "TagName"))
        if is_part or (above is not None and type_of(element, EQUIPMENT) is None):
            name = self.tags[above]
        else:
            name, kind = self.name(tag, "X"), type_of(element, EQUIPMENT)
            self.equipment[name] = {"type": kind or "unknown", "label": class_of(element)}
            self.positions[name] = position(element)
            if not kind:
                why = f"the class “{class_of(element)}”" if class_of(element) else "no class"
                self.note(element, f"{name} has {why}, and is not classified.", "Give it a type.")
            elif not class_of(element):
                self.note(element, f"{name} has no class. By its tag it is taken as a {kind}.")
        for each in (element, *element.iterfind("Nozzle")):
            self.tags[each] = self.places[each] = name

    def _pipes(self, segment: Element) -> list[Pipe]:
        inside = list(segment.iterchildren(*IN_SEGMENT, *INLINE_INSTRUMENTS))
        ends = []
        for key in "FromID", "ToID":
            written = next(filter(None, (c.get(key) for c in segment.iterfind("Connection"))), "")
            if (found := self.by_id.get(written)) is None and written:
                self.note(segment, f"{self.words(segment)} leads to {written}, which is missing.")
            if found is not None and found.tag == "PipingNetworkSegment":
                # A segment that names another meets it at that one's end.
                found = self._meeting(found, key == "ToID")
            ends.append(self._meeting(segment, key == "FromID") if found is None else found)
        chain = list(dict.fromkeys([ends[0], *inside]))
        chain += [ends[1]] if ends[1] not in inside else []
        return [Pipe(start, end, segment) for start, end in pairwise(chain)]

    def _meeting(self, segment: Element, at_start: bool) -> Element:
        """A stand-in for one end of a segment."""
        return self.by_id.setdefault((segment, at_start), segment.makeelement("OpenEnd"))

    def _is_inline(self, point: Element) -> bool:
        is_equipment = point.tag in (*EQUIPMENT_TAGS, "Nozzle") and point in self.tags
        return not is_equipment and len(self._entering[point]) == 1 == len(self._leaving[point])

    def _add_line(self, first: Pipe) -> None:
        run = [first]
        while self._is_inline(run[-1].end):
            run.append(self._leaving[run[-1].end][0])
        number = attribute(first.segment.getparent(), "LineNumber", "TagName")
        number = number or attribute(first.segment, "TagName")
        name = self.name(f"L{number}" if number[:1].isdigit() else number, "L")
        line: Entry = {"from": self._end(first.start, f"Into {name}")}
        last = run[-1].end
        line |= {"to": self._end(last, f"Out of {name}"), "items": {}}
        self.lines[name] = line
        for key, point, pipe in ("from", first.start, first), ("to", last, run[-1]):
            place = position(point) or position(pipe.segment, key == "from")
            self.positions.setdefault(line[key], place)
        points = [first.start, *(pipe.end for pipe in run)]
        own = [point for point in points if point not in self.places]
        for point in own:
            self._add_fitting(point, line)
        is_branch = self.equipment[line["from"]]["type"] == "junction"
        if is_branch and last in own and line["items"].get(self.tags.get(last)) == "valve":
            line["items"][self.tags[last]] = "closed valve"
            self.note(last, f"{name} ends at {self.tags[last]}: it is taken as a closed drain.")
        is_dead_leg = is_branch and "blind" in line["items"].values()
        for each in (*own, *(pipe.segment for pipe in run), first.segment.getparent()):
            self.places.setdefault(each, line["from"] if is_dead_leg else name)
        for key, point in ("from", first.start), ("to", last):
            if self.equipment[line[key]]["type"] in ("exchanger", "heater", "cooler"):
                chamber = "".join(associated(point, "is located in"))
                self._sides[line[key]].append((line, key, chamber))

    def _end(self, point: Element, open_name: str) -> str:
        """The equipment at a line's end: its own, a junction, or the boundary of the drawing."""
        if point in self.places and self.tags.get(point) in self.equipment:
            return self.tags[point]
        if len(self._entering[point]) + len(self._leaving[point]) == 1:
            self.equipment[name := self.name(open_name, "B")] = {"type": "boundary"}
            return name
        name = self.tags[point] = self.places[point] = self.name("", "J")
        self.equipment[name] = {"type": "junction"}
        if point.tag == "PipingComponent" and type_of(point, FITTINGS) != "":
            message = f"{self.words(point)} joins several lines, and is taken as junction {name}."
            self.note(point, message, "If it can shut, add it to the items of those lines.")
        return name

    def _add_fitting(self, element: Element, line: Entry) -> None:
        if element.tag not in ("PipingComponent", *INLINE_INSTRUMENTS):
            return
        if (kind := type_of(element, FITTINGS)) == "":
            return
        stems = {"relief valve": "PSV", "check valve": "NRV", "filter": "F", "blind": "BF"}
        stem = stems.get(kind, "V") if kind else "X"
        name = self.tags[element] = self.name(attribute(element, "TagName", "PositionNumber"), stem)
        line["items"][name], self.items[name] = kind or "unknown fitting", line["items"]
        if not kind:
            why = f"the class “{class_of(element)}”" if class_of(element) else "no class"
            self.note(element, f"{name} has {why}, and is not classified.", "Give it a type.")

    def _choose_sides(self, name: str, ends: list[tuple[Entry, str, str]]) -> None:
        """The process side of an exchanger is the one that is joined to more of the drawing."""

        def is_joined(line: Entry) -> bool:
            return all(self.equipment[line[key]]["type"] != "boundary" for key in ("from", "to"))

        sides: dict[str, int] = defaultdict(int)
        has_chambers = all(chamber for _, _, chamber in ends)
        if not has_chambers and len(ends) < 4:
            return
        ends = [(ln, key, at if has_chambers else str(is_joined(ln))) for ln, key, at in ends]
        for line, _, side in ends:
            sides[side] += is_joined(line)
        process = max(sides, key=sides.__getitem__)
        utility = [(line, key) for line, key, side in ends if side != process]
        if not has_chambers:
            element = next(each for each, tag in self.tags.items() if tag == name)
            hint = "Check from_side and to_side on its lines."
            self.note(element, f"The file does not say which side of {name} each line is on.", hint)
            utility = utility if sorted(key for _, key in utility) == ["from", "to"] else []
        for line, key in utility:
            line[f"{key}_side"] = "utility"
