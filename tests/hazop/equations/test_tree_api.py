import pytest
from lxml import etree

STUDY = """
RV2(141) = C2(33) * LT2(-1)
C2(33) = PT3(1) + V1(0)
Other = V9(0) + V1(0)
LT2(-1) = 0.1
PT3(1) = 0.2
V1(0) = 0.5
"""


@pytest.fixture
def get(vera, study, write, work):
    write(STUDY)
    work()
    return lambda route, **query: vera.get(study.api_url + route, query)


def test_an_event_is_found_by_any_spelling_and_told_in_words(get):
    event = get("event/", name="rv2 (141)").json()
    assert event["name"] == "RV2(141)"
    assert event["figure"]["probability"] == pytest.approx(0.06)
    assert event["words"].startswith("relief valve RV2: flow, as well as")
    assert get("event/", name="RV3(141)").status_code == 404


def test_the_code_table_changes_the_words(olga, study, get, work):
    code = {"table": "component", "code": "1", "words": "liquid ammonia"}
    olga.post(study.api_url + "codes/", code)
    assert olga.post(study.api_url + "codes/", code).status_code == 400
    work()
    assert get("event/", name="RV2(141)").json()["words"].endswith("as well as, liquid ammonia")


def test_an_event_that_rests_on_a_missing_value_gives_the_reason(get):
    event = get("event/", name="Other").json()
    assert event["figure"] is None
    assert "V9(0)" in event["blocked"]


def test_the_contributors_of_an_inner_event_are_found_on_first_asking(get, work):
    assert get("event/", name="C2(33)").json()["drivers"] is None
    work()
    shares = {d["event"]: d["share"] for d in get("event/", name="C2(33)").json()["drivers"]}
    assert shares == pytest.approx({"V1(0)": 0.4 / 0.6, "PT3(1)": 0.1 / 0.6})


def test_a_tree_is_saved_as_svg_or_text_with_its_version(get):
    picture, text = get("tree.svg", name="RV2(141)"), get("tree.txt", name="RV2(141)")
    assert "6.00e-2" in "".join(etree.fromstring(picture.content).itertext())
    assert picture["Content-Disposition"] == 'attachment; filename="RV2(141).svg"'
    assert "From the study at change" in text.text
    assert "PT3(1)" in text.text


def test_search_looks_at_names_and_words_below_the_top(get):
    def found(text):
        return [e["name"] for e in get("events/", name="RV2(141)", text=text).json()["events"]]

    assert sorted(found("transmitter")) == ["LT2(-1)", "PT3(1)"]
    assert found("v9") == []


def test_the_job_of_another_study_gives_no_tree(otto, study, get):
    own = otto.post("/api/v1/studies/", {"name": "Mine"}).json()["id"]
    assert otto.get(f"/api/v1/studies/{own}/tree/", {"job": study.jobs.get().pk}).status_code == 404


def test_the_first_tree_is_the_largest_until_an_event_has_a_target(olga, study, get, write, work):
    write("Largest = C2(33) + LT2(-1) + X + Y")
    work()
    assert get("event/").json()["name"] == "Largest"
    olga.post(study.api_url + "targets/", {"event": "c2(33)"})
    assert work().result["main"] == get("event/").json()["name"] == "C2(33)"
