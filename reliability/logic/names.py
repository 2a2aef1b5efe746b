"""What makes two spellings the same name."""

import unicodedata

# One character for one, so that columns stay true.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("‐‑‒–—―−﹣－", "-")
    | dict.fromkeys("×∗·⋅✕＊", "*")
    | dict.fromkeys("\t\f\v\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", " ")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict(zip("（）＋＝，", "()+=,", strict=True))
)


def plain(text: str) -> str:
    """Undo what word processors do to dashes, signs, quotes and spaces."""
    return text.translate(_TYPOGRAPHY)


def name_key(name: str) -> str:
    """Case and spacing do not tell names apart.

    >>> name_key("Gen 1 (Volt Dip)") == name_key("GEN1(volt dip)")
    True
    """
    if not name.isascii():
        name = unicodedata.normalize("NFC", plain(name))
    return "".join(name.casefold().split())
