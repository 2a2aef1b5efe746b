"""Cut one line into names and signs."""

import re
from dataclasses import dataclass
from itertools import islice

from reliability.errors import ReliabilityError
from reliability.logic.names import plain

# Letters, digits, the combining marks that \w leaves out, and harmless punctuation.
_LETTER = r"\w\u0300-\u036f\u0900-\u0eff./'&%°:"
_TAG = rf"\w[{_LETTER}]*+(?:(?:-| ++)[{_LETTER}]++)*+"
_CODE = rf" *+\( *+[+-]? *+[{_LETTER}][{_LETTER} -]*+\)"
CALL = r"(?i:at[ ]?least|not|xor|true|false)[ ]*+\("
NUMBER = rf"(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?%?(?![ ]*+[({_LETTER}]|-\w)"
NAME = rf"(?-x:{_TAG}(?:{_CODE})?)"
QUOTED = r'"(?:[^"\n]|"")*+"'
_TOKEN = re.compile(
    rf"""(?P<sign>[+*=(),])
    |(?P<call>{CALL})
    |(?P<number>{NUMBER})
    |(?P<name>{NAME})
    |(?P<dash>-++>?|[→⟶➔\uf0e0])
    |(?P<quoted>{QUOTED})
    |(?P<comment>\#.*)
    |(?P<other>\S)""",
    re.VERBOSE | re.DOTALL,
)
_DOUBLED_QUOTE = re.compile(r'(["“”„])["“”„]')


@dataclass(slots=True)
class Token:
    """`kind` is name, number, call, dash, comment, other, end, or else the sign itself."""

    kind: str
    text: str
    start: int
    end: int


class UnreadableError(ReliabilityError):
    """A fault in one line. It never leaves this package: it becomes a Problem."""

    def __init__(self, token: Token, message: str, hint: str = "", kind: str = "syntax") -> None:
        super().__init__(message)
        self.token, self.message, self.hint, self.kind = token, message, hint, kind


def tokenise(text: str, start: int = 0) -> tuple[list[Token], Token | None]:
    """The tokens of a line, closed by an "end" token, and its comment."""
    tokens = []
    comment = None
    for match in _TOKEN.finditer(
        text if text.isascii() and "\t" not in text else plain(text), start
    ):
        kind, word = match.lastgroup or "", match[0]
        left, right = match.span()
        if kind == "sign":
            kind = word
        elif kind == "name":
            if "  " in word:
                word = " ".join(word.split())
        elif kind == "quoted":
            inside = unquoted(text[left:right])
            kind, word = ("name", inside) if plain(inside).strip() else ("other", word)
        elif kind == "call":
            word = word[:-1].replace(" ", "").lower()
        elif kind == "comment":
            comment = Token(kind, text[left + 1 :], left, right)
            break
        tokens.append(Token(kind, word, left, right))
    # A full stop or a semicolon may close an equation, as it does in print.
    if len(tokens) > 1 and tokens[-1].kind == "other" and tokens[-1].text in ".;":
        tokens.pop()
    end = tokens[-1].end if tokens else start
    tokens.append(Token("end", "", end, end))
    return tokens, comment


def has_more_tokens(text: str, count: int) -> bool:
    return len(text) > count and any(islice(_TOKEN.finditer(plain(text)), count, None))


def unquoted(text: str) -> str:
    return " ".join(_DOUBLED_QUOTE.sub(r"\1", text[1:-1]).split())


def brief(text: str) -> str:
    """A user's text, cut to a length that suits a message."""
    return text if len(text) <= 80 else f"{text[:79]}…"


def unexpected(tokens: list[Token], i: int, wanted: str) -> UnreadableError:
    """The error for a token that cannot stand where it does."""
    token = tokens[i]
    if token.kind == "other":
        if token.text.startswith('"'):
            return UnreadableError(token, "These quotes are not closed, or hold no name.")
        shown = f"“{token.text}”" if token.text.isprintable() else f"U+{ord(token.text):04X}"
        return UnreadableError(
            token,
            f"The sign {shown} cannot stand here.",
            'Write + for OR and * for AND. Put a name that holds other signs in "quotes".',
        )
    if token.kind == "end":
        last = tokens[i - 1] if i else token
        return UnreadableError(
            last, f"The line ends where {wanted} should follow.", "An equation stays on one line."
        )
    if token.kind == "(" and i and tokens[i - 1].kind in ("name", "number"):
        return UnreadableError(
            token,
            f"The bracket after {brief(tokens[i - 1].text)} does not hold a code.",
            "Close the code, as in V1(0), or put + or * before the bracket. "
            "The functions are atleast, not and xor.",
        )
    if token.kind == "=" and any(other.kind in ("=", "dash") for other in tokens[:i]):
        return UnreadableError(
            token, "The equation has a second “=”.", "Did you mean +? Write one equation a line."
        )
    hints = {
        "number": "A value stands alone, as in V1(0) = 0.01. Give it a name to use it as a cause.",
        "dash": "A dash with a space beside it means “causes”. Write a hyphen without spaces.",
        "name": 'Write + for OR and * for AND. Put a name that goes on after its code in "quotes".',
        ",": "Write + for OR and * for AND. Commas belong inside atleast and xor.",
    }
    return UnreadableError(
        token, f"Expected {wanted}, but found “{brief(token.text)}”.", hints.get(token.kind, "")
    )


def read_names(tokens: list[Token], i: int, separator: str) -> tuple[str, ...]:
    """One name or more, from token `i` to the end of the line."""
    names = []
    while True:
        if tokens[i].kind != "name":
            raise unexpected(tokens, i, "an event")
        names.append(tokens[i].text)
        if tokens[i + 1].kind == "end":
            return tuple(names)
        if tokens[i + 1].kind != separator:
            raise unexpected(tokens, i + 1, f"“{separator}”")
        i += 2
