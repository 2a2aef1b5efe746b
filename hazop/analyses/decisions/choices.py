"""The events, sets and cases that a sweep or a diagnosis can be about."""

from contextlib import suppress

from hazop.analyses.decisions.inputs import own_choices
from hazop.analyses.decisions.subjects import Subject, networks, subject_of
from hazop.equations.compute import Data, offers_of
from reliability.errors import InputError
from reliability.logic.names import name_key


def events_of(inputs: Data, subject: Subject) -> list[Data]:
    """Those that have a figure: with a target, tops, others with causes, and then the primary."""
    study = subject.study
    tops = {*study.tops, *study.sequences}
    targets = set() if subject.network else set(map(name_key, inputs["targets"]))
    rows = [
        {
            "name": name,
            "words": subject.words(name),
            "top": name in tops,
            "target": name_key(name) in targets,
            "primary": name in study.values,
        }
        for name in (*study.events, *study.sequences)
        if name not in study.blocked and subject.is_listed(name)
    ]
    return sorted(rows, key=lambda row: (not row["target"], not row["top"], row["primary"]))


def sweep_choices(inputs: Data) -> Data:
    subject = subject_of(inputs)
    events = {row["name"]: row for row in events_of(inputs, subject) if not row["primary"]}
    studies, offers = [subject.study], offers_of(inputs)
    for model in networks(inputs):
        with suppress(InputError):
            own = subject_of(inputs, model["id"])
            studies += filter(None, [offers and offers(f"{model['name']}.")])
            for row in (row for row in events_of(inputs, own) if row["top"]):
                name = f"{model['name']}.{row['name']}"
                events.setdefault(name, row | {"name": name})
    for model in (row for row in inputs.get("models", ()) if row["kind"] == "mfm"):
        if offers and (goals := offers(f"{model['name']}.")):
            studies.append(goals)
            for row in events_of(inputs, Subject(goals, goals.labels.__getitem__)):
                if row["top"]:
                    events.setdefault(row["name"], row)
    sets = {name for study in studies for name in study.sets.values()}
    own_values = {each.name for study in studies for each in own_choices(study).values()}
    return {
        "events": list(events.values()),
        "sets": [*sorted(sets), *sorted(own_values)],
        "cases": [{"id": case["id"], "name": case["name"]} for case in inputs["cases"]],
    }
