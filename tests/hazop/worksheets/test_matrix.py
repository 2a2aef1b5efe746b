import pytest

from hazop.worksheets.heat import heat_maps
from tests.hazop.worksheets.scenario import a_cause, add, change, words_on


@pytest.fixture
def rank(eddie, study):
    cause = a_cause(eddie, study)["id"]

    def ranked(severity, likelihood, text="Spill"):
        ranks = {"severity_after_safeguards": severity, "likelihood_after_safeguards": likelihood}
        return add(eddie, study, "consequences", cause=cause, text=text, **ranks)

    return ranked


@pytest.fixture
def matrix(eddie, study):
    found = eddie.get(study.api_url + "matrix/").json()
    for level in found["severities"] + found["likelihoods"]:
        level["was"] = level["code"]
    return found


@pytest.fixture
def save(eddie, study):
    return lambda matrix, **more: eddie.put(study.api_url + "matrix/", matrix | more)


def severities(client, study):
    return [
        c["severity_after_safeguards"] for c in client.get(study.api_url + "consequences/").json()
    ]


def counts(study):
    _, after, _ = heat_maps([study.pk])[study.pk]
    cells = {c["place"]: c["count"] for row in after["rows"] for c in row["cells"] if c["count"]}
    return cells, after["unranked"], after["misfits"]


def test_the_heat_map_accounts_for_every_scenario(rank, study, vera):
    for ranks in [
        ("4", "3"),
        ("major", "3 POSSIBLE"),
        ("１", "5.0"),
        ("", ""),
        ("4", ""),
        ("IV", "3"),
    ]:
        rank(*ranks, text=f"Spill {ranks[0]}.")
    assert counts(study) == ({"3-2": 2, "0-4": 1}, 2, 1)
    page = f"/studies/{study.pk}/risk/?stage=after_safeguards&cell="
    assert "Spill major." in (cell := words_on(vera, page + "3-2")) and "Spill 1." not in cell
    assert "not in matrix S IV, L 3" in words_on(vera, page + "misfit")


def test_heat_maps_of_many_studies_take_two_queries(rank, study, django_assert_num_queries):
    rank("1", "1")
    with django_assert_num_queries(2):
        maps = heat_maps([study.pk, study.pk + 1])
    assert [each[1]["ranked"] for each in maps.values()] == [1, 0]


def test_ranks_follow_their_levels_to_new_codes(rank, matrix, save, eddie, study):
    rank("1", "1"), rank("5", "1"), rank("Major", "1")
    before = counts(study)
    for level, code in zip(matrix["severities"], "54321", strict=True):
        level["code"] = code
    assert save(matrix).status_code == 200
    assert severities(eddie, study) == ["5", "1", "Major"]
    assert counts(study) == before
    step = study.changes.last().step
    assert eddie.post(f"{study.api_url}steps/{step}/revert/").status_code == 204
    assert (severities(eddie, study), counts(study)) == (["1", "5", "Major"], before)


def test_reverting_never_gives_a_later_rank_another_meaning(rank, matrix, save, eddie, study):
    matrix["severities"][3]["name"] = "Mild"
    save(matrix)
    revert = f"{study.api_url}steps/{study.changes.last().step}/revert/"
    later = rank("4", "1")
    assert eddie.post(revert).status_code == 400
    change(eddie, study, "consequences", later, severity_after_safeguards="5")
    assert eddie.post(revert).status_code == 204


def test_a_removed_level_keeps_its_ranks_from_the_level_that_takes_its_code(
    rank, matrix, save, eddie, study
):
    rank("4", "1")
    del matrix["severities"][3]
    matrix["severities"][3]["code"] = "4"
    matrix["cells"] = [row[:3] + row[4:] for row in matrix["cells"]]
    assert "“4 Major” is removed" in save(matrix).json()["effects"][0]
    assert save(matrix, force=True).status_code == 200
    assert (severities(eddie, study), counts(study)) == (["4 Major (removed)"], ({}, 0, 1))


@pytest.mark.parametrize(
    ("edit", "effect"),
    [
        (lambda m: m["severities"][3].update(name="Mild"), "“4 Major” will be “4 Mild”"),
        (lambda m: m["severities"][3].update(description="A scratch"), "described as “A scratch”"),
        (lambda m: m["likelihoods"][2].update(per_year=0.05), "another frequency"),
        (lambda m: m["cells"][2].__setitem__(3, 0), "High will be Low (1 ranking)"),
        (
            lambda m: m["severities"][0].update(code="IV"),
            "fitted no level, and will mean “IV Slight”",
        ),
    ],
)
def test_a_change_of_meaning_must_be_accepted(rank, matrix, save, eddie, study, edit, effect):
    rank("4", "3"), rank("IV", "")
    edit(matrix)
    answer = save(matrix)
    assert answer.status_code == 409 and effect in answer.json()["effects"][0]
    assert eddie.post(study.api_url + "matrices/", matrix).status_code == 400
    assert eddie.get(study.api_url + "matrix/").json()["version"] == 0
    assert save(matrix, force=True).json()["version"] == 1


def test_levels_that_nothing_uses_change_freely_but_not_from_a_stale_version(rank, matrix, save):
    rank("4", "3")
    matrix["severities"][0]["name"] = "Trivial"
    assert save(matrix).json()["severities"][0]["name"] == "Trivial"
    assert "Someone else" in save(matrix, force=True).json()["detail"]


@pytest.mark.parametrize(
    "edit",
    [
        lambda m: m["severities"][0].update(code="2"),
        lambda m: m["severities"][0].update(name="minor"),
        lambda m: m["severities"][0].pop("name"),
        lambda m: m["severities"].pop(),
        lambda m: m["likelihoods"][0].update(per_year=5),
        lambda m: m["classes"].pop(),
        lambda m: m["classes"][0].update(colour="url(x)"),
        lambda m: m.update(cells=[[], "x"]),
    ],
)
def test_a_matrix_that_makes_no_sense_is_refused(matrix, save, eddie, study, edit):
    stored = add(eddie, study, "matrices", **matrix)
    edit(matrix)
    assert save(matrix, version=1).status_code == 400
    del matrix["version"]
    assert change(eddie, study, "matrices", stored, **matrix).status_code == 400
