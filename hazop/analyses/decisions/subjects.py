"""What a diagnosis or a factor graph is about: the equations, or a stored network."""

from collections.abc import Callable
from dataclasses import dataclass

from hazop.equations.compute import Data, read, sets_of, words_for
from reliability.errors import ReliabilityError
from reliability.logic.events import Share
from reliability.logic.model import FALSE
from reliability.logic.study import Study
from reliability.networks import Network, read_network, to_study


@dataclass(frozen=True)
class Subject:
    study: Study
    words: Callable[[str], str]
    network: Network | None = None

    def is_listed(self, event: str) -> bool:
        """Not the workings of an event tree, nor a loss or a dip that nothing can cause."""
        study = self.study
        if self.network:
            return study.model.causes.get(event) != FALSE
        return event not in study.derived or isinstance(study.values.get(event), Share)


def networks(inputs: Data) -> list[Data]:
    return [row for row in inputs.get("models", ()) if row["kind"] == "network"]


def subject_of(inputs: Data, key: str = "", mission_hours: float | None = None) -> Subject:
    """With no key, the equations."""
    study = read(inputs, mission_hours)
    if not key:
        return Subject(study, words_for(inputs, study))
    row = next((row for row in networks(inputs) if row["id"] == key), None)
    if row is None:
        raise ReliabilityError("This network does not exist, or has been deleted.")
    network = read_network(row["text"], row["name"])
    own = to_study(network, sets_of(inputs), study.mission_hours)
    return Subject(own, lambda name: own.labels.get(name, ""), network)
