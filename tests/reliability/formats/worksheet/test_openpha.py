import datetime
import json

import pytest

from reliability.errors import InputError
from reliability.formats.worksheet import (
    Ranking,
    Recommendation,
    Safeguard,
    Worksheet,
    read_worksheet,
    write_worksheet,
)
from tests.paths import public

NONE = [{"ID": "empty"}]
CAUSE = {"ID": "c", "Cause": "Outlet shut", "Frequency": "1E-1", "Cause_Hackable": "null"}
CONSEQUENCE = {
    "ID": "q",
    "Consequence": "P &gt; 10 bar",
    "Likelihood_ID_Before_Safeguards": "often",
    "Likelihood_ID": "rare",
    "Likelihood_ID_After_Recommendations": "null",
    "Consequence_Severity_ID_After_Recommendations": None,
    "Pha_Recommendation_IDs": [{"ID": "r"}],
    "Lopa_Recommendation_IDs": NONE,
    "Pha_Comment_IDs": [{"ID": "m"}],
}
GUARDED = {"Safeguard_IDs": [{"ID": "s"}]}
MODES = {
    "CauseConsequence": {
        "Causes": [
            CAUSE | {"Consequences": [CONSEQUENCE | GUARDED | {"Consequence_Severity_ID": "bad"}]},
            {"ID": "empty", "Cause": "", "Consequences": [{"ID": "empty", "Safeguard_IDs": NONE}]},
        ]
    },
    "ConsequenceCause": {
        "Consequences": [CONSEQUENCE | {"Safety_Severity_ID": "bad", "Causes": [CAUSE | GUARDED]}]
    },
}


def study(mode, **changes):
    deviation = {"ID": "d", "Deviation": "Too high", "Guide_Word": "High", "Parameter": "Pressure"}
    node = {"ID": "n", "Node_Description": "Drum", "Intention": "Separate", "Boundary": "To V2"}
    recommendation = {
        "ID": "r",
        "Pha_Recommendation": "Size the PSV",
        "Pha_Recommendation_Responsible_Party": "Ann",
        "Pha_Recommendation_Status": "null",
        "Pha_Recommendation_Due_Date": "2025-03-04",
    }
    whole = {
        "Overview": {"Study_Name": "Gas plant"},
        "Settings": {"Analysis_Mode": mode},
        "Nodes": [node | {"Session_IDs": NONE, "Deviations": [deviation | MODES[mode]]}],
        "Safeguards": [
            {"ID": "s", "Safeguard": "PSV", "Pfd": "1E-2", "Ipl_Tag": "PSV-1"},
            {"ID": "unused", "Safeguard": "Bund"},
        ],
        "Pha_Recommendations": [recommendation],
        "Pha_Comments": [{"ID": "m", "Pha_Comment": "Ask the vendor"}],
        "Risk_Criteria": {
            "Likelihoods": [{"ID": "often", "Code": "3"}, {"ID": "rare", "Code": "0"}],
            "Severities": [{"ID": "bad", "Code": "5"}],
        },
    }
    return json.dumps(whole | changes).encode()


@pytest.mark.parametrize("mode", MODES)
def test_both_modes_give_the_same_worksheet(mode):
    found = read_worksheet(study(mode))
    ((node, deviation),) = found.worksheet.deviations()
    (cause,) = deviation.causes
    (one,) = cause.consequences
    assert (node.name, node.design_intent, node.extra) == (
        "Drum",
        "Separate",
        {"Boundary": "To V2"},
    )
    assert (deviation.guide_word, deviation.text) == ("High", "Too high")
    assert (cause.text, cause.frequency, cause.extra) == ("Outlet shut", 0.1, {})
    assert (one.text, one.safeguards) == ("P > 10 bar", (Safeguard("PSV", 0.01),))
    assert (one.before_safeguards, one.after_safeguards) == (Ranking("", "3"), Ranking("5", "0"))
    assert one.recommendations == (
        Recommendation("Size the PSV", "Ann", datetime.date(2025, 3, 4)),
    )
    assert one.extra == {
        "Pha comment": "Ask the vendor",
        "Safeguard details": "PSV (Ipl tag: PSV-1)",
    }
    assert [(row.outcome, row.text[-4:]) for row in found.rows] == [
        ("imported", " bar"),
        ("skipped", "Bund"),
    ]
    assert read_worksheet(write_worksheet(found.worksheet, "xlsx")).worksheet == found.worksheet


def test_the_empty_study_of_the_program_has_no_nodes():
    found = read_worksheet(public("worksheets/empty-study.opha").read_bytes())
    assert (found.worksheet, found.rows, found.notes) == (Worksheet(), (), ())


def test_a_reference_to_a_missing_record_is_told():
    (note,) = read_worksheet(study("CauseConsequence", Safeguards=[])).notes
    assert "does not hold it" in note.message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"U2FsdGVkX19hYmNk", "encrypted"),
        (bytes(range(256)), "encrypted"),
        (b'{"Settings": {"Encrypt": true}, "Nodes": "U2Fs"}', "encrypted"),
        (b'{"Nodes": [\n{"ID"', r"a\.opha:2:6: The study is damaged"),
        (b'{"Nodes": [{"Deviations": [3]}]}', "not laid out"),
    ],
    ids=range(5),
)
def test_a_study_that_cannot_be_read_is_refused_with_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read_worksheet(data, "a.opha")
