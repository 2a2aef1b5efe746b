import json

import pytest

from hazop.config.cli import main
from tests.paths import CASES

PLANT = str(CASES / "recirculation.yaml")
EXPECTED = json.loads((CASES / "expected.json").read_text())["recirculation.yaml"]


def test_top_may_name_a_goal_whose_cut_sets_are_wanted(capsys):
    assert (
        main(["analyse", PLANT, "--json", "--top", "Supply_Cooling_Water", "--cut-sets", "5"]) == 0
    )
    result = json.loads(capsys.readouterr().out)
    ((name, goal),) = result["goals"].items()
    assert {key: goal[key] for key in EXPECTED[name]} == pytest.approx(EXPECTED[name], abs=1e-9)
    largest = result["events"]["supply_cooling_water(lost)"]["cut_sets"]["largest"]
    assert [each["events"] for each in largest] == [
        ["screen(fails)"],
        ["pump_a(fails)", "pump_b(fails)"],
    ]


def test_people_get_both_figures_and_the_findings(capsys):
    assert main(["analyse", PLANT]) == 0
    out, err = capsys.readouterr()
    assert "0.99646" in out and "Taken as perfect: suction" in out
    assert "train_a → basin_a → keep_intake_open → intake" in err


def test_converted_equations_give_the_exact_figure(capsys, tmp_path):
    assert main(["convert", PLANT, str(tmp_path / "plant.eq")]) == 0
    capsys.readouterr()
    assert main(["analyse", str(tmp_path / "plant.eq"), "--json"]) == 0
    lost = json.loads(capsys.readouterr().out)["events"]["maintain_flow(lost)"]["probability"]
    assert 1 - lost == pytest.approx(EXPECTED["maintain_flow"]["exact"], abs=1e-9)
