"""Tell that equations are past a limit, in a small part of the time that reading them takes."""

import re
from collections.abc import Sequence

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.equations.tokens import CALL, NAME, NUMBER, QUOTED
from reliability.logic.names import name_key, plain

# The names of a cause equation, or the left side of a value line. Other lines are not counted.
_EQUATION = re.compile(rf'(?m)^ *+(?!{CALL}|\d)({NAME}|{QUOTED}) *+= *+((?:[^\W\d]|["(]).*)?')
_NAMES = re.compile(rf"{CALL}|{NUMBER}|({NAME}|{QUOTED})|#.*")


def too_many(what: str, place: Place) -> InputError:
    message = f"The study has more than {limits.EVENTS:,} {what}."
    return InputError(Problem("too-large", message, place))


def check_sizes(sources: Sequence[tuple[str, str]]) -> None:
    """Raise `InputError` for text that is surely too large. The reader makes the exact count."""
    for file, text in sources:
        if len(text) > limits.FILE_BYTES:
            message = f"The text is larger than {limits.FILE_BYTES // 10**6} MB."
            raise InputError(Problem("too-large", message, Place(file)))
    if sum(text.count(sign) for _, text in sources for sign in "\n=+*,") < limits.EVENTS:
        return
    keys: set[str] = set()
    spellings: set[str] = set()  # whose keys are found only when they could pass the limit
    for file, text in sources:
        text = text if text.isascii() and "\t" not in text else plain(text)
        for line in _EQUATION.finditer(text):
            name, causes = line.groups()
            spellings.add(name)
            if causes and len(causes) < limits.LINE_PARTS:
                spellings.update(_NAMES.findall(causes))
            if len(keys) + len(spellings) > limits.EVENTS:
                keys.update(map(_key, filter(None, spellings)))
                spellings.clear()
            if len(keys) > limits.EVENTS:
                raise too_many("events", Place(file, text.count("\n", 0, line.start()) + 1))


def _key(written: str) -> str:
    return name_key(written[1:-1].replace('""', '"') if written[0] == '"' else written)
