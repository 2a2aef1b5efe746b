"""What a change of a node, a deviation or a cause does to the equations."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from hazop.records.models import Change
from hazop.records.serializers import Data
from hazop.records.writes import Edit
from hazop.worksheets.kinds.rows import CAUSES, DEVIATIONS, NODES
from hazop.worksheets.link.logic import Logic
from hazop.worksheets.link.renames import rename_events
from hazop.worksheets.link.terms import Term
from hazop.worksheets.link.work import work_of
from hazop.worksheets.outline import rows_of, stored_term
from reliability.logic.names import name_key


def follow_rows(edit: Edit, changes: Sequence[Change]) -> None:
    kinds = (NODES.name, DEVIATIONS.name, CAUSES.name)
    if changes := [change for change in changes if change.kind in kinds]:
        _Writer(edit, changes).run()


class _Writer:
    """Lines are changed under the names that things had at first, and renamed at the end."""

    def __init__(self, edit: Edit, changes: list[Change]) -> None:
        self.edit, self.changes, self.logic = edit, changes, Logic.of(edit.workspace)
        self.nodes = {row["id"]: row for row in rows_of(edit.workspace, NODES.name)}
        self.deviations = {row["id"]: row for row in rows_of(edit.workspace, DEVIATIONS.name)}
        self.first = self.nodes | self.deviations
        self.first |= {each.key: each.before or each.after or {} for each in reversed(changes)}
        self.adding: dict[str, list[Term]] = defaultdict(list)

    def run(self) -> None:
        for change in self.changes:
            if change.kind == CAUSES.name:
                self.cause(change.before, change.after)
            elif change.after is None:
                self.add()
                self.delete(change.kind, self.first[change.key])
        self.add()
        self.rename()
        self.logic.save(self.edit)

    def place(self, deviation: str) -> tuple[str, str]:
        row = self.first[deviation]
        return row["event"], self.first[row["node"]]["name"]

    def add(self) -> None:
        for deviation, terms in self.adding.items():
            event, node = self.place(deviation)
            self.logic.add(event, terms, node)
        self.adding.clear()

    def cause(self, before: Data | None, after: Data | None) -> None:
        old, new = (stored_term(row) if row else None for row in (before, after))
        if before and after and before["deviation"] == after["deviation"]:
            if before["term"] == after["term"]:
                return
            if old and new and not self.is_held(before, old):
                self.add()
                self.reword(after["deviation"], old, new)
                return
        if before and old and not self.is_held(before, old):
            self.add()
            self.logic.remove(self.place(before["deviation"])[0], old)
        derived = work_of(self.edit).derived
        if after and new and (before or (after["deviation"], after["term"]) not in derived):
            self.adding[after["deviation"]].append(new)

    @cached_property
    def holders(self) -> dict[tuple[str, str], set[str]]:
        found = defaultdict(set)
        touched = {c.before["deviation"] for c in self.changes if "term" in (c.before or {})}
        rows = CAUSES.records(self.edit.workspace)
        rows = rows.filter(deviation__in=touched) if len(touched) < 100 else rows
        for row in rows.values("key", "deviation", "term"):
            if term := stored_term(row):
                found[str(row["deviation"]), term.key].add(str(row["key"]))
        return found

    def is_held(self, cause: Data, term: Term) -> bool:
        """Whether another row of the same deviation stands for this term too."""
        return bool(self.holders[cause["deviation"], term.key] - {cause["id"]})

    def reword(self, deviation: str, old: Term, new: Term) -> None:
        """A primary event that no other cause uses is renamed, and so keeps its value."""
        (event, node), logic = self.place(deviation), self.logic
        was, now = ({name_key(name): name for name in term.names} for term in (old, new))
        gone, come = was.keys() - now.keys(), now.keys() - was.keys()
        events = {name_key(row["event"]) for row in self.deviations.values()}
        fresh = len(come) == 1 and not logic.knows(*come) and not come & events
        listed = old.key in logic.terms(event)
        logic.replace(event, old, new, node)
        if listed and fresh and len(gone) == 1 and not gone & events:
            key = gone.pop()
            if not logic.effects(key) and not logic.causing(key):
                rename_events(self.edit, logic, {was[key]: now[come.pop()]}, causes=False)

    def delete(self, kind: str, row: Data) -> None:
        if kind == DEVIATIONS.name:
            self.logic.remove(row["event"])
            return
        own = [each for each in self.deviations.values() if each["node"] == row["id"]]
        for each in own:
            self.logic.remove(each["event"])
        if name_key(row["name"]) not in {name_key(each["name"]) for each in self.nodes.values()}:
            held = {name_key(each["event"]) for each in self.deviations.values()}
            sections = self.logic.headed(row["name"])
            for event, line in self.logic.caused().items():
                if line.section in sections and name_key(event) not in held:
                    self.logic.remove(event)
            self.logic.drop_section(row["name"])

    def rename(self) -> None:
        work_of(self.edit).forget()
        events = {key: row["event"] for key, row in self.deviations.items()}
        names = [name_key(row["name"]) for row in self.nodes.values()]
        for key, node in self.nodes.items():
            if (was := self.first[key]["name"]) == node["name"]:
                continue
            if name_key(was) not in names or name_key(was) == name_key(node["name"]):
                self.logic.rename_section(was, node["name"])
            for row in self.deviations.values():
                if row["node"] == key and row["follows_words"]:
                    saved = self.edit.update(DEVIATIONS, row["id"], row["version"], {"node": key})
                    events[row["id"]] = saved["event"]
        pairs = ((self.first[key]["event"], event) for key, event in events.items())
        if renamed := {old: new for old, new in pairs if old != new}:
            rename_events(self.edit, self.logic, renamed)
