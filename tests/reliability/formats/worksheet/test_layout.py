import json
from dataclasses import replace

import pytest

from reliability.errors import InputError
from reliability.formats.tables import read_tables
from reliability.formats.worksheet import Layout, find_layouts, layout_at, read_worksheet
from tests.workbooks import xlsx


def fields(text, merged=()):
    (layout,) = find_layouts(read_tables(xlsx(text, merged)))
    assert layout.use
    return [name or "-" for name in layout.fields]


HEADINGS = {
    "node": "Node|HAZOPNode|NODE NO.|Knoten",
    "reference": "Ref.|No.|#|Item",
    "guide_word": "Guideword|Guide Word|GUIDE-WORD|Leitwort",
    "parameter": "Parameter|Process parameter|Element",
    "deviation": "Deviation|Effect|Abweichung",
    "cause": "Cause|Causes|Cause(s)|Possible Cause|Threats|Mögliche Ursachen|Potential¶causes",
    "consequence": "Consequence|Consequence(s)|Consequences / hazards|Auswirkung",
    "safeguards": "Safeguard(s)|Protective Systems|Barriers|Existing controls|Schutzmaßnahmen",
    "severity_after_safeguards": "S|Severity|Severity (1-5)",
    "likelihood_after_safeguards": "L|F|Probability|Likelihood",
    "-": "RR|Comments|Frequency of presence",
    "recommendations": "Action(s)|Recommendation(s)|Actions required|Empfehlung",
    "owner": "Action on|Responsibility|Action by|Verantwortlich",
    "due_date": "Due date|Target date|Termin",
    "status": "Status",
}


@pytest.mark.parametrize("turn", range(7))
def test_the_headings_of_real_sheets_are_known(turn):
    spellings = [words.split("|") for words in HEADINGS.values()]
    assert fields("|".join(words[turn % len(words)] for words in spellings)) == list(HEADINGS)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Guide word / Deviation|Cause|Proposed safeguards", "deviation cause recommendations"),
        ("Node|Description|Cause|Remarks / actions", "node deviation cause recommendations"),
        ("Node description|Deviation|Cause", "node deviation cause"),
        ("Deviation|Cause|Effect", "deviation cause consequence"),
        ("Guide word|Cause|Effect", "guide_word cause consequence"),
        ("Guide word|Effect|Cause|Consequence", "guide_word deviation cause consequence"),
        ("Guide word|Effect|Cause", "guide_word deviation cause"),
        ("Deviation|Cause|Effect|Consequence", "deviation cause - consequence"),
    ],
)
def test_a_vague_heading_such_as_effect_is_settled_by_its_neighbours(header, expected):
    assert fields(header) == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S|L|Safeguards|S|L|Actions|S|L", "s0 l0 - s1 l1 - s2 l2"),
        ("Safeguards|S|L|RR|Actions|S|L|RR", "- s1 l1 - - s2 l2 -"),
        ("S|L|Safeguards|Actions|S|L", "s0 l0 - - s1 l1"),
        ("Safeguards|Initial severity|Likelihood after actions|Residual L", "- s0 l2 l1"),
        ("Safeguards|Consequence|Likelihood\n|||PSV|4|2", "- s1 l1"),
    ],
)
def test_a_ranking_gets_its_stage_from_its_words_or_its_place(text, expected):
    stages = {"before_safeguards": "0", "after_safeguards": "1", "after_actions": "2"}
    found = fields("Deviation|Cause|Consequence|" + text)[3:]
    short = [name[0] + stages[rest] if (rest := name.partition("_")[2]) else "-" for name in found]
    assert short == expected.split()


def test_frequency_is_a_rate_or_a_ranking_by_its_cells():
    assert fields("Deviation|Cause|Frequency\nHot|Fire|1E-2")[2] == "frequency_per_year"
    assert fields("Deviation|Cause|Frequency\nHot|Fire|3")[2].startswith("likelihood")


@pytest.mark.parametrize("merged", [(), ("A2:A3", "B2:B3", "C2:C3", "D2:E2", "F2:F3", "G2:H2")])
def test_a_header_of_two_rows_ranks_by_its_groups(merged):
    text = """
        Study of the tank farm
        Deviation | Cause | Consequence | After actions |   | Safeguards | Before safeguards |
                  |       |             | S             | L |            | S                 | L
    """
    assert fields(text, merged)[3:] == [
        "severity_after_actions",
        "likelihood_after_actions",
        "safeguards",
        "severity_before_safeguards",
        "likelihood_before_safeguards",
    ]


def test_each_sheet_has_its_own_layout_and_those_that_are_no_worksheet_say_why():
    data = xlsx(
        {
            "Empty": [],
            "Team": "Name|Role\nAnn|Chair",
            "Feed": "Title\n\nDeviation|Cause|Consequence\nNo flow|Pump stops|Dry run",
            "Tank": "Effect|Threats|Guide word\nSpill|Valve open|More",
            "Actions": "Deviation|Cause|Action\nNo flow|Pump stops|Add alarm",
            "Old": "Deviation|Cause|Consequence",
        },
        hidden=["Old"],
    )
    layouts = find_layouts(read_tables(data))
    assert [(one.header_rows, one.use) for one in layouts[2:4]] == [((3,), True), ((1,), True)]
    assert all(one.reason and not one.use for one in layouts[:2] + layouts[4:])
    assert layouts[2].samples == ("No flow", "Pump stops", "Dry run")
    assert [Layout.from_json(json.loads(json.dumps(one.as_json()))) for one in layouts] == layouts


def test_a_user_can_map_a_sheet_in_words_that_are_not_known():
    data = xlsx("Analiza|x|y\nOdchylenie|Przyczyna|Uwagi\nBrak|Pompa|Pilne")
    with pytest.raises(InputError, match="No sheet holds a worksheet"):
        read_worksheet(data)
    layout = replace(layout_at(read_tables(data)[0], [2]), fields=("deviation", "cause", ""))
    (cause,) = read_worksheet(data, "", [layout]).worksheet.nodes[0].deviations[0].causes
    assert (cause.text, cause.extra) == ("Pompa", {"Uwagi": "Pilne"})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fields": ["cause", "cause"]}, "Several columns"),
        ({"fields": ["cause", "colour"]}, "no field"),
        ({"fields": []}, "No column"),
        ({"header_rows": [9]}, "no row 9"),
        ({"header_rows": None}, "A layout needs"),
        ({"sheet": "Other"}, "no sheet"),
    ],
)
def test_a_wrong_layout_is_refused_with_its_cause(change, words):
    data = xlsx("Deviation|Cause\nHot|Fire")
    layout = find_layouts(read_tables(data))[0].as_json() | change
    with pytest.raises(InputError, match=words):
        read_worksheet(data, "", [Layout.from_json(layout)])
