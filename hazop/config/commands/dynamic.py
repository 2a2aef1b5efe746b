"""Dynamic models on the command line."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from hazop.config.commands.inputs import File, read_document
from hazop.config.commands.terminal import table
from reliability.bdd import Budget
from reliability.errors import InputError, Place, Problem
from reliability.formats.figures import figure
from reliability.logic.names import name_key
from simulation import read_model, simulate

Run = Callable[[Budget], dict[str, Any]]

SEQUENCES = 3


def prepare_run(files: Sequence[File], args: Namespace) -> tuple[Callable[[], None], Run]:
    """Read the model, and give the functions that compile it and simulate it."""
    text, name, sets = read_document(files)
    model = read_model(text, name, sets, mission_hours=args.mission_time)
    tops = [top for top in model.top_events if name_key(args.top or top) == name_key(top)]
    if not tops:
        hint = f"There are: {', '.join(model.top_events)}."
        raise InputError(Problem("top", f"There is no top event {args.top}.", Place(name), hint))

    def load() -> None:
        # Other kinds of file have no need of this kernel.
        from simulation.simulator import Simulator

        Simulator(model)

    def run(budget: Budget) -> dict[str, Any]:
        options = {"precision": args.precision, "fixed_step": args.fixed_step, "budget": budget}
        result = simulate(model, args.histories, args.seed, **options)
        return result | {"top_events": {top: result["top_events"][top] for top in tops}}

    return load, run


def dynamic_tables(result: dict[str, Any]) -> str:
    tops, unit = result["top_events"], result["time_unit"]
    figures = table(
        f"Top events within {result['mission_time']:g} {unit}",
        ["Top event", "Probability>", "95% interval", "Histories>", "Method"],
        (
            [
                name,
                _shown(top),
                " to ".join(map(figure, top["interval"])),
                f"{top['count']:,}",
                top["method"],
            ]
            for name, top in tops.items()
        ),
    )
    sequences = table(
        "Commonest sequences",
        ["Top event", "Share>", "Sequence"],
        (
            [name, f"{each['share']:.0%}", _steps(each["steps"])]
            for name, top in tops.items()
            for each in top["sequences"][:SEQUENCES]
        ),
    )
    scheme = f"fixed steps of {result['fixed_step']:g} {unit}" if result["fixed_step"] else ""
    run = f"{result['histories']:,} histories, seed {result['seed']}, {scheme or 'adaptive steps'}"
    return "\n\n".join(filter(None, [figures, sequences, f"{run}, in {result['seconds']:.3g} s."]))


def _shown(top: dict[str, Any]) -> str:
    return figure(top["probability"]) if top["count"] else f"< {figure(top['probability'])}"


def _steps(steps: list[dict[str, str]]) -> str:
    return ", then ".join(f"{step['component']} {step['state']}" for step in steps) or "no failure"
