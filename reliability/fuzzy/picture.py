"""What is written on a fuzzy fault tree. Draw it with `tree.structure.model`."""

from reliability.drawing import Notes
from reliability.fuzzy.evaluation import centres, value_of
from reliability.fuzzy.numbers import from_log_odds
from reliability.fuzzy.tree import FuzzyTree
from reliability.logic.model import inner_gates

_ROUTES = {
    "direct": "Dependency, type I: when {0} fails, so does {1}",
    "accelerates": "Dependency, type II: the failure of {0} hastens that of {1}",
    "sequence": "Dependency, priority AND: first {0}, then {1}",
}


def notes_of(tree: FuzzyTree) -> Notes:
    structure, words = tree.structure, dict(tree.logic.labels)
    words |= {alone: f"{name} without its dependencies" for name, alone in structure.alone.items()}
    words |= {route: _ROUTES[each.type].format(*each) for each, route in structure.routes.items()}
    for each, name in structure.strengths.items():
        words[name] = f"{each.words or 'Its level'}, m = {structure.leaves[name].m:g}"
    found = centres(structure)
    figures = {
        name: {"probability": float(from_log_odds(odds)), "method": "possibility"}
        for name, odds in found.items()
    }
    parts = {
        name: [float(from_log_odds(value_of(gate, found))) for gate in inner_gates(formula)]
        for name, formula in structure.model.causes.items()
        if name in found
    }
    return Notes(lambda name: words.get(name, ""), figures, parts, structure.blocked)
