import random

import pytest
from lxml import etree

from reliability.drawing import Notes, build_tree, to_svg
from reliability.drawing.text import width, wrap
from reliability.logic.model import Gate, Model, Op

MARKUP = '<script>alert(1)</script>"\' onload="x & $text ]]>'


def parse(svg):
    return etree.fromstring(svg.encode())


def words_of(element):
    return " ".join(text.text for text in element.iter("{*}text"))


@pytest.mark.parametrize("standalone", [False, True])
def test_markup_and_control_characters_stay_text(standalone):
    odd = "a\x00\x1b\ud800\uffff\u202eb"
    model = Model({MARKUP: Gate(Op.OR, (odd, Gate(Op.NOT, ("B",))))})
    notes = Notes(words=lambda name: MARKUP + odd, blocked={"B": MARKUP + odd})
    svg = parse(to_svg(build_tree(model, MARKUP, notes), standalone, caption=MARKUP + odd))
    tags = {etree.QName(element).localname for element in svg.iter()}
    assert tags <= {"svg", "style", "title", "g", "path", "rect", "text"}
    assert svg.xpath("//@data-event") == [MARKUP, "a" + "\ufffd" * 5 + "b", "B"]
    assert not svg.xpath("//@onload")


def test_a_reason_takes_the_place_of_the_figure():
    reason = "The level transmitter of the second vessel has no value."
    figures = {name: {"probability": 0.00240859, "method": "exact"} for name in "TA"}
    svg = parse(to_svg(build_tree(Model({"T": "A"}), "T", Notes(str, figures, {}, {"T": reason}))))
    assert [words_of(found) for found in svg.xpath("//*[@class='figure']")] == [reason, "2.41e-3"]


def test_a_standalone_picture_has_its_own_colours_a_caption_and_a_legend():
    tree = build_tree(Model({"T": Gate(Op.AND, ("A", "A"))}), "T", Notes())
    svg = to_svg(tree, standalone=True, caption="Ammonia\nRevision 3")
    assert "var(" not in svg
    assert "var(--surface" in to_svg(tree)
    words = words_of(parse(svg))
    assert words.startswith("Ammonia Revision 3")
    assert "AND: all inputs" in words
    assert "Repeated in n places" in words
    assert "OR: any input" not in words


@pytest.mark.parametrize("seed", range(20))
def test_wrapping_keeps_every_letter_and_stays_in_its_room(seed):
    rng = random.Random(seed)
    text = "".join(rng.choices("Wil  -(é冷却Жש🔥" if seed % 2 else "Wm_冷", k=200))
    lines = wrap(text, 120, 12, bold=True)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    cut = wrap(text, 120, 12, bold=True, most=3)
    assert (len(cut), cut[-1][-1]) == (3, "…")
    assert max(width(line, 12, bold=True) for line in lines + cut) <= 120 + 1e-9
