import pytest

from hazop.systems.diagram import Refusal
from hazop.systems.diagram.editing import Diagram
from reliability.mfm import read_flow_model
from tests.paths import CASES

TEXT = (CASES / "recirculation.yaml").read_text()


def after(text, verb, id=None, **more):
    return Diagram("mfm", text).act({"verb": verb, "id": id, **more})[0]


def test_a_model_is_drawn_from_nothing():
    text = after("kind: mfm\n", "add", symbol="network")
    for symbol in "source", "transport", "sink", "goal":
        text = after(text, "add", "network1", symbol=symbol)
    text = after(text, "connect", "source1", to="transport1", symbol="flow")
    text = after(text, "connect", "transport1", to="sink1", symbol="flow")
    text = after(text, "connect", "goal1", to="network1", symbol="achieve")
    text = after(text, "change", "goal1", key="manager", value="0.9")
    model = read_flow_model(after(text, "change", "goal1.manager", key="manager", value="0.8"))
    assert not model.source.problems
    assert model.items["goal1"].rests_on == ("network1", "goal1.manager")
    assert model.items["goal1"].entry.manager == 0.8


@pytest.mark.parametrize(
    ("symbol", "start", "end", "words"),
    [
        ("flow", "sea", "channel", "Put a transport or a barrier"),
        ("flow", "sea", "pump", "stays in its network"),
        ("flow", "sea", "screen", "joined already"),
        ("flow", "cool_pump", "pump", "two functions"),
        ("condition", "cool_pump", "M1", "a goal to a function"),
        ("achieve", "cool_pump", "power_pump", "by a network"),
    ],
)
def test_an_illegal_connection_is_explained(symbol, start, end, words):
    with pytest.raises(Refusal, match=words):
        after(TEXT, "connect", start, to=end, symbol=symbol)


def test_mentions_follow_a_rename_and_a_removal():
    text = TEXT
    for name in "cool_pump", "train_a", "fork":
        text = after(text, "rename", name, value=f"new {name}")
    text = after(text, "connect", "keep_intake_open", to="V1", symbol="condition")
    for name in "train_b", "V3", "power_pump", "maintain_flow.manager":
        text = after(text, "remove", name)
    model = read_flow_model(text)
    assert model.items["pump"].rests_on == ("new cool_pump",)
    assert model.items["V1"].rests_on == ("keep_intake_open",)
    assert model.items["supply_cooling_water"].supports == ("new train_a",)
    assert model.items["new fork"].downstream == ["V2"]
    assert model.items["maintain_flow"].supports == ("M1",)


def test_ends_stand_above_their_means():
    places = Diagram("mfm", TEXT).places
    heights = [places[name][1] for name in ("pump", "grid", "converter_cooler", "pump_a", "sea")]
    assert heights == sorted(set(heights))
    assert len(set(places.values())) == len(places)
