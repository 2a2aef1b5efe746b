"""A study's own library of drafting rules. It starts as a copy of the standard one."""

from functools import lru_cache
from typing import TYPE_CHECKING

from hazop.systems.notations import Data, Given, Notation
from reliability.errors import Problem
from reliability.formats.figures import counted
from reliability.plant import Library, read_rules, standard_rules, standard_text

if TYPE_CHECKING:
    from hazop.jobs.child import Bench


@lru_cache(maxsize=8)
def library_of(text: str) -> Library:
    return read_rules(text)


def check(given: Given) -> tuple[Problem, ...]:
    library_of(given.text)
    return ()


def compute(given: Given, bench: "Bench") -> Data:
    rules, standard = library_of(given.text).rules, standard_rules().rules
    return {
        "headline": counted(len(rules), "rule"),
        "added": [name for name in rules if name not in standard],
        "changed": [name for name, rule in rules.items() if standard.get(name, rule) != rule],
        "dropped": [name for name in standard if name not in rules],
    }


NOTATION = Notation(
    title="Drafting rules",
    summary="Your own copy of the rules that draft equations from a plant, to edit and share.",
    starter=standard_text(),
    check=check,
    compute=compute,
    template="systems/rules.html",
    help="systems/rules_help.html",
)
