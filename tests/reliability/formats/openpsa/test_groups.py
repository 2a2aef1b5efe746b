import pytest

from reliability.formats.openpsa import write_openpsa
from tests.openpsa import document, figures, gate, read, refer, refusals, scram, tag, tree

TOP = tree(gate("Top", tag("atleast", refer(*"ABCD"), min=3)))


def group(model, *factors, members="ABCD", total=0.05):
    listed = tag("members", *(tag("basic-event", name=name) for name in members))
    written = tag("factors", *(tag("factor", factor) for factor in factors))
    inside = listed, tag("distribution", total), written
    return tag("define-CCF-group", *inside, name="Pumps", model=model)


@pytest.mark.parametrize(
    "declared",
    [
        group("beta-factor", 0.1),
        group("beta-factor", 0.1, total=tag("exponential", 1e-5, "<system-mission-time/>")),
        group("MGL", 0.1, 0.3, 0.5),
        group("MGL", 0.1, 0.3),
        group("alpha-factor", 0.9, 0.05, 0.03, 0.02),
        group("alpha-factor", 0.9, 0.1),
        group("phi-factor", 0.7, 0.2, 0.06, 0.04),
    ],
)
def test_each_model_agrees_with_scram_and_so_does_its_export(declared, tmp_path):
    study = read(TOP, declared)
    ours = pytest.approx(figures(study), rel=1e-5)
    assert scram(document(TOP, declared), tmp_path) == ours
    assert scram(write_openpsa(study), tmp_path) == ours


def test_a_beta_factor_pair_has_its_closed_form_and_readable_events():
    study = read(
        tree(gate("Top", tag("and", refer("A", "B")))), group("beta-factor", 0.1, members="AB")
    )
    assert figures(study) == {"Top": pytest.approx(0.005 + 0.995 * 0.045**2)}
    assert study.model.inputs["A"] == ["A [independent]", "Pumps [common cause]"]
    assert study.labels["Pumps [common cause]"] == "Common cause failure of A, B"


@pytest.mark.parametrize(
    "declared", [group("MGL", 0.1, 0.3), group("alpha-factor", 5e-1, 0.2, 0.1)]
)
def test_the_events_of_a_member_add_up_to_its_total(declared):
    study = read(TOP, declared)
    assert sum(map(study.probabilities().get, study.model.inputs["A"])) == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        (group("beta-factor", 0.1, 0.2), "one factor"),
        (group("beta-factor", 1.1), "between 0 and 1"),
        (group("MGL", 0.1, 0.1, 0.1, 0.1), "1 to 3 factors"),
        (group("phi-factor", 0.5, 0.1), "add up to 1"),
        (group("binomial", 0.5), '"binomial" is not supported'),
        (group("beta-factor", 0.1, members="ABCDA"), "each named once"),
        (group("MGL", *[0.1] * 19, members="ABCDEFGHIJKLMNOPQRSU"), "more than 20,000"),
    ],
)
def test_a_faulty_group_is_refused(declared, words):
    [problem] = refusals(TOP, declared)
    assert words in problem.message
    assert problem.place.line == 3
