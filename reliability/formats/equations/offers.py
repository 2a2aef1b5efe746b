"""Events that other models, such as networks, offer to a study's equations."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from reliability.errors import Problem, errors_in
from reliability.formats.equations.draft import Draft
from reliability.logic.model import Formula, Model, Shortcut, renamed
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study

# Given an event's name: the study of the model to which it belongs, if any.
Offers = Callable[[str], Study | None]


def prefixed(study: Study, model: str) -> Study:
    """The same logic with each event called `model.event`, so that no two models share a name."""
    names = {name: f"{model}.{name}" for name in study.events}
    causes = {names[name]: renamed(formula, names) for name, formula in study.model.causes.items()}

    def keyed(mapping: Mapping) -> dict:
        return {names[n]: value for n, value in mapping.items() if n in names}

    quick = study.model.shortcut and _Renamed(study.model.shortcut, names)
    supply = frozenset(names[name] for name in study.model.supply)
    return replace(
        study,
        model=Model(causes, supply, quick),
        values=keyed(study.values),
        places=keyed(study.places),
        sets=keyed(study.sets),
        labels=keyed(study.labels),
        faults=keyed(study.faults),
        declared_loops=frozenset(names[name] for name in study.declared_loops),
        stated_tops=tuple(names[name] for name in study.tops),
    )


class _Renamed:
    def __init__(self, shortcut: Shortcut, names: Mapping[str, str]) -> None:
        self._shortcut, self._names = shortcut, names
        self._own = {new: old for old, new in names.items()}
        self.events = {names[event] for event in shortcut.events if event in names}

    def __call__(self, roots: Sequence[Formula], budget: Any) -> Any:
        found = self._shortcut([renamed(root, self._own) for root in roots], budget)
        return found and replace(found, variables=tuple(self._names[n] for n in found.variables))


class _Spliced:
    def __init__(self, model: Model, shortcuts: list[Shortcut]) -> None:
        self._model, self._shortcuts = model, shortcuts
        self.events = {event for shortcut in shortcuts for event in shortcut.events}

    def __call__(self, roots: Sequence[Formula], budget: Any) -> Any:
        # Reading equations must not load the compiled kernels.
        from reliability.bdd.splice import splice

        return splice(self._model, self._shortcuts, roots, budget)


class Graft:
    """Adds to a draft the offered events that it names, with all the logic below them."""

    def __init__(self, draft: Draft, offers: Offers | None) -> None:
        self.draft = draft
        self.sets: dict[str, GenericSet] = {}
        self.labels: dict[str, str] = {}
        self.events: set[str] = set()
        self._noted: set[Problem] = set()
        # For each model that has a shortcut: its logic, and the names that its events have here.
        self._quick: dict[int, tuple[Model, dict[str, str]]] = {}
        self._spelling = {name_key(name): name for name in draft.places} if offers else {}
        for name in self._spelling.values():
            if offers and name not in self.events and (study := offers(name)):
                self._take(name, study)

    def finish(self, study: Study) -> Study:
        """Add the labels, and the shortcut of each model whose logic the study leaves as it is."""
        causes = study.model.causes
        shortcuts: list[Shortcut] = [
            _Renamed(model.shortcut, names)
            for model, names in self._quick.values()
            if model.shortcut
            and all(
                causes.get(name, name) == renamed(model.causes.get(own, own), names)
                for own, name in names.items()
            )
        ]
        if shortcuts:
            quick = _Spliced(study.model, shortcuts)
            study = replace(study, model=replace(study.model, shortcut=quick))
        # A model has settled how its own loops are read.
        problems = tuple(
            problem
            for problem in study.problems
            if (problem.kind, problem.severity) != ("loop", "note")
            or problem.event not in self.events
        )
        return replace(study, labels={**self.labels, **study.labels}, problems=problems)

    def _take(self, written: str, study: Study) -> None:
        draft, place = self.draft, self.draft.places[written]
        if (found := study.find(written)) is None:
            errors = errors_in(study.problems)
            if errors and not study.events:
                message = f"{written} rests on a model that has errors."
                draft.block("model", written, message, place, errors[0].message)
            elif written not in draft.causes and written not in draft.values:
                hint = f"It has such events as {', '.join(study.tops[:3])}."
                draft.block("model", written, f"The model has no event {written}.", place, hint)
            return
        names = {n: self._spelling.get(name_key(n), n) for n in study.model.below([found])}
        for note in study.problems:
            if note.kind in ("perfect", "sampled") and note not in self._noted:
                self._noted.add(note)
                draft.problems.append(replace(note, place=place))
        if study.model.shortcut:
            self._quick.setdefault(id(study), (study.model, {}))[1].update(names)
        for own, name in names.items():
            if name in self.events:
                continue
            self.events.add(name)
            at = draft.places.setdefault(name, place)
            if own in study.labels:
                self.labels[name] = study.labels[own]
            if own in study.model.causes:
                formula = renamed(study.model.causes[own], names)
                draft.causes.setdefault(name, []).append((formula, at))
            elif name in draft.values or name in draft.causes:
                message = f"{name} has its value in its model."
                draft.block("second-definition", name, message, at, "Change it there.")
            elif own in study.values:
                draft.values[name] = study.values[own]
                if own in study.sets:
                    self.sets[name] = study.generic_sets[study.sets[own]]
            if own in study.faults:
                draft.block("model", name, f"{name} has no figure. {study.faults[own]}", at)
        declared = {*study.declared_loops, *study.model.supply}
        for loop in filter(study.model.is_loop, study.model.groups):
            if loop[0] in names and not declared.isdisjoint(loop):
                reading = "cause" if study.model.supply.isdisjoint(loop) else "supply"
                draft.readings.append((names[loop[0]], reading, place))
