"""A document's diagram as JSON, and the editor's actions as changes of its text."""

import json
from dataclasses import asdict
from typing import Any

from hazop.systems import notations
from hazop.systems.diagram import Data, Drawing, Field, Refusal, Shape, at, drop, get, same
from hazop.systems.diagram.layout import Room, arrange
from reliability.errors import InputError
from reliability.formats.documents import Source
from reliability.formats.rewriting import inline, rewrite

VERBS = ("add", "connect", "move", "change", "rename", "remove", "arrange")


class Diagram:
    """Raises `InputError` for a text that does not fit its notation's schema."""

    def __init__(self, kind: str, text: str) -> None:
        drawing = notations.find(kind).drawing
        if drawing is None:
            raise Refusal("This kind of model has no diagram.")
        self.kind, self.text, self.source = kind, text, Source(text)
        self.drawing: Drawing = drawing
        document = self.source.read(drawing.schema, kind)
        self.shapes = self._shapes(document)
        shapes = list(self.shapes.values())
        given = document.layout or drawing.first_places(shapes)
        self.places = arrange(shapes, drawing.symbols, given)
        # A copy in which nothing is shared, as aliases leave it.
        self.data: Data = json.loads(json.dumps(self.source.data))

    def as_json(self) -> Data:
        symbols = {key: asdict(symbol) for key, symbol in self.drawing.symbols.items()}
        return {"symbols": symbols, "shapes": list(map(self._shown, self.shapes.values()))}

    def act(self, action: Data) -> tuple[str, str | None]:
        """The text after one of `VERBS`, and the id of the shape to select."""
        selected = getattr(self, f"_{action['verb']}")(action)
        try:
            shapes = self._present()
        except InputError as error:
            raise Refusal(error.problems[0].advice) from None
        # Once anything is drawn by hand, every place is written down, so that nothing jumps.
        if action["verb"] != "change":
            filled = {shape.group for shape in shapes.values()}
            kept = {k: at for k, at in self.places.items() if k in shapes and k not in filled}
            self._write_layout(kept)
        return rewrite(self.text, self.data), selected if selected in shapes else None

    def _shapes(self, document: Any) -> dict[str, Shape]:
        found = list(self.drawing.shapes(document))
        solid = {shape.id: shape for shape in found if not shape.ends}
        edges = (s for s in found if s.ends and all(end in solid for end in s.ends))
        return solid | {edge.id: edge for edge in edges if edge.id not in solid}

    def _present(self) -> dict[str, Shape]:
        source = Source(inline(self.data))
        return self._shapes(source.read(self.drawing.schema, self.kind))

    def _shown(self, shape: Shape) -> Data:
        fields = self.drawing.symbols[shape.symbol].fields
        values = {f.key: self.drawing.value(self.data, shape, f.key) for f in fields}
        first, last = self.source.lines(*shape.path)
        return {
            **{
                key: getattr(shape, key)
                for key in ("id", "symbol", "name", "note", "group", "ends")
            },
            "at": self.places.get(shape.id),
            "lines": [first, last],
            "values": {key: _typed(value) for key, value in values.items() if value is not None},
        }

    def _write_layout(self, places: dict[str, tuple[float, float]]) -> None:
        if not places:
            return drop(self.data, "layout")
        layout = at(self.data, "layout")
        ordered = dict.fromkeys([*(key for key in layout if key in places), *places])
        layout.clear()
        return layout.update({key: [str(round(x)) for x in places[key]] for key in ordered})

    def _shape(self, key: str | None) -> Shape:
        if key not in self.shapes:
            raise Refusal("That item is no longer in the model.")
        return self.shapes[key]

    def _symbol(self, action: Data, *types: str) -> str:
        symbol = self.drawing.symbols.get(action.get("symbol", ""))
        if not symbol or not symbol.tool or symbol.type not in types:
            raise Refusal("This kind of model has no such symbol.")
        return action["symbol"]

    def _is_group(self, shape: Shape) -> bool:
        return self.drawing.symbols[shape.symbol].type == "group"

    def _add(self, action: Data) -> str:
        near = self.shapes.get(action.get("id", ""))
        group = near if near and self._is_group(near) else near and self.shapes.get(near.group)
        added = self.drawing.add(self.data, self._symbol(action, "node", "group"), group)
        if group and group.id in self.places and self._present()[added].group == group.id:
            self.places[added] = self.places[group.id]
        else:
            x, y = action.get("at", (0, 0))
            self.places[added] = Room(self.places).take((x, y))
        return added

    def _connect(self, action: Data) -> str:
        start, end = self._shape(action.get("id")), self._shape(action.get("to"))
        if start is end or start.ends or end.ends:
            raise Refusal("Choose two different items to join.")
        return self.drawing.connect(self.data, self._symbol(action, "edge"), start, end)

    def _move(self, action: Data) -> str | None:
        moved = action.get("places", {})
        self.places |= {key: (x, y) for key, (x, y) in moved.items() if key in self.places}
        return action.get("id")

    def _arrange(self, action: Data) -> str | None:
        self.places = {}
        return action.get("id")

    def _change(self, action: Data) -> str:
        shape = self._shape(action.get("id"))
        fields = {field.key: field for field in self.drawing.symbols[shape.symbol].fields}
        if (key := action.get("key")) not in fields:
            raise Refusal("This item has no such field.")
        self.drawing.change(self.data, shape, key, _read(fields[key], action.get("value", "")))
        return shape.id

    def _rename(self, action: Data) -> str:
        return self.rename(action.get("id"), action.get("value", "").strip())

    def rename(self, key: str | None, name: str) -> str:
        """In `data`, with its mentions and its place. Gives the shape's new id."""
        shape = self._shape(key)
        if not shape.name or not name:
            raise Refusal("Give it a name." if shape.name else "This item has no name.")
        siblings = get(self.data, *shape.path[:-1])
        others = [*self.shapes, *(siblings if isinstance(siblings, dict) else ())]
        if not same(name, shape.name) and any(same(other, name) for other in others):
            raise Refusal(f"Another item is called {name}.")
        before = list(self.shapes)
        renamed = self.drawing.rename(self.data, shape, name)
        # The ids of its members may hold its name, and they keep their order.
        self.shapes = self._present()
        after = dict(zip(before, self.shapes, strict=False))
        self.places = {after.get(key, key): place for key, place in self.places.items()}
        if layout := get(self.data, "layout"):
            moved = {after.get(key, key): place for key, place in layout.items()}
            layout.clear()
            layout.update(moved)
        return renamed

    def _remove(self, action: Data) -> None:
        shape = self._shape(action.get("id"))
        members = [each for each in self.shapes.values() if each.group == shape.id]
        going = {each.id for each in (shape, *members)}
        # One edge at a time: taking one out of a list changes the paths of the others.
        shapes = self.shapes
        for _ in self.shapes:
            edge = next((s for s in shapes.values() if going.intersection(s.ends or ())), None)
            if edge is None:
                break
            self.drawing.remove(self.data, edge)
            shapes = self._present()
        for each in (*reversed(members), shape):
            self.drawing.remove(self.data, shapes.get(each.id, each))


def _typed(value: Any) -> str:
    return inline(value)[1:-1] if isinstance(value, dict | list) else str(value)


def _read(field: Field, typed: str) -> Any:
    typed = typed.strip()
    if typed in ("", field.default):
        return None
    if field.type not in ("list", "table"):
        return typed
    opening, closing = "[]" if field.type == "list" else "{}"
    try:
        return Source(typed if typed[0] == opening else opening + typed + closing).data
    except InputError:
        example = "A, B" if field.type == "list" else "A: 0.5, B: 0.1"
        raise Refusal(f"This cannot be read. Write it as {example}.") from None
