import io
import random
import re
from collections import Counter

import pypdf
import pytest
import typst
from lxml import etree

from reliability.drawing import Notes, build_tree, to_pages
from reliability.drawing.pages import HEIGHT, WIDTH
from reliability.logic.model import Gate, Model, Op
from tests.oracle import random_model

LONG = "a long account of what has gone wrong " * 10


def cases():
    for seed in range(8):
        model, _ = random_model(random.Random(seed), gates=14, loops=seed % 2, negation=True)
        yield Model({**model.causes, "T": Gate(Op.OR, ("G13", "G12"))}), Notes()
    gates = {f"G{i}": Gate(Op.AND, (f"A{i}", f"B{i}")) for i in range(30)}
    vote = Gate(Op.ATLEAST, (*gates, *(f"P{i}" for i in range(150))), 3)
    yield Model({"T": vote, **gates}), Notes()
    names = [f"{i} {LONG}" for i in range(6)]
    model = Model({"T": names[0], names[0]: Gate(Op.OR, tuple(names[1:]))})
    every = dict.fromkeys(names, 1)
    yield model, Notes(lambda _: LONG, {}, {}, dict.fromkeys(names, LONG), every, every, every)


def boxes_on(page):
    return etree.fromstring(page.svg.encode()).xpath("//*[starts-with(@class, 'box ')]")


def corner(element):
    moves = [re.findall(r"-?\d+", move) for move in element.xpath("ancestor-or-self::*/@transform")]
    return [sum(int(move[axis]) for move in moves) for axis in (0, 1)]


@pytest.mark.parametrize(("model", "notes"), list(cases()))
def test_sheets_hold_the_whole_tree_and_each_transfer_names_the_right_sheet(model, notes):
    pages = to_pages(model, "T", notes)
    drawn, targets, transfers = Counter(), {}, []
    for number, page in enumerate(pages, 1):
        assert page.title.startswith(f"Sheet {number} of {len(pages)}: ")
        for box in boxes_on(page):
            (x, y), frame = corner(box), box[0]
            half = float(frame.get("width")) / 2
            assert half <= x <= WIDTH - half
            assert y + float(frame.get("height")) + 34 <= HEIGHT - 26
            said = [text.text for text in box[-1].iter("{*}text")]
            name = box.get("data-event") or box.get("data-owner")
            tag = next((text.split()[0] for text in said if re.match(r"T\d", text)), None)
            if {"transfer", "loop"} & set(box.get("class").split()):
                sheet = number if said[-1] == "this sheet" else int(said[-1].split()[1])
                transfers.append((tag, (sheet, name)))
                continue
            drawn[box.get("data-event")] += 1
            assert tag not in targets
            targets |= {tag: (number, name)} if tag else {}
    whole = build_tree(model, "T", notes)
    del drawn[None]
    kept = (box.event for box in whole if box.event and box.symbol not in ("transfer", "loop"))
    assert drawn == Counter(kept)
    assert set(transfers) == set(targets.items())


def test_a_tree_past_the_limit_says_what_is_not_shown():
    model = Model({f"G{i}": Gate(Op.OR, (f"P{i}", f"G{i + 1}")) for i in range(100)})
    assert "2 not shown" in to_pages(model, "G0", Notes(), limit=30)[-1].svg


def test_a_sheet_prints_with_its_text():
    notes = Notes(lambda _: "tank bursts", {"T": {"probability": 0.00240859, "method": "exact"}})
    (page,) = to_pages(Model({"T": Gate(Op.OR, ("A", "B"))}), "T", notes)
    source = b"#set page(flipped: true, margin: 15mm)\n#image(bytes(sys.inputs.svg), width: 100%)"
    pdf = pypdf.PdfReader(io.BytesIO(typst.compile(source, sys_inputs={"svg": page.svg})))
    (sheet,) = pdf.pages
    assert "2.41e-3" in sheet.extract_text().replace(" ", "")
