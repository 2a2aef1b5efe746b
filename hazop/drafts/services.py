"""Deciding on proposals. Only what a draft itself wrote is ever replaced or removed."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID, uuid4

from rest_framework.exceptions import ValidationError

from hazop.accounts.models import User
from hazop.databanks.kinds import ASSIGNMENTS
from hazop.drafts.kinds import DECISIONS
from hazop.drafts.review import OPEN, Entry, Review
from hazop.records.models import Workspace
from hazop.records.registry import KINDS
from hazop.records.serializers import Data
from hazop.records.writes import Edit, writing
from hazop.systems.services import find
from hazop.worksheets.link.follow import follow
from hazop.worksheets.link.terms import Term, read_term
from hazop.worksheets.outline import grouped, outline_of, rows_of, stored_term
from reliability.logic.names import name_key

ACTIONS = {"accept": "Accepted", "edit": "Edited", "reject": "Rejected", "reopen": "Reopened"}


def decide(user: User, study: Workspace, key: UUID | str, given: Data) -> int:
    """`given` has an `action`, and `ids`, a `node` or `all`. Returns how many were decided."""
    with writing(user, study) as edit:
        review = Review(study, find(study, key))
        if given.get("stamp", review.stamp) != review.stamp:
            raise ValidationError("The draft has changed since you read it. Look at it again.")
        action, entries = given["action"], _chosen(review, given)
        edit.note = f"{ACTIONS[action]} {len(entries):,} of the draft of {review.model['name']}"
        _record(edit, review, entries, given)
        _write(edit, review, entries, action, given.get("term", ""))
        if action == "accept":
            _add_rows(edit, review, [entry for entry in entries if entry.proposal])
        return len(entries)


def _chosen(review: Review, given: Data) -> list[Entry]:
    if ids := set(map(str, given.get("ids", ()))):
        states = ("accepted", "edited", "rejected") if given["action"] == "reopen" else OPEN
        found = [each for each in review.entries if each.id in ids and each.state in states]
        if len(found) < len(ids):
            raise ValidationError("That proposal has gone, or someone has decided on it.")
        if given["action"] == "edit" and not found[0].proposal:
            raise ValidationError("That cause is no longer drafted. Edit it in the equations.")
        return found
    # What differs from an earlier decision is looked at one by one, unless the draft still owns it.
    return [
        each
        for each in review.entries
        if each.state == "new" or (each.state in OPEN and each.is_untouched)
        if given.get("node", each.node) == each.node
    ]


def _safeguards(review: Review, entry: Entry) -> list[str]:
    items = (
        review.draft.owners[name] for name in (entry.proposal.guards if entry.proposal else ())
    )
    return [f"{f'{item.variable} {item.type}'.strip().capitalize()} {item.name}" for item in items]


def _record(edit: Edit, review: Review, entries: Sequence[Entry], given: Data) -> None:
    action, new, gone = given["action"], [], []
    for entry in entries:
        if entry.decision and entry.state == "rejected" and entry.decision["drafted"]:
            # It was a change that was rejected, so the term from before it stands.
            earlier = {"proposed": entry.decision["drafted"], "verdict": "accepted", "note": ""}
            edit.update(DECISIONS, entry.id, entry.decision["version"], earlier)
            continue
        if entry.decision and (action == "reopen" or not entry.proposal):
            gone.append(entry.id)
            continue
        fields = {"proposed": entry.term, "rule": entry.rule, "verdict": ACTIONS[action].lower()}
        fields["note"] = given.get("note", "")
        if action != "reject":
            fields["drafted"] = entry.term if action == "accept" else ""
        if action == "accept":
            fields["safeguards"] = "\n".join(_safeguards(review, entry))
        if entry.decision:
            edit.update(DECISIONS, entry.id, entry.decision["version"], fields)
        else:
            new.append(
                {"id": entry.id, "plant": review.model["id"], "deviation": entry.event} | fields
            )
    edit.delete_many(DECISIONS, list(edit.current(DECISIONS, gone).values()))
    edit.create_many(DECISIONS, new)


def _write(edit: Edit, review: Review, entries: Sequence[Entry], action: str, edited: str) -> None:
    logic = review.logic
    added: dict[tuple[str, str], list[Term]] = defaultdict(list)
    removed, replaced = [], {}
    for entry in entries if action != "reject" else ():
        old = (
            read_term(entry.decision["drafted"]) if entry.decision and entry.is_untouched else None
        )
        if action == "reopen" or not entry.proposal:
            removed += [(entry.event, old)] if old and entry.state != "rejected" else []
            continue
        term = read_term(edited if action == "edit" else entry.term)
        if old:
            logic.replace(entry.event, old, term, entry.node)
            replaced[name_key(entry.event), old.key] = term
        else:
            added[entry.event, entry.node].append(term)
    for (event, node), terms in added.items():
        logic.add(event, terms, node)
    for event, term in removed:
        logic.remove(event, term)
    logic.save(edit)
    # The worksheet cannot tell which new term stands for which old one, when several change.
    events = {row["id"]: name_key(row["event"]) for row in rows_of(edit.workspace, "deviations")}
    for row in rows_of(edit.workspace, "causes") if replaced else ():
        had = stored_term(row)
        if had and (new := replaced.get((events[row["deviation"]], had.key))):
            edit.update(KINDS["causes"], row["id"], row["version"], {"term": new.text})


def _add_rows(edit: Edit, review: Review, entries: Sequence[Entry]) -> None:
    """The causes are in the worksheet by now. This hangs consequences and safeguards on them."""
    wanted = {
        (name_key(entry.event), read_term(entry.term).key): entry
        for entry in entries
        if entry.decision or _safeguards(review, entry) or review.draft.consequence(entry.event)
    }
    follow(edit)
    outline = outline_of(edit.workspace)
    consequences = grouped(rows_of(edit.workspace, "consequences"), "cause")
    safeguards = grouped(rows_of(edit.workspace, "safeguards"), "consequence")
    kinds = ("nodes", "deviations", "causes", "consequences", "safeguards")
    new: dict[str, dict[str, Data]] = {kind: {} for kind in kinds}
    stale = []
    for cause in outline.causes.values():
        deviation, term = outline.deviations[cause["deviation"]], stored_term(cause)
        if not term or not (entry := wanted.pop((name_key(deviation["event"]), term.key), None)):
            continue
        guards, text = _safeguards(review, entry), review.draft.consequence(entry.event)
        if not (below := consequences[cause["id"]]) and (guards or text):
            above = outline.nodes[deviation["node"]], deviation, cause
            for kind, row in zip(kinds, above, strict=False):
                new[kind] |= {} if row["version"] else {row["id"]: row}
            below = [{"id": str(uuid4()), "cause": cause["id"], "text": text}]
            new["consequences"][below[0]["id"]] = below[0]
        former = set(entry.decision["safeguards"].split("\n")) if entry.decision else set()
        for consequence in below:
            had = safeguards[consequence["id"]]
            stale += [r["id"] for r in had if r["text"] in former - {*guards} and r["version"] == 1]
            for guard in guards:
                if guard not in former and all(row["text"] != guard for row in had):
                    row = {"consequence": consequence["id"], "text": guard}
                    new["safeguards"][consequence["id"] + guard] = row
    kind_of = KINDS["safeguards"]
    edit.delete_many(kind_of, list(edit.current(kind_of, stale).values()))
    for kind, rows in new.items():
        edit.create_many(KINDS[kind], list(rows.values()))


def assign_sets(user: User, study: Workspace, key: UUID | str, name: str = "") -> int:
    """Give suggested sets, or one of them, to the events that have no value and no set."""
    with writing(user, study, note="Assigned suggested generic sets") as edit:
        rows = [
            {"event": event, "set": each["set"]}
            for each in Review(study, find(study, key)).suggested_sets()
            for event in each["waiting"]
            if each["set"] and name in ("", each["name"])
        ]
        return len(edit.create_many(ASSIGNMENTS, rows))
