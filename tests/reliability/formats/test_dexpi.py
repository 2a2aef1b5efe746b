import pytest

from hazop.config.commands.inputs import open_files
from hazop.config.commands.plants import read_plant_files
from reliability.drawing import Notes, build_tree, to_svg
from reliability.errors import InputError
from reliability.formats.dexpi import read_dexpi
from reliability.formats.documents import Source
from reliability.formats.equations import read_equations
from reliability.plant import draft, read_plant, write_draft
from tests.paths import public

CAD = """<PlantModel>
<ShapeCatalogue><Equipment ID="symbol" ComponentClass="Tank"/></ShapeCatalogue>
<Equipment ID="a" TagName="T-1"/>
<Equipment ID="b" TagName="P (east)" ComponentClass="Centrifugal Pump"/>
<Equipment ID="c" TagName="Z-9" ComponentClass="Prilling Head"/>
<Equipment ID="d"/>
<PipingNetworkSystem TagName="100">
  <PipingNetworkSegment ID="s1">
    <PipingComponent TagName="V-1" ComponentClass="Gate Valve"/><PipingComponent/>
    <Connection FromID="a" ToID="b"/>
  </PipingNetworkSegment>
  <PipingNetworkSegment ID="s2"><Connection FromID="b" ToID="s3"/></PipingNetworkSegment>
  <PipingNetworkSegment ID="s3"><Connection ToID="lost"/></PipingNetworkSegment>
</PipingNetworkSystem>
<PipingNetworkSystem><PipingNetworkSegment/></PipingNetworkSystem>
</PlantModel>"""

ALARM = """<PlantModel>
<Equipment ID="a" TagName="T1" ComponentClass="Tank"><Nozzle ID="n"/></Equipment>
<ProcessInstrumentationFunction ID="f" TagName="LIAH-7">
  <ProcessSignalGeneratingFunction ID="g"><Association Type="is located in" ItemID="n"/>
  </ProcessSignalGeneratingFunction>
</ProcessInstrumentationFunction></PlantModel>"""


def test_an_export_without_nozzles_or_classes_gives_every_line_and_item_its_deviations():
    imported = read_dexpi(CAD.encode(), "cad.xml")
    data = Source(imported.text).data
    assert data["lines"]["L100"] == {
        "from": "T-1",
        "to": "P east",
        "items": {"V-1": "valve", "X2": "unknown fitting"},
    }
    assert len(data["lines"]) == 3
    events = {each.event for each in draft(read_plant(imported.text)).proposals}
    assert {f"{line}({code})" for line in data["lines"] for code in (11, 12, 13, 16)} <= events
    tags = "T-1", "P east", "Z-9", "X1"
    assert {f"{tag}({code})" for tag in tags for code in (22, 23, 32, 33)} <= events
    assert {"T-1(42)", "T-1(43)"} <= events
    assert [note.place.line for note in imported.notes] == [3, 5, 6, 9, 13]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_alarm_guards_the_tank_on_whose_nozzle_it_stands(encoding, tmp_path):
    (file := tmp_path / "pid.xml").write_text(ALARM, encoding)
    drafted, _ = read_plant_files(open_files([str(file)]))
    assert "T1(43) = T1(overfilled) * LAH7(FD)" in write_draft(drafted.draft)


@pytest.mark.parametrize(
    ("text", "said"),
    [("<Model/>", "DEXPI 2.0"), ("<PlantModel/>", "no equipment"), ("<PlantModel>", "well-formed")],
)
def test_what_cannot_be_read_is_refused_by_name(text, said):
    with pytest.raises(InputError, match=said):
        read_dexpi(text.encode())


def test_items_keep_their_places_and_never_share_one():
    tank = '<Equipment TagName="T{}"><Position><Location X="{}" Y="{}"/></Position></Equipment>'
    places = [(0, 0), (0.3, 0.2), (0.3, 0.2), ("nan", 1)]
    tanks = "".join(tank.format(i, *place) for i, place in enumerate(places))
    text = read_dexpi(f"<PlantModel>{tanks}</PlantModel>".encode()).text
    first, second, third = (tuple(map(int, at)) for at in Source(text).data["layout"].values())
    assert first[0] < second[0] and first[1] > second[1] and second != third


def test_the_reference_drawing_gives_a_tree_for_overpressure_of_its_tank():
    imported = read_dexpi((public("pid") / "dexpi-c01.xml").read_bytes())
    assert list(imported.counts.values()) == [5, 19, 23, 11, 4]
    assert imported.text.count("relief valve") == 1
    study = read_equations([("draft", write_draft(draft(read_plant(imported.text))))])
    assert {each.kind for each in study.problems if each.severity == "error"} <= {"no-value"}
    assert "T4750(fire)" in to_svg(build_tree(study.model, "T4750(33)", Notes()))
