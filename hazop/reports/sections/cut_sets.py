"""The likeliest ways in which each leading event comes about."""

from collections.abc import Iterator
from dataclasses import replace

from hazop.records.serializers import Data
from hazop.reports import further
from hazop.reports.parts import Cell, Column, Paragraph, Part, Section, Table
from hazop.reports.risks import named
from hazop.reports.subject import Subject
from reliability.errors import ReliabilityError
from reliability.formats.figures import counted, figure

LARGEST = 10

_ABOUT = (
    "A minimal cut set is a smallest set of primary events that together bring about the top "
    f"event. A set of one is a single point of failure. The likeliest {LARGEST} are listed. "
    "The share is the set's probability over that of the top event. Sets can occur together, so "
    "shares can add up to more than 100%."
)
_COLUMNS = [
    Column("Top event", 2.6),
    Column("Primary events that occur together", 4),
    Column("Codes", 2.4, "code"),
    Column("Probability", 1.15, "figure"),
    Column("Share", 0.8, "share"),
]


def cut_sets(subject: Subject) -> Section | None:
    causes = subject.logic.model.causes
    risks = [r for r in subject.leading if r["value"] is not None]
    risks = [r for r in risks if r["sequence"] or r["event"] in causes]
    if not risks:
        return None
    from hazop.analyses import compute

    bench, notes, rows = further.bench(), [], []
    for done, risk in enumerate(risks):
        # Each has its share of the time, so that one large tree leaves room for the others.
        share = replace(bench, budget=bench.budget.part(1 / min(2, len(risks) - done)))
        try:
            share.budget.check()
            options = {"event": risk["event"], "count": LARGEST}
            found = compute.cut_sets(subject.inputs, options, share)
        except ReliabilityError as error:
            text = f"{risk['title']}: its cut sets are left out. {error} "
            notes.append(Paragraph(text + "Its Fault tree page can take longer.", warning=True))
        else:
            notes.append(Paragraph(f"{risk['title']}: {' '.join(_remarks(found))}"))
            rows += [_row(named(risk), each, found["words"]) for each in found["largest"]]
    table: list[Part] = [Table("Cut sets", _COLUMNS, rows, grouped=True)] if rows else []
    return Section("Largest cut sets", [Paragraph(_ABOUT), *notes, *table])


def _remarks(found: Data) -> Iterator[str]:
    single = len(found["single_points"])
    yield f"{counted(found['count'], 'minimal cut set')}, {single or 'none'} of a single event."
    if found["at_peak"]:
        yield (
            f"It rests on tested events, so its sets are given at {found['hours']:,g} hours, when "
            f"it is likeliest ({figure(found['figure']['probability'])}), and not as time averages."
        )
    if found["figure"]["method"].startswith("sampled"):
        yield "Some values are sampled, and so are the figures of the sets that hold them."
    if found["note"]:
        yield found["note"]


def _row(top: str, cut_set: Data, words: dict[str, str]) -> list[Cell]:
    events = cut_set["events"]
    said = "\nAND ".join(words.get(name, name) for name in events) or "No failure is needed."
    return [top, said, "\n".join(events), cut_set["probability"], cut_set["share"]]
