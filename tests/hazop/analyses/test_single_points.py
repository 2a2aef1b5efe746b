import random

import pytest

from reliability.analysis.cut_sets import cut_sets
from reliability.analysis.single_points import single_points
from reliability.formats.equations import read_equations


def model_of(text):
    return read_equations([("test", text)]).model


@pytest.mark.parametrize("seed", range(40))
def test_they_are_the_cut_sets_of_one_event(seed):
    draw, names, lines = random.Random(seed), list("ABCDEF"), []
    forms = ["{} + {} + {}", "{} * {} + {}", "atleast(2, {}, {}, {})", "xor({}, {}) + {}"]
    for gate in range(5):
        form = draw.choice([*forms, "{} * not({}) + {}", "not({}) * {} * {}"])
        lines.append(f"G{gate} = {form.format(*draw.sample(names, 3))}")
        names.append(f"G{gate}")
    model = model_of("\n".join(lines))
    found = cut_sets(model, "G4", dict.fromkeys("ABCDEF", 0.1), 0).single_points
    assert single_points(model, "G4") == {point.events[0] for point in found}


def test_a_top_that_needs_no_failure_has_none():
    assert not single_points(model_of("Top = A + not(B)"), "Top")


def test_more_events_than_one_batch_holds_are_all_found():
    names = [f"E{i}" for i in range(5000)]
    assert single_points(model_of(f"Top = X * Y + {' + '.join(names)}"), "Top") == set(names)


def test_the_tree_marks_them_with_no_job_for_cut_sets_and_no_values(vera, study, write, work):
    write("Top = A + B * C")
    work()
    tree = vera.get(study.api_url + "tree.txt").content.decode()
    (marked,) = (line for line in tree.splitlines() if "single point" in line.lower())
    assert " A" in marked
    assert not study.jobs.exclude(options={}).exists()
