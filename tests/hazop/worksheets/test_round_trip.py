"""Worksheet to equations and back loses nothing."""

import datetime
import random
from dataclasses import replace

import pytest

from hazop.equations.files import import_lines
from hazop.equations.kinds import EQUATIONS
from hazop.records import workspaces
from hazop.records.registry import snapshot
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.worksheets.sheets import read_worksheet, store_worksheet
from reliability.formats.equations import read_equations
from reliability.formats.worksheet.model import (
    Cause,
    Consequence,
    Deviation,
    Node,
    Ranking,
    Recommendation,
    Safeguard,
    Worksheet,
)
from reliability.logic.model import Gate, Op
from reliability.logic.names import name_key
from tests.paths import CASES

PIECES = [
    *("pump", "PUMP", "P-101", "V1(0)", "0.5", "1e-3", "10%", "1 in 10", "1.", "(A)", "AND", "Öl"),
    *("#2", '"', "“hot”", "'", "+", "*", "×", "=", "-", "–", "->", "(", ")", ",", ";", ".", "@top"),
    *("not(", "true()", "atleast(2,", "\n", "\t", "\u00a0", "\u2028", "\\", "泵", "🔥"),
    *("<b>", "---"),
]  # fmt: skip


def awkward(rng):
    pieces = rng.choices(PIECES, k=rng.randint(1, 4))
    return rng.choice(["", " "]).join(pieces).strip() or "leak"


def random_worksheet(rng):
    def some(make, most):
        return tuple(make() for _ in range(rng.randint(0, most)))

    def maybe():
        return rng.choice(["", awkward(rng)])

    def extra():
        return dict(some(lambda: (awkward(rng), awkward(rng)), 1))

    def recommendation():
        due = rng.choice([None, datetime.date(2030, 2, 28)])
        return Recommendation(awkward(rng), maybe(), due, maybe())

    def consequence():
        ranks = (Ranking(maybe(), maybe()) for _ in range(3))
        safeguards = some(lambda: Safeguard(awkward(rng), rng.choice([None, 0.0, 0.1])), 2)
        return Consequence(maybe(), *ranks, safeguards, some(recommendation, 2), "", extra())

    def cause():
        linked = tuple(rng.sample(events, rng.choice([0, 0, 1, 2, 3])))
        text = awkward(rng) if linked or rng.random() < 0.9 else ""
        return Cause(text, linked, rng.choice([None, 0.0, 2.5]), some(consequence, 2), extra())

    def deviation():
        causes = some(cause, 4)
        none = not causes and rng.random() < 0.5
        event = unused.pop() if unused and rng.random() < 0.5 else ""
        return Deviation(maybe(), maybe(), awkward(rng), causes, none, event, extra())

    events = [" ".join(f"{awkward(rng)} e{i}".split()) for i in range(6)]
    unused = list(events)
    return Worksheet(some(lambda: Node(awkward(rng), maybe(), some(deviation, 4), extra()), 4))


def stored(olga, worksheet, study=None, **options):
    study = study or workspaces.create(Study, olga.user, name="")
    with writing(olga.user, study) as edit:
        store_worksheet(edit, worksheet, **options)
    return study


def text_of(study):
    return "\n".join(line["text"] for line in EQUATIONS.data(study))


def logic_of_sheet(worksheet):
    """By event: the OR of its causes, each an AND of names."""
    terms = {
        name_key(deviation.event): {
            frozenset(map(name_key, cause.events or [cause.text]))
            for cause in deviation.causes
            if cause.events or cause.text
        }
        for _, deviation in worksheet.deviations()
    }
    return {event: found for event, found in terms.items() if found}


def logic_of_text(text):
    def parts(formula, op):
        return formula.inputs if isinstance(formula, Gate) and formula.op is op else [formula]

    study = read_equations([("study", text)])
    assert not [problem for problem in study.problems if problem.kind in ("syntax", "comment")]
    return {
        name_key(event): {frozenset(map(name_key, parts(t, Op.AND))) for t in parts(formula, Op.OR)}
        for event, formula in study.model.causes.items()
    }


@pytest.mark.parametrize("seed", range(25))
def test_a_worksheet_comes_back_whole_and_its_equations_alone_hold_its_logic(olga, seed):
    worksheet = random_worksheet(random.Random(seed))
    study = stored(olga, worksheet)
    back = read_worksheet(study)
    # A deviation that had no event has been given one.
    pairs = list(zip(worksheet.deviations(), back.deviations(), strict=True))
    assert [replace(new, event=old.event and new.event) for (_, old), (_, new) in pairs] == [
        old for (_, old), _ in pairs
    ]
    assert [replace(node, deviations=len(node.deviations)) for node in back.nodes] == [
        replace(node, deviations=len(node.deviations)) for node in worksheet.nodes
    ]
    assert read_worksheet(snapshot(study)) == back
    assert logic_of_text(text_of(study)) == logic_of_sheet(back)

    bare = workspaces.create(Study, olga.user, name="")
    import_lines(olga.user, bare, text_of(study).split("\n"))
    assert logic_of_sheet(read_worksheet(bare)) == logic_of_sheet(back)


def test_equations_come_back_from_their_worksheet_with_the_same_figures(olga, study, write, work):
    write((CASES / "ammonia.eq").read_text() + "\nVote = atleast(2, C2(33), A, not(B)) + xor(A, B)")
    copy = stored(olga, read_worksheet(study))
    primary = read_equations([("study", text_of(study))]).model.primary
    values, figures = [f"{name} = {1 / (3 + i)}" for i, name in enumerate(primary)], []
    for each in (study, copy):
        import_lines(olga.user, each, values)
        work()
        events = each.jobs.filter(state="done").last().result["events"]
        figures.append({name: figure["probability"] for name, figure in events.items()})
    assert len(figures[0]) > 100
    assert figures[1] == pytest.approx(figures[0])


SHEET = Worksheet(
    (
        Node(
            "Tank",
            deviations=(
                Deviation(
                    text="High",
                    event="H",
                    causes=(Cause("Leak", (), None, (Consequence("Spill", event="S"),)),),
                ),
                Deviation(text="Burst", event="B", causes=(Cause("See high", ("H",)),)),
            ),
        ),
    )
)


def test_a_consequence_that_is_a_deviation_becomes_a_symptom_equation(olga):
    study = stored(olga, SHEET)
    assert text_of(study) == "Tank\nH = Leak\nB = H\nH -> S"
    assert read_worksheet(study).nodes[0].deviations[0] == SHEET.nodes[0].deviations[0]


def test_a_second_import_gets_events_of_its_own_unless_it_replaces_the_first(olga):
    study = stored(olga, SHEET, stored(olga, SHEET))
    assert "Tank (Burst) = Tank (High)" in text_of(study)
    import_lines(olga.user, study, ["Leak = 0.1", "Old", "X = Y"])
    stored(olga, SHEET, study, replace=True)
    assert text_of(study) == "Tank\nLeak = 0.1\nH = Leak\nB = H\nH -> S"
