"""The one place where bytes become text."""

import codecs
import re

from reliability import limits
from reliability.errors import InputError, Place, Problem

__all__ = ["check_size", "decode"]

# The mark of UTF-32-LE begins with that of UTF-16-LE, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_BINARY_KINDS = {
    b"PK\x03\x04": "a workbook, a Word document or another zip archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich text document",
}
_DOUBLED_RETURN = re.compile("(?<!\r)\r{2,}+\n")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
# A run of stray bytes, or the pairs that Shift JIS has for kana.
_OTHER_ALPHABET = re.compile("[\udc80-\udcff]{4,}|(?:[\udc82\udc83].){3,}")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_NOT_IN_1252 = b"\x81\x8d\x8f\x90\x9d"
_SAVE_AGAIN = "Save it as plain text in UTF-8."


def check_size(size: int, file: str = "") -> None:
    """Refuse a file of more bytes than the limit."""
    if size > limits.FILE_BYTES:
        message = f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB."
        raise InputError(Problem("too-large", message, Place(file), "Split it into smaller files."))


def decode(data: bytes, file: str = "") -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252. Every line end becomes a line feed.

    >>> decode("20 °C\\r\\n".encode("cp1252"))
    '20 °C\\n'
    """
    check_size(len(data), file)
    for start, kind in _BINARY_KINDS.items():
        if data.startswith(start):
            raise _refusal(f"This is {kind}, not plain text.", file)
    text = _characters(data, file)
    # Files that were joined keep their marks, and DOS programs end a file with Ctrl-Z.
    text = _with_line_feeds(text).replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text:
        raise _refusal("This is binary data, not text.", file, text[: text.index("\x00")])
    if len(_CONTROL.findall(text, 0, 4096)) > max(8, min(len(text), 4096) // 20):
        raise _refusal("This is binary data, not text.", file)
    return text


def _with_line_feeds(text: str) -> str:
    if "\r\r\n" in text:
        text = _DOUBLED_RETURN.sub("\n", text)
    for end in ("\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(end, "\n")
    return text


def _characters(data: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if not encoding:
            return _legacy(data, file)
        before = data[: error.start].decode(encoding, "replace")
        message = f"The file begins as {encoding.upper()} text, but is damaged here."
        raise _refusal(message, file, before) from None


def _unmarked(data: bytes) -> str:
    """Tell UTF-16 and UTF-32 by where the zero bytes of ordinary letters fall."""
    head = data[:4096]
    zeros = [head[at::4].count(0) / max(1, len(head[at::4])) for at in range(4)]
    if zeros[3] == 1 and zeros[2] > 0.8 and zeros[0] < 0.2:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.8 and zeros[3] < 0.2:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if odd > 0.2 and odd > 2 * even:
        return "utf-16-le"
    return "utf-16-be" if even > 0.2 and even > 2 * odd else ""


def _legacy(data: bytes, file: str) -> str:
    if b"\x00" in data.rstrip(b"\x00"):
        raise _refusal("This is binary data, not text.", file)
    unknown = "The text is neither Unicode nor Windows-1252, so its letters are unknown."
    clean = data.decode("utf-8", "ignore")
    stray, sound = (
        len(data) - len(clean.encode()),
        len(clean) - len(clean.encode("ascii", "ignore")),
    )
    del clean
    # Mostly sound UTF-8 means that a few lines were added in an older editor.
    is_mixed = sound >= stray
    if not is_mixed and (gaps := [data.index(byte) for byte in _NOT_IN_1252 if byte in data]):
        raise _refusal(unknown, file, data[: min(gaps)].decode("cp1252"))
    # Western words have single accented letters; whole words of them are another alphabet.
    mixed = data.decode("utf-8", "surrogateescape")
    for run in _OTHER_ALPHABET.finditer(mixed):
        if len(set(run[0])) > 3:
            raise _refusal(unknown, file, mixed[: run.start()])
    text = mixed.translate(_WINDOWS_1252) if is_mixed else data.decode("cp1252")
    if "\ufffd" in text:
        raise _refusal(unknown, file, text[: text.index("\ufffd")])
    return text


def _refusal(message: str, file: str, before: str = "") -> InputError:
    before = _with_line_feeds(before.lstrip("\ufeff"))
    place = Place(file, before.count("\n") + 1, len(before) - before.rfind("\n"))
    return InputError(Problem("encoding", message, place, _SAVE_AGAIN))
