import json

import pytest

from hazop.config.cli import main
from tests.paths import CASES

EXPECTED = json.loads((CASES / "expected.json").read_text())


def test_a_network_gives_its_loads_and_what_is_perfect(capsys):
    assert main(["analyse", str(CASES / "bridge.yaml"), "--json", "--cut-sets", "9"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["loads"] == {"Out": pytest.approx(EXPECTED["bridge.yaml"]["Out"], rel=1e-9)}
    assert result["perfect"] == ["In", "A", "B", "Out"]
    assert result["events"]["Out(loss)"]["cut_sets"]["by_order"] == {"2": 2, "3": 2}


def test_top_may_name_a_load(capsys):
    assert main(["analyse", str(CASES / "ring.yaml"), "--json", "--top", "b2"]) == 0
    assert list(json.loads(capsys.readouterr().out)["loads"]) == ["B2"]


def test_a_missing_set_is_bad_input_at_its_place(capsys, tmp_path):
    file = tmp_path / "bridge.yaml"
    file.write_text((CASES / "bridge.yaml").read_text().replace("0.1", "Pump", 1))
    assert main(["analyse", str(file)]) == 1
    assert capsys.readouterr().err.startswith(f"{file}:9:33: “Pump” is neither")


def test_a_network_converts_to_open_psa_with_the_same_figures(capsys, tmp_path):
    assert main(["convert", str(CASES / "ring.yaml"), str(tmp_path / "ring.xml")]) == 0
    assert main(["analyse", str(tmp_path / "ring.xml"), "--json"]) == 0
    figures = [e["probability"] for e in json.loads(capsys.readouterr().out)["events"].values()]
    assert pytest.approx(EXPECTED["ring.yaml"]["B3"]["loss"], rel=1e-9) in figures
