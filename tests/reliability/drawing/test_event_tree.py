from lxml import etree

from reliability.analysis.summary import summarise
from reliability.drawing.event_tree import to_svg
from reliability.formats.equations import read_equations
from tests.reliability.formats.equations.test_directives import LEAK


def texts(text, figures=None):
    """Each text of the picture, with its x and y."""
    study = read_equations([("a.eq", text)])
    [tree] = study.event_trees.values()
    svg = etree.fromstring(to_svg(tree, figures or summarise(study)["sequences"]))
    found = [(e.text, float(e.get("x")), float(e.get("y"))) for e in svg.iter("{*}text")]
    assert all(x < float(svg.get("width")) and y < float(svg.get("height")) for _, x, y in found)
    return found


def row(found, name):
    y = next(y for text, _, y in found if text == name)
    return [text for text, _, other in found if other == y]


def test_each_sequence_stands_beside_its_probability_and_frequency():
    assert row(texts(LEAK), "Fire") == ["Fire", "4.35e-2", "8.70e-4"]


def test_a_sequence_of_several_paths_shows_its_figure_once():
    words = [text for text, _, _ in texts(LEAK)]
    assert (words.count("Release"), words.count("5.45e-3")) == (2, 1)
    assert {"2 paths", "counted above"} <= set(words)


def test_a_branch_starts_in_the_column_of_its_functional_event():
    left = {text: x for text, x, _ in texts(LEAK)}
    assert left["yes"] == left["no"] == left["Ignition"] > left["Valve"]


def test_a_bound_is_labelled_and_a_missing_figure_is_not_a_zero():
    found = texts(LEAK, {"Fire": {"probability": 0.5, "method": "bounds"}})
    assert row(found, "Fire")[1] == "≤ 0.500"
    assert row(found, "Safe") == ["Safe", "no figure"]


def test_a_faulty_tree_is_still_drawn_and_markup_stays_text():
    found = texts(LEAK + '@path Leak = Valve works, Alarm fails -> "<b>&"')
    assert row(found, "<b>&") == ["<b>&", "no figure"]


def test_each_method_has_its_own_label():
    def words(**entry):
        return [text for text, _, _ in texts(LEAK, {"Fire": entry})]

    assert {"≤ 1", "bound"} <= set(words(probability=0.9999, method="bounds"))
    assert {"≤ 0.124", "bound"} <= set(words(probability=0.12301, method="bounds"))
    assert {"0.123", "sampled"} <= set(words(probability=0.12301, method="sampled"))
    assert "understated" in words(probability=0.0, method="exact", understated=True)
