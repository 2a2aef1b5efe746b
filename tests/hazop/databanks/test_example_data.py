import json

import pytest

from hazop.examples import ammonia
from hazop.jobs.services import latest_result
from tests.paths import CASES


def test_the_ammonia_example_gives_all_72_probabilities_from_its_databank(olga, work):
    study = ammonia.load(olga.user, "Ammonia")
    work()
    result = latest_result(study).result
    expected = json.loads((CASES / "expected.json").read_text())["ammonia.eq"]["probability"]
    assert len(expected) == 72
    found = {name: result["events"][name]["probability"] for name in expected}
    assert found == pytest.approx(expected, rel=1e-9, abs=0)
    assert [bank["name"] for bank in result["databanks"]] == ["Ammonia example data"]
