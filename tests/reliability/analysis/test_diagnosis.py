import math
import random

import pytest

from reliability.analysis.diagnosis import diagnose, observations
from reliability.bdd import DiagramCache
from reliability.errors import InputError, TooLargeError
from reliability.formats.equations import read_equations
from reliability.logic.events import Fixed
from reliability.logic.study import Study
from reliability.networks import read_network, to_study
from tests.oracle import random_model, states
from tests.paths import CASES


def study_of(text):
    return read_equations([("plant.eq", text)])


def posteriors(diagnosis):
    return {finding.event: finding.posterior for finding in diagnosis.findings}


def agrees_with_enumeration(study, observed):
    every = list(states(study.model, study.probabilities()))
    fitting = [(w, state) for w, state in every if observed.items() <= state.items()]
    if not (evidence := sum(w for w, _ in fitting)):
        with pytest.raises(InputError, match="cannot be observed"):
            diagnose(study, observed)
        return
    found = diagnose(study, observed)
    assert found.evidence == pytest.approx(evidence, rel=1e-9)
    assert posteriors(found).keys() == set(study.events) - set(observed)
    for each in found.findings:
        assert each.prior == pytest.approx(sum(w * s[each.event] for w, s in every), rel=1e-9)
        joint = sum(w * state[each.event] for w, state in fitting)
        assert each.posterior == pytest.approx(joint / evidence, rel=1e-9, abs=0)
    assert list(posteriors(found).values()) == sorted(posteriors(found).values(), reverse=True)


@pytest.mark.parametrize("seed", range(80))
def test_a_diagnosis_of_a_random_tree_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    model, values = random_model(rng, loops=seed % 2, negation=seed % 3 == 0)
    study = Study(model, {name: Fixed(p) for name, p in values.items()})
    marked = rng.sample(study.events, rng.randint(0, 4))
    agrees_with_enumeration(study, {name: rng.random() < 0.5 for name in marked})


@pytest.mark.parametrize("seed", range(15))
def test_a_diagnosis_of_the_bridge_agrees_with_enumeration(seed):
    rng, study = random.Random(seed), to_study(read_network((CASES / "bridge.yaml").read_text()))
    marked = rng.sample([name for name in study.events if "dip" not in name], 3)
    agrees_with_enumeration(study, {name: rng.random() < 0.5 for name in marked})


def test_very_rare_evidence_keeps_its_digits():
    study = study_of("Top = A * B + C * D\nA = 1e-20\nB = 1e-20\nC = 3e-20\nD = 1e-20")
    assert posteriors(diagnose(study, {"Top": True}))["A"] == pytest.approx(0.25, rel=1e-12)


def test_impossible_evidence_names_only_the_observations_that_clash():
    study = study_of("Top = A + B\nOther = B * C\nA = 0.1\nB = 0.1\nC = 0.1")
    with pytest.raises(InputError, match=r"no chance that Top is working and A has failed\."):
        diagnose(study, {"C": True, "Top": False, "Other": False, "A": True})


def test_one_event_cannot_be_marked_both_ways():
    with pytest.raises(InputError, match="A cannot be both"):
        observations(study_of("Top = A\nA = 0.1"), ["a"], ["A"])


def test_what_rests_on_a_missing_value_is_neither_ranked_nor_observed():
    study = study_of("Top = A + B\nOther = A\nA = 0.1")
    assert posteriors(diagnose(study, {"A": True})) == {"Other": 1}
    with pytest.raises(InputError, match="B has no value"):
        diagnose(study, {"Top": True})


def test_tested_events_are_seen_at_a_random_moment():
    study = study_of("Top = A * B\n@value A = tested(1e-4, 876)\n@value B = tested(1e-4, 876)")
    x, found = 1e-4 * 876, diagnose(study, {"A": True})
    one = 1 + math.expm1(-x) / x
    both = 1 + 2 * math.expm1(-x) / x - math.expm1(-2 * x) / (2 * x)
    assert found.averaged
    assert posteriors(found)["B"] == pytest.approx(both / one, rel=1e-8)


def test_primary_events_are_still_ranked_where_the_gates_pass_the_budget():
    class Small(DiagramCache):
        def diagram(self, model, roots, budget):
            if len(roots) > 3:
                raise TooLargeError("Too large.")
            return super().diagram(model, roots, budget)

    found = diagnose(study_of("Top = G\nG = A + B\nA = 0.5\nB = 0.5"), {"Top": True}, cache=Small())
    assert (posteriors(found), found.left_out) == (pytest.approx({"A": 2 / 3, "B": 2 / 3}), ["G"])
