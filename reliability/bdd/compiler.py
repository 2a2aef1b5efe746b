"""From a model to its diagram, by way of a cache that the caller owns."""

from collections.abc import Sequence

from reliability.bdd.assembly import Assembly
from reliability.bdd.budget import Budget
from reliability.bdd.diagram import Diagram
from reliability.bdd.graph import from_circuit
from reliability.errors import TooLargeError
from reliability.logic.circuit import Circuit
from reliability.logic.loops import to_circuit
from reliability.logic.model import Formula, Model

__all__ = ["DiagramCache", "compile_diagram"]


def compile_diagram(
    model: Model, roots: Sequence[Formula], budget: Budget | None = None
) -> Diagram:
    """One diagram for some events or gates. Raises `TooLargeError` past the budget."""
    return DiagramCache().diagram(model, roots, budget)


class DiagramCache:
    """The last few diagrams. They are found by their logic, so names and values may change."""

    def __init__(self, most: int = 8, memory_bytes: float = 2e8) -> None:
        self._most, self._memory_bytes = most, memory_bytes
        self._kept: dict[object, Assembly] = {}

    def diagram(
        self, model: Model, roots: Sequence[Formula], budget: Budget | None = None
    ) -> Diagram:
        budget = budget or Budget()
        if model.shortcut and (found := model.shortcut(roots, budget)):
            return found
        circuit, literals = to_circuit(model, roots, budget)
        built = self.assembly(circuit, literals, budget)
        if built.gaps:
            raise TooLargeError("The exact diagram passes the limit on time or memory.")
        coherent = circuit.is_coherent(literals)
        return Diagram(tuple(circuit.primary), built.nodes, built.roots, coherent)

    def assembly(self, circuit: Circuit, roots: Sequence[int], budget: Budget) -> Assembly:
        """As much as the budget allows. Only a whole diagram is kept."""
        key = tuple(circuit.nodes), tuple(circuit.primary.values()), tuple(roots)
        built = self._kept.pop(key, None) or Assembly(from_circuit(circuit, roots), budget)
        if not built.gaps:
            self._kept[key] = built
        while len(self._kept) > 1 and (
            len(self._kept) > self._most
            or sum(kept.nodes.nbytes for kept in self._kept.values()) > self._memory_bytes
        ):
            del self._kept[next(iter(self._kept))]
        return built
