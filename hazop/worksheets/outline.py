"""The nodes, deviations and causes of a study: the equations, with the rows that point at them.

A row that only the equations hold has version 0, and an id that follows from its name. Creating
a record with that id makes it one that other rows can hang on.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from uuid import NAMESPACE_OID, UUID, uuid5

from hazop.records.models import Workspace
from hazop.records.registry import KINDS
from hazop.records.serializers import Data
from hazop.worksheets.link.logic import Logic
from hazop.worksheets.link.terms import Term, as_typed, read_term
from hazop.worksheets.words import Words
from reliability.logic.names import name_key

# A study as it is now, or the records of a revision.
Source = Workspace | Mapping[str, list[Data]]
REMOVED, BROKEN = "removed", "broken"


@dataclass
class Outline:
    """Rows by id, in the order of the worksheet."""

    logic: Logic
    nodes: dict[str, Data] = field(default_factory=dict)
    deviations: dict[str, Data] = field(default_factory=dict)
    causes: dict[str, Data] = field(default_factory=dict)


def rows_of(source: Source, kind: str) -> list[Data]:
    """As the API shows them, but without its serializers, which take five times as long."""
    if not isinstance(source, Workspace):
        return [dict(row) for row in source.get(kind, [])]
    fields = KINDS[kind].model._meta.concrete_fields
    names = [each.name for each in fields if each.name not in ("id", "workspace")]
    types = {each.name: each.get_internal_type() for each in fields}
    texts = [name for name in names if types[name] in ("UUIDField", "DateField")]
    rows = list(KINDS[kind].records(source).values(*names))
    for row in rows:
        for name in texts:
            row[name] = row[name] and str(row[name])
        row["id"] = row.pop("key")
    return rows


def grouped(rows: Iterable[Data], parent: str) -> dict[str, list[Data]]:
    found = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row["position"], row["id"])):
        found[row[parent]].append(row)
    return found


def outline_of(source: Source) -> Outline:
    logic = Logic.of(source) if isinstance(source, Workspace) else Logic(source["equations"])
    nodes, deviations, causes = (
        {row["id"]: row for row in rows_of(source, kind)}
        for kind in ("nodes", "deviations", "causes")
    )
    words = Words(logic, rows_of(source, "codes"))
    _add_derived(logic, words, nodes, deviations)
    outline = Outline(logic)
    below = grouped(deviations.values(), "node")
    for node in sorted(nodes.values(), key=lambda row: (row["position"], row["id"])):
        outline.nodes[node["id"]] = node | {"words": node["name"]}
        for row in below.get(node["id"], ()):
            outline.deviations[row["id"]] = row
            row["words"] = words.add_deviation(row, node["name"])
    below = grouped(causes.values(), "deviation")
    for row in outline.deviations.values():
        found = _causes(logic, row, below.get(row["id"], []), causes)
        row["no_credible_cause"] &= not any(c["term"] and not c["state"] for c, _ in found)
        for cause, term in found:
            outline.causes[cause["id"]] = cause | _wording(cause, term, words)
    return outline


def _derived(name: str, taken: Container[str], position: str) -> Data:
    key: UUID = uuid5(NAMESPACE_OID, name)
    # The record that once stood for this name may have been renamed.
    while str(key) in taken:
        key = uuid5(key, name)
    return {"id": str(key), "version": 0, "position": position, "extra": {}}


def _add_derived(
    logic: Logic, words: Words, nodes: dict[str, Data], deviations: dict[str, Data]
) -> None:
    """A deviation for each caused event that has none, in the node of its section."""
    named = {name_key(row["name"]): key for key, row in reversed(nodes.items())}
    held = {name_key(row["event"]) for row in deviations.values()}
    for event, line in logic.caused().items():
        if (key := name_key(event)) in held:
            continue
        section = line.section
        if (place := name_key(section.name)) not in named:
            node = _derived(f"node {place}", nodes, section.lines[0].position)
            node |= {"name": section.name, "design_intent": "", "drawing": "", "drawing_name": ""}
            nodes[node["id"]], named[place] = node, node["id"]
        order = line.reading.keys.index(key)
        row = _derived(f"deviation {key}", deviations, f"{line.position}{order:04}1")
        deviations[row["id"]] = row | {
            "node": named[place],
            **words.guide_word_and_parameter(event),
            "text": "",
            "event": event,
            "follows_words": False,
            "no_credible_cause": False,
        }


def _causes(
    logic: Logic, deviation: Data, stored: list[Data], taken: Container[str]
) -> list[tuple[Data, Term | None]]:
    terms = logic.terms(deviation["event"])
    found: list[tuple[Data, Term | None]] = []
    places: dict[str, str] = {}
    for row in stored:
        term = stored_term(row)
        if term and term.key in terms:
            # Two rows may write one AND in two orders.
            term = term if set(term.names) == set(terms[term.key].names) else terms[term.key]
            places[term.key] = row["position"]
            row |= {"state": "", "term": term.text}
        elif term or row["text"]:
            row["state"] = BROKEN if term and logic.is_broken(deviation["event"]) else REMOVED
        else:
            row["state"] = ""
        found.append((row, term))
    last = ""
    for number, (key, term) in enumerate(terms.items(), 1):
        if key in places:
            last = max(last, places[key])
            continue
        # After the term before it, with room between the two for a row from the grid.
        last = max(f"{number:06}0000", f"{int(last[:6].ljust(6, '0')) + 1:06}0000")
        row = _derived(f"cause {deviation['id']} {key}", taken, last)
        own = {"deviation": deviation["id"], "term": term.text, "text": "", "frequency": None}
        found.append((row | own | {"state": ""}, term))
    return sorted(found, key=lambda pair: (pair[0]["position"], pair[0]["id"]))


def stored_term(cause: Data) -> Term | None:
    try:
        return read_term(cause["term"]) if cause["term"] else None
    except ValueError:
        return None


def only_names(text: str, term: Term) -> bool:
    """Whether a cause's text says nothing but its term."""
    return not text or name_key(text) == name_key(" AND ".join(term.factors))


def _wording(cause: Data, term: Term | None, words: Words) -> Data:
    """`words` are to read, and `typed` is to edit."""
    text = cause["text"]
    if term is None:
        return {"words": text, "typed": text, "events": [], "probabilities": {}}
    bare = only_names(text, term)
    plain = not bare or (text and not any(map(words.knows, term.names)))
    return {
        "words": text if plain else words.of_formula(term.formula),
        "typed": text if bare and text else as_typed(term),
        "events": list(term.names),
        "probabilities": {
            name: words.values[key]
            for name in term.names
            if (key := name_key(name)) in words.values
        },
    }
