"""The parser of expressions. It knows a short list of operators, and runs nothing.

>>> parse("-x ^ 2").parts[0].kind
'pow'
"""

import re
from typing import NamedTuple

from reliability import limits
from reliability.errors import ReliabilityError

_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[^\W\d]\w*(?:\.\w+)?)
    |(?P<text>"[^"]*"|'[^']*')
    |(?P<sign>\*\*|[<>=!]=|&&|\|\||[-+*/^<>=(),≤≥≠])
    |(?P<other>\S)""",
    re.VERBOSE,
)
# What word processors put in. Each is one character, so that columns stay as they are.
_PLAIN = str.maketrans("−–—‑×·÷“”‘’", "----**/\"\"''")
_SPELLINGS = {"**": "^", "&&": "and", "||": "or", "=": "==", "≤": "<=", "≥": ">=", "≠": "!="}
WORDS = ("and", "or", "not", "if", "else")
_NOT, _COMPARISON, _SIGN = 4, 5, 8
_BINARY = {
    "or": (2, "or"),
    "and": (3, "and"),
    **{sign: (_COMPARISON, sign) for sign in ("<", "<=", ">", ">=", "==", "!=")},
    "+": (6, "add"),
    "-": (6, "sub"),
    "*": (7, "mul"),
    "/": (7, "div"),
    "^": (9, "pow"),
}


class Node(NamedTuple):
    """`kind` is number, name, text, call or an operator. `at` counts from 0 in the expression."""

    kind: str
    text: str
    at: int
    parts: tuple["Node", ...] = ()


class ExpressionError(ReliabilityError):
    def __init__(self, message: str, node: Node | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.node, self.hint = node, hint


def parse(text: str) -> Node:
    if len(text) > limits.EXPRESSION_CHARACTERS:
        message = f"An expression has at most {limits.EXPRESSION_CHARACTERS:,} characters."
        raise ExpressionError(message, hint="Give its parts names under definitions.")
    parser = _Parser(text)
    node = parser.expression(0)
    if parser.next.kind != "end":
        raise parser.unexpected("an operator")
    return node


def _token(found: re.Match[str]) -> Node:
    kind, text = str(found.lastgroup), found[0]
    if kind == "sign" or text.lower() in WORDS:
        kind = _SPELLINGS.get(text, text.lower())
    return Node(kind, text, found.start())


class _Parser:
    def __init__(self, text: str) -> None:
        tokens = map(_token, _TOKEN.finditer(text.translate(_PLAIN)))
        self._tokens = iter([*tokens, Node("end", "", len(text))])
        self.next = next(self._tokens)
        self._depth = 0

    def expression(self, floor: int) -> Node:
        """As much as binds more tightly than `floor`."""
        left, compared = self._operand(), None
        while self.next.kind in _BINARY and _BINARY[self.next.kind][0] > floor:
            sign = self._take()
            power, kind = _BINARY[sign.kind]
            right = self.expression(power - (kind == "pow"))
            if power == _COMPARISON and compared:  # 4 < h < 10
                link = sign._replace(kind=kind, parts=(compared, right))
                left = sign._replace(kind="and", parts=(left, link))
            else:
                left = sign._replace(kind=kind, parts=(left, right))
            compared = right if power == _COMPARISON else None
        if self.next.kind == "if" and not floor:
            word, condition = self._take(), self.expression(1)
            self._expect("else")
            return word._replace(kind="call", parts=(condition, left, self.expression(0)))
        return left

    def unexpected(self, wanted: str) -> ExpressionError:
        if self.next.kind != "end":
            return ExpressionError(f"“{self.next.text}” stands where {wanted} should.", self.next)
        hint = "Within { }, put quotes around an expression that has a comma."
        return ExpressionError(f"The expression ends where {wanted} should follow.", None, hint)

    def _operand(self) -> Node:
        if self.next.kind not in ("number", "text", "name", "if", "(", "-", "+", "not"):
            raise self.unexpected("a number or a name")
        token = self._take()
        if token.kind == "(":
            return self._bracketed(token, lists=False)[0]
        if token.kind == "+":
            return self.expression(_SIGN)
        if token.kind == "-":
            return token._replace(kind="neg", parts=(self.expression(_SIGN),))
        if token.kind == "not":
            return token._replace(parts=(self.expression(_NOT),))
        if token.kind == "if" or (token.kind == "name" and self.next.kind == "("):
            self._expect("(")
            return token._replace(kind="call", parts=self._bracketed(token, lists=True))
        return token

    def _bracketed(self, opening: Node, lists: bool) -> tuple[Node, ...]:
        self._depth += 1
        if self._depth > limits.NESTED_BRACKETS:
            raise ExpressionError(f"Brackets nest at most {limits.NESTED_BRACKETS} deep.", opening)
        parts = [self.expression(0)]
        while lists and self.next.kind == ",":
            self._take()
            parts.append(self.expression(0))
        self._expect(")")
        self._depth -= 1
        return tuple(parts)

    def _expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected(f"“{kind}”")
        self._take()

    def _take(self) -> Node:
        token, self.next = self.next, next(self._tokens)
        return token
