"""Multilevel flow models on the command line."""

from collections.abc import Sequence
from typing import Any

from hazop.config.commands.inputs import File, read_document
from hazop.config.commands.study_tables import study_tables
from hazop.config.commands.terminal import table
from reliability.formats.figures import figure
from reliability.logic.study import Study
from reliability.mfm import FlowModel, read_flow_model, to_study
from reliability.mfm.propagation import reliability_text


def read_flow_files(
    files: Sequence[File], mission_hours: float | None = None
) -> tuple[FlowModel, Study]:
    text, name, sets = read_document(files)
    model = read_flow_model(text, name)
    return model, to_study(model, sets, mission_hours)


def flow_tables(study: Study, result: dict[str, Any]) -> str:
    goals = (
        [
            name,
            reliability_text(goal["propagated_loss"]),
            "≥ " * (goal["method"] == "bounds") + reliability_text(goal["exact_loss"]),
            goal["method"].replace("exact", ""),
            goal.get("difference", ""),
        ]
        for name, goal in result["goals"].items()
    )
    rates = (
        [
            name,
            reliability_text(found["unreliability"]),
            "" if found["failure_rate"] is None else figure(found["failure_rate"]),
            reliability_text(found["unavailability"]),
            figure(found["rate_of_failure"]),
        ]
        for name, found in result["measures"].items()
    )
    blocks = [
        table(
            f"{result['measure'].capitalize()} of the goals",
            ["Goal", "Propagated>", "Exact>", "Method", "Difference"],
            goals,
        ),
        table(
            "Without repair and with it; rates are per hour",
            ["Goal", "Reliability>", "Failure rate>", "Availability>", "Rate of failure>"],
            rates,
        ),
        f"{study_tables(study, result)}\n"
        f"Taken as perfect: {', '.join(result['perfect']) or 'no function'}.",
    ]
    return "\n\n".join(filter(None, blocks))
