import itertools
import random

import pytest

from reliability.drawing import Notes, build_tree
from reliability.drawing.layout import lay_out
from reliability.logic.model import Gate, Model, Op
from tests.oracle import random_model


def crosses(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def outline(spot):
    half = spot.box.label.width / 2
    return spot.x - half, spot.y, spot.x + half, spot.bottom


def lines_to(spot):
    gate, x = spot.parent, spot.x + spot.spine
    yield gate.x, gate.bottom, gate.x, spot.bus
    yield min(gate.x, x), spot.bus, max(gate.x, x), spot.bus
    yield x, spot.bus, x, spot.y


@pytest.mark.parametrize("seed", range(30))
def test_no_box_or_line_runs_into_another(seed):
    rng = random.Random(seed)
    model, _ = random_model(rng, primary=12, gates=12, loops=seed % 2, negation=True)
    wide = Gate(Op.OR, ("G11", "G10", *(f"W{i}" for i in range(seed))))
    notes = Notes(words=lambda name: "word " * rng.choice([0, 3, 8, 40]))
    layout = lay_out(build_tree(Model({**model.causes, "T": wide}), "T", notes).root)
    outlines = [outline(spot) for spot in layout.spots]
    lines = [(spot.parent, line) for spot in layout.spots[1:] for line in lines_to(spot)]
    assert not any(crosses(a, b) for a, b in itertools.combinations(outlines, 2))
    assert not any(crosses(line, box) for _, line in lines for box in outlines)
    for (gate, a), (other, b) in itertools.combinations(lines, 2):
        assert gate is other or not crosses((a[0] - 2, a[1] - 2, a[2] + 2, a[3] + 2), b)
    assert all(x0 >= 0 and x1 <= layout.width and y <= layout.height for x0, _, x1, y in outlines)


def test_a_gate_of_many_primary_events_is_a_block_and_not_a_strip():
    model = Model({"T": Gate(Op.OR, tuple(f"P{i}" for i in range(200)))})
    layout = lay_out(build_tree(model, "T", Notes()).root)
    assert len(layout.spots) == 201
    assert 1 < layout.width / layout.height < 4
