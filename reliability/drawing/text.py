"""Measure, wrap and write text for SVG, without knowing which font the reader has."""

import re
import unicodedata
from html import escape as _escape_markup

__all__ = ["FONT", "clean", "escape", "svg_text", "width", "wrap"]

FONT = "Inter, system-ui, 'Segoe UI', 'Liberation Sans', Arial, 'DejaVu Sans', sans-serif"

# Advances in ems, as Chromium measures Inter.
_ADVANCES = {
    0.18: "’",
    0.21: "'‘",
    0.24: "ijlł",
    0.27: " !,.:;I·Ιι",
    0.33: "|",
    0.36: "()/[\\]frt{}",
    0.39: '"“”',
    0.42: "²³",
    0.45: "-1_°г",
    0.48: "^τз",
    0.51: "*?`s–ζ",
    0.54: "JkxzΞγδεθξςктхьэ",
    0.57: "7LaceuvyŁΓνρГавенпсучя",
    0.6: "25EFghnopqßøΕβηλουχЕбийлор",
    0.63: "#$&034689PRSTXZbdđµ£ΖΡΣΤΧακμπσЗРТУХдц",
    0.66: "+<=>BKY~±×≥≤€ΒΚΥБВКЬЭЯъ",
    0.69: "AVΑΔΛАф",
    0.72: "CDΠφЛПСЧ",
    0.75: "GHNOQUØΗΘΝΟΦΩψДИЙНОЦмы",
    0.78: "ΨФ",
    0.81: "%w…ωЪшю",
    0.84: "Ыж",
    0.87: "mщ",
    0.9: "MΜМ",
    0.93: "@æ",
    0.96: "WŒ→ЖШ",
    0.99: "Æœ—Щ",
    1.02: "Ю",
}
_EMS = {letter: ems for ems, letters in _ADVANCES.items() for letter in letters}
_BOLD = 1.05
# A fallback font may be this much wider than Inter, or give every letter this many ems.
_WIDEST_FONT = 1.3
_MONOSPACE = 0.62

# What XML forbids, and the marks that would turn the text around them back to front.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile(r"(?<=[-_/.,)])|(?=\()")


def clean(text: str) -> str:
    """One line, with a visible mark for each control character."""
    return _UNPRINTABLE.sub("\ufffd", " ".join(text.split()))


def escape(text: str) -> str:
    """Text that is safe in an element or a quoted attribute."""
    return _escape_markup(_UNPRINTABLE.sub("\ufffd", text))


def width(text: str, size: float, bold: bool = False) -> float:
    """The width of a line in Inter, in the unit of `size`."""
    ems = sum([_EMS.get(letter) or _guess(letter) for letter in text])
    return ems * size * (_BOLD if bold else 1)


def wrap(text: str, room: float, size: float, bold: bool = False, most: int = 0) -> list[str]:
    """Break text into lines no wider than `room`. Past `most` lines, it ends in an ellipsis."""
    ems = room / size / (_BOLD if bold else 1)
    lines: list[str] = []
    line, used = "", 0.0
    for word in clean(text).split():
        gap = " "
        for piece, needs in _pieces(word, ems):
            if line and used + len(gap) * _EMS[" "] + needs > ems:
                if len(lines) + 1 == most:
                    while line and width(line + "…", 1) > ems:
                        line = line[:-1]
                    return [*lines, line + "…"]
                lines.append(line)
                line, used = "", 0.0
            if line:
                line, used = line + gap, used + len(gap) * _EMS[" "]
            line, used, gap = line + piece, used + needs, ""
    return [*lines, line] if line else lines


def svg_text(
    text: str, x: float, y: float, room: float, size: float, bold: bool = False, more: str = ""
) -> str:
    """A `<text>` element that no font can make wider than `room`. `more` holds attributes.

    A line that some font could push past its room is held to the width that Inter gives it.
    """
    expected = width(text, size, bold)
    widest = max(expected * _WIDEST_FONT, len(text) * size * _MONOSPACE)
    known = text.isascii() or all(letter in _EMS for letter in text)
    if widest > room or not known:
        more += f' textLength="{min(expected, room):.1f}" lengthAdjust="spacingAndGlyphs"'
    weight = ' font-weight="600"' if bold else ""
    return (
        f'<text x="{x:.7g}" y="{y:.7g}" font-size="{size:g}"{weight} {more.strip()}>'
        f"{escape(text)}</text>"
    )


def _pieces(word: str, ems: float) -> list[tuple[str, float]]:
    """A word whole if it fits on a line, or else cut at punctuation, or else into letters."""
    if (whole := width(word, 1)) <= ems:
        return [(word, whole)]
    parts = (part for part in _BREAKS.split(word) if part)
    pieces = (piece for part in parts for piece in ([part] if width(part, 1) <= ems else part))
    return [(piece, width(piece, 1)) for piece in pieces]


def _guess(letter: str) -> float:
    category = unicodedata.category(letter)
    if category in ("Mn", "Me", "Cf"):
        return 0.0
    if base := _EMS.get(unicodedata.normalize("NFD", letter)[0]):
        return base
    if category == "So":
        return 1.25
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.5 if unicodedata.bidirectional(letter) in ("R", "AL") else 0.66
