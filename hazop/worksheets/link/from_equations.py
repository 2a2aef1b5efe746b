"""When lines are reworded in the editor, the rows that point at them go along."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property

from hazop.records.history import Difference, net
from hazop.records.models import Change
from hazop.records.serializers import Data
from hazop.records.writes import Edit
from hazop.studies.kinds import COMMENTS
from hazop.worksheets.kinds.rows import CAUSES, CONSEQUENCES, DEVIATIONS, NODES
from hazop.worksheets.link.logic import Logic
from hazop.worksheets.link.terms import Link, Reading, Term, read_line, term_with_names
from hazop.worksheets.link.work import work_of
from hazop.worksheets.outline import only_names, rows_of, stored_term
from reliability.logic.names import name_key

# How many earlier states of a line are searched for the last one that could be read.
LOOK_BACK = 200
ALIKE = 0.6
EQUATION = ("cause", "symptom")


def follow_equations(edit: Edit, changes: Sequence[Change]) -> None:
    differences = [each for each in net(changes) if each.before]
    if differences and NODES.records(edit.workspace).exists():
        _Follower(edit).run([each for each in differences if not each.after or each.fields])


class _Follower:
    def __init__(self, edit: Edit) -> None:
        self.edit, self.study, self.logic = edit, edit.workspace, Logic.of(edit.workspace)
        self.renamed: dict[str, str] = {}

    @cached_property
    def deviations(self) -> dict[str, Data]:
        return {name_key(row["event"]): row for row in rows_of(self.study, DEVIATIONS.name)}

    def run(self, differences: list[Difference]) -> None:
        lines = [
            (each, read_line(each.after["text"] if each.after else "")) for each in differences
        ]
        for each, now in lines:
            if now.line.kind == "heading":
                self.heading(each, now.line.name)
            elif now.line.kind in EQUATION:
                self.event(each, now)
        for each, now in lines:
            if now.line.kind != "broken":
                was = next(self.earlier(each, EQUATION), None)
                for key in dict.fromkeys(link.key for link in was.links) if was else ():
                    self.terms(each.key, self.renamed.get(key, key), _of(was, key), now)

    def earlier(self, line: Difference, kinds: Sequence[str]) -> Iterator[Reading]:
        """The line's earlier states of these kinds, latest first, back to when it was empty."""
        assert line.before
        if (first := read_line(line.before["text"])).line.kind in kinds:
            yield first
        if line.after or first.line.kind == "broken":
            log = self.study.changes.filter(key=line.key).order_by("-number")
            for state in log.values_list("before", flat=True)[:LOOK_BACK]:
                reading = read_line(state["text"] if state else "")
                if reading.line.kind in kinds:
                    yield reading
                elif reading.line.kind == "blank" and kinds == EQUATION:
                    return

    def heading(self, line: Difference, name: str) -> None:
        nodes = {name_key(row["name"]): row for row in rows_of(self.study, NODES.name)}
        for was in self.earlier(line, ["heading"]):
            node = nodes.get(name_key(was.line.name))
            if node and nodes.get(name_key(name), node) is node:
                others = [s for s in self.logic.headed(node["name"]) if s.name != name]
                if not others and " ".join(node["name"].split()) != name:
                    self.edit.update(NODES, node["id"], node["version"], {"name": name})
                if not others:
                    return

    def event(self, line: Difference, now: Reading) -> None:
        """A deviation follows a line that keeps its causes under another name."""
        new = {link.key: link for link in now.links if link.key not in self.deviations}
        for was in self.earlier(line, EQUATION) if new else ():
            come = [link for key, link in new.items() if not _of(was, key)]
            gone = {k for k in {each.key for each in was.links} if not self.logic.causing(k)}
            if len(come) != 1 or len(gone) != 1:
                continue
            key, link = gone.pop(), come[0]
            if not _of(was, key).keys() & _of(now, link.key).keys():
                return
            if row := self.deviations.pop(key, None):
                self.deviations[link.key] = self.rename(row, link)
                self.renamed[key] = link.key
                return

    def rename(self, deviation: Data, link: Link) -> Data:
        work_of(self.edit).free.add(link.key)
        fields = {"event": link.event, "follows_words": False}
        return self.edit.update(DEVIATIONS, deviation["id"], deviation["version"], fields)

    def terms(self, line: str, key: str, was: dict[str, Term], now: Reading) -> None:
        if not (deviation := self.deviations.get(key)):
            return
        terms = self.logic.terms(key)
        changed = {k: t for k, t in was.items() if k not in terms or terms[k].text != t.text}
        if not changed:
            return
        rows = CAUSES.as_data(CAUSES.records(self.study).filter(deviation=deviation["id"]))
        held = [(row, term) for row in rows if (term := stored_term(row))]
        taken = {*was, *(term.key for _, term in held)}
        come = [term for k, term in _of(now, key).items() if k not in taken]
        pairs = _paired([term for k, term in changed.items() if k not in terms], come)
        for row, old in held:
            if old.key not in changed:
                continue
            if new := terms.get(old.key) or pairs.get(old.key):
                self.reword(row, old, new)
            elif self.is_bare(row, old):
                self.edit.delete_many(CAUSES, [row])
            elif now.line.kind in (*EQUATION, "blank"):
                self.recall(line, row)

    def reword(self, row: Data, old: Term, new: Term) -> None:
        names = {key: self.deviations[to]["event"] for key, to in self.renamed.items()}
        same = old.key == new.key or term_with_names(old.text, names) == new.text
        text = row["text"] if same and not only_names(row["text"], old) else ""
        self.edit.update(CAUSES, row["id"], row["version"], {"term": new.text, "text": text})

    def is_bare(self, row: Data, term: Term) -> bool:
        """Whether the row holds nothing but its term."""
        return (
            only_names(row["text"], term)
            and row["frequency"] is None
            and not row["extra"]
            and not CONSEQUENCES.records(self.study).filter(cause=row["id"]).exists()
            and not COMMENTS.records(self.study).filter(record=row["id"]).exists()
        )

    def recall(self, line: str, row: Data) -> None:
        """A term that was deleted a letter at a time gets its whole wording back."""
        last = self.study.changes.filter(key=line).last()
        if last and last.step == self.edit.step and not self.edit.restoring:
            first = self.study.changes.filter(step=last.step, key=row["id"]).first()
            if first and first.before:
                fields = {name: first.before[name] for name in ("term", "text")}
                self.edit.update(CAUSES, row["id"], row["version"], fields)


def _of(reading: Reading | None, key: str) -> dict[str, Term]:
    links = reading.links if reading else ()
    return {link.term.key: link.term for link in links if link.key == key}


def _paired(gone: list[Term], come: list[Term]) -> dict[str, Term]:
    """Which new term each old one has become: the most alike, or the only one there is."""
    if len(gone) == len(come) == 1:
        return {gone[0].key: come[0]}
    pairs: dict[str, Term] = {}
    if len(gone) * len(come) <= LOOK_BACK**2 / 10:
        scored = [(SequenceMatcher(None, a.text, b.text).ratio(), a, b) for a in gone for b in come]
        for score, old, new in sorted(scored, key=lambda each: -each[0]):
            if score >= ALIKE and old.key not in pairs and new not in pairs.values():
                pairs[old.key] = new
    return pairs
