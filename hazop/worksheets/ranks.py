"""What a change of the risk matrix does to the ranks that are recorded."""

from collections import Counter
from collections.abc import Iterator

from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.worksheets.matrix import AXES, RANK_FIELDS, STAGES, Matrix, label, rank_key
from hazop.worksheets.models import Consequence
from reliability.formats.figures import counted


class Remapping:
    """A rank follows its level: the one that says it `was` that code, or else that has the code."""

    def __init__(self, study: Workspace, old: Matrix, new: Matrix) -> None:
        self.old, self.new = old, new
        ranked = Consequence.objects.filter(workspace=study.pk)
        self.rows: list[Data] = list(ranked.values("key", "version", *RANK_FIELDS))
        self._heirs: dict[tuple[str, str], Data] = {}
        for axis in AXES:
            levels = new.levels(axis)
            told = any("was" in level for level in levels)
            for level in levels:
                self._heirs[axis, rank_key(level.get("was" if told else "code", ""))] = level

    def rank(self, axis: str, rank: str) -> str:
        """How a rank is written under the new matrix."""
        level = self.old.level(axis, rank)
        if level is None:
            return rank
        heir = self._heirs.get((axis, rank_key(level["code"])))
        if heir is None:
            return f"{label(level)} (removed)"
        return rank if self.new.level(axis, rank) is heir else heir["code"]

    def rewritten(self) -> Iterator[tuple[Data, Data]]:
        """Each consequence that must be rewritten, with the fields that change."""
        for row in self.rows:
            ranks = {name: self.rank(name.partition("_")[0], row[name]) for name in RANK_FIELDS}
            if changed := {name: rank for name, rank in ranks.items() if rank != row[name]}:
                yield row, changed

    def effects(self) -> list[str]:
        """A sentence for each way in which recorded ranks would come to mean something else."""
        counts = Counter(
            effect
            for row in self.rows
            for stage in STAGES
            for effect in self._effects(*(row[f"{axis}_{stage}"] for axis in AXES))
        )
        return [f"{text} ({counted(n, 'ranking')})." for text, n in counts.items()]

    def is_needed(self) -> bool:
        return bool(self.effects()) or any(self.rewritten())

    def _effects(self, *ranks: str) -> Iterator[str]:
        following = [self.rank(axis, rank) for axis, rank in zip(AXES, ranks, strict=True)]
        for axis, rank, then in zip(AXES, ranks, following, strict=True):
            was, now = self.old.level(axis, rank), self.new.level(axis, then)
            subject = f"{axis.capitalize()} “{label(was) if was else rank}”"
            if was and not now:
                yield f"{subject} is removed. Its ranks are kept, and fit no level"
            elif now and not was:
                yield f"{subject} fitted no level, and will mean “{label(now)}”"
            elif was and now:
                if was["name"] != now["name"]:
                    yield f"{subject} will be “{label(now)}”"
                if was["description"] != now["description"]:
                    yield f"{subject} will be described as “{now['description']}”"
                if was.get("per_year") != now.get("per_year"):
                    yield f"{subject} will have another frequency"
        before, after = self.old.risk(*ranks), self.new.risk(*following)
        if before and after and before["name"] != after["name"]:
            yield f"A risk that is {before['name']} will be {after['name']}"
        elif before and after and before["description"] != after["description"]:
            yield f"A risk that is {before['name']} will call for “{after['description']}”"
