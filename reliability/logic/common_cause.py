"""Common cause groups, and the events that they expand to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from reliability import limits
from reliability.errors import Place
from reliability.logic.expressions import Expression, call, product, total

__all__ = ["MODELS", "CommonCauseGroup"]

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


@dataclass(frozen=True, slots=True)
class CommonCauseGroup:
    """Like items that one cause can fail together.

    `factors` start at level 2 for MGL and at level 1 for the alpha and phi factors.
    `total` is the probability that one member fails, by any cause. Without it the members bring
    their own value; where that comes from a generic set, expansion notes it in `generic_set`.
    """

    name: str
    model: str
    members: tuple[str, ...]
    factors: tuple[Expression, ...]
    total: Expression | None = None
    label: str = ""
    generic_set: str = ""
    place: Place = field(default=Place(), compare=False)

    @property
    def levels(self) -> list[int]:
        """How many members each factor is about."""
        if self.model == "beta-factor":
            return [len(self.members)]
        first = 2 if self.model == "MGL" else 1
        return list(range(first, first + len(self.factors)))

    def fault(self, factors: Sequence[float]) -> str | None:
        """What is wrong with the group, given the values of its factors."""
        size = len(self.members)
        if size < 2 or len(set(self.members)) < size:
            return "A common cause group needs two or more members, each named once."
        if self.model == "beta-factor" and len(factors) != 1:
            return f"The beta factor model takes one factor, not {len(factors)}."
        if not factors or not 2 <= self.levels[-1] <= size:
            least, most = (1, size - 1) if self.model == "MGL" else (2, size)
            wanted = f"{least} to {most} factors" if least < most else f"exactly {most}"
            return f"With {size} members, {self.model} takes {wanted}; {len(factors)} are given."
        if outside := [factor for factor in factors if not 0 <= factor <= 1]:
            return f"A common cause factor lies between 0 and 1, not {outside[0]:g}."
        if self.model == "phi-factor" and abs(sum(factors) - 1) > 1e-4:
            return f"Phi factors add up to 1, not {sum(factors):g}."
        if self.model == "alpha-factor" and not any(factors):
            return "The alpha factors are all 0."
        if sum(math.comb(size, level) for level in self.levels) > limits.COMMON_CAUSE_EVENTS:
            return (
                f"The group expands to more than {limits.COMMON_CAUSE_EVENTS:,} events. "
                "Give fewer levels, or use the beta factor model."
            )
        return None

    def shares(self) -> dict[int, Expression]:
        """For each k, the part of `total` that one event which fails exactly k members has."""
        size, factors = len(self.members), self.factors
        if self.model == "beta-factor":
            return {1: call("sub", 1.0, factors[0]), size: factors[0]}
        if self.model == "phi-factor":
            return dict(enumerate(factors, 1))
        if self.model == "MGL":
            by_level = [
                product([*factors[:i], *(call("sub", 1.0, f) for f in factors[i : i + 1])])
                for i in range(len(factors) + 1)
            ]
        else:
            weighted = [call("mul", float(k), f) for k, f in enumerate(factors, 1)]
            whole = total(weighted)
            by_level = [call("div", part, whole) for part in weighted]
        return {
            k: call("div", share, float(math.comb(size - 1, k - 1)))
            for k, share in enumerate(by_level, 1)
        }

    def events(self) -> dict[str, tuple[str, ...]]:
        """The name of each event of the expansion, with the members that it fails."""
        return {
            self._event_name(members): members
            for level in dict.fromkeys([1, *self.levels])
            for members in combinations(self.members, level)
        }

    def _event_name(self, members: tuple[str, ...]) -> str:
        if len(members) == 1:
            return f"{members[0]} [independent]"
        if len(members) == len(self.members):
            return f"{self.name} [common cause]"
        return f"{self.name} [{', '.join(members)}]"
