import random

import pytest

from reliability import limits
from reliability.errors import InputError
from reliability.formats.text import decode

TEXT = "Kühler – 20 °C „Fluß“\nL1(11) = A × B\n"
WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", *WIDE])
def test_every_encoding_and_line_end_gives_the_same_text(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", WIDE)
def test_other_alphabets_are_read_in_unicode(encoding):
    assert decode("Насос = Клапан + 一阀\n".encode(encoding)) == "Насос = Клапан + 一阀\n"


def test_a_line_added_in_an_older_editor_does_not_spoil_the_rest():
    assert decode(TEXT.encode() + "Rührer".encode("cp1252")) == TEXT + "Rührer"


def test_an_empty_file_and_the_end_mark_of_dos_are_no_text():
    assert decode(b"") == decode(b"\x1a") == ""


@pytest.mark.parametrize(
    ("data", "words", "line"),
    [
        (b"%PDF-1.7\n", "a PDF", 1),
        (b"PK\x03\x04abc", "zip archive", 1),
        (random.Random(1).randbytes(2000), "binary", 1),
        (b"A = B\nC = \x00D and some more text\n", "binary", 2),
        ("A = B\nНасос = C".encode("cp1251"), "neither Unicode nor", 2),
        ("A = ザコセ".encode("cp932"), "neither Unicode nor", 1),
        ("A\nB\nC".encode("utf-16")[:-1], "damaged", 3),
    ],
)
def test_what_is_not_text_is_refused_with_its_cause(data, words, line):
    with pytest.raises(InputError, match=words) as caught:
        decode(data, "study.eq")
    place = caught.value.problems[0].place
    assert (place.file, place.line) == ("study.eq", line)


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(InputError, match="limit of 50 MB"):
        decode(b"a" * (limits.FILE_BYTES + 1))
