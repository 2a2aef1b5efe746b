"""The right side of a cause equation. Stacks are explicit, so depth costs no recursion."""

from dataclasses import dataclass, field

from reliability import limits
from reliability.formats.equations.tokens import Token, UnreadableError, unexpected
from reliability.logic.model import FALSE, TRUE, Formula, Gate, Op, joined

_CONSTANTS = {"true": TRUE, "false": FALSE}


@dataclass(slots=True)
class _Bracket:
    opening: Token
    k: int = 0
    arguments: list[Formula] = field(default_factory=list)
    terms: list[Formula] = field(default_factory=list)
    factors: list[Formula] = field(default_factory=list)

    def end_term(self) -> None:
        self.terms.append(joined(Op.AND, self.factors))
        self.factors = []

    def end_argument(self) -> None:
        self.end_term()
        self.arguments.append(joined(Op.OR, self.terms))
        self.terms = []

    def close(self) -> Formula:
        self.end_argument()
        if self.opening.kind != "call":
            return self.arguments[0]
        op, count = Op(self.opening.text), len(self.arguments)
        if op is Op.NOT and count > 1:
            raise UnreadableError(self.opening, "not takes one input.", "Write not(A + B).")
        if op is Op.XOR and count < 2:
            raise UnreadableError(self.opening, "xor takes two inputs or more.", "Write xor(A, B).")
        if self.k > count:
            raise UnreadableError(
                self.opening,
                f"atleast asks for {self.k} inputs, but has only {count}.",
                "Separate its inputs with commas.",
            )
        return Gate(op, tuple(self.arguments), self.k)


def read_formula(tokens: list[Token], i: int) -> Formula:
    """The formula from token `i` to the end of the line."""
    stack = [_Bracket(tokens[i - 1])]
    while True:
        i = _read_operand(tokens, i, stack)
        while tokens[i].kind == ")":
            if len(stack) == 1:
                raise UnreadableError(tokens[i], "This bracket was never opened.", "Remove it.")
            inner = stack.pop().close()
            stack[-1].factors.append(inner)
            i += 1
        kind = tokens[i].kind
        if kind == "+":
            stack[-1].end_term()
        elif kind == "," and stack[-1].opening.kind == "call":
            stack[-1].end_argument()
        elif kind == "end":
            if len(stack) > 1:
                raise UnreadableError(
                    stack[-1].opening, "This bracket is never closed.", "Add “)” where it ends."
                )
            return stack[0].close()
        elif kind != "*":
            raise unexpected(tokens, i, "+ or *")
        i += 1


def _read_operand(tokens: list[Token], i: int, stack: list[_Bracket]) -> int:
    """Open any brackets, take one event, and return the position after it."""
    while (token := tokens[i]).kind != "name":
        if token.kind not in ("(", "call"):
            raise unexpected(tokens, i, "an event")
        if token.text in _CONSTANTS:
            if tokens[i + 1].kind != ")":
                raise unexpected(tokens, i + 1, "“)”")
            stack[-1].factors.append(_CONSTANTS[token.text])
            return i + 2
        if len(stack) > limits.NESTED_BRACKETS:
            raise UnreadableError(
                token,
                f"Brackets are nested more than {limits.NESTED_BRACKETS} deep.",
                "Give an inner part a name and an equation of its own.",
            )
        stack.append(_Bracket(token))
        i += 1
        if token.text == "atleast":
            count = tokens[i].text
            whole = count.isdecimal() and len(count) < 10 and int(count) > 0
            if not whole or tokens[i + 1].kind != ",":
                raise UnreadableError(
                    token,
                    "atleast starts with a whole number, 1 or more.",
                    "Write atleast(2, A, B, C).",
                )
            stack[-1].k = int(count)
            i += 2
    stack[-1].factors.append(token.text)
    return i + 1
