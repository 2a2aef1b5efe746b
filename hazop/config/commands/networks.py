"""Networks on the command line."""

from collections.abc import Sequence
from typing import Any

from hazop.config.commands.inputs import File, read_document
from hazop.config.commands.study_tables import study_tables
from reliability.logic.study import Study
from reliability.networks import Network, read_network, to_study


def read_network_files(
    files: Sequence[File], mission_hours: float | None = None
) -> tuple[Network, Study]:
    text, name, sets = read_document(files)
    network = read_network(text, name)
    return network, to_study(network, sets, mission_hours)


def network_tables(study: Study, result: dict[str, Any]) -> str:
    perfect = ", ".join(result["perfect"]) or "no item"
    return f"{study_tables(study, result)}\nTaken as perfect: {perfect}."
