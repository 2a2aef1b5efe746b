"""From a tally to probabilities, intervals, curves and sequences."""

from collections import Counter
from typing import Any

import numpy as np

from simulation.model import DynamicModel
from simulation.tally import POINTS, Tally

CONFIDENCE = 0.95
SEQUENCES = 8


def summarise(model: DynamicModel, tally: Tally, seed: int) -> dict[str, Any]:
    """The keys are set out in docs/simulation.md."""
    time = np.linspace(0, model.mission_time, POINTS).tolist()
    tops, warnings = {}, [str(problem) for problem in model.problems]
    for name, counts, examples in zip(model.top_events, tally.counts, tally.examples, strict=True):
        so_far = counts.cumsum()
        count = int(so_far[-1])
        lower, upper = _intervals(so_far, tally.histories)
        curve = so_far / tally.histories if count else upper
        tops[name] = {
            "probability": float(curve[-1]),
            "method": "sampled" if count else "sampled upper bound",
            "interval": [float(lower[-1]), float(upper[-1])],
            "count": count,
            "curve": {
                "time": time,
                "probability": curve.tolist(),
                "lower": lower.tolist(),
                "upper": upper.tolist(),
            },
            "sequences": _sequences(model, examples),
            "sequences_from": len(examples),
        }
        if not count:
            warnings.append(
                f"{name} did not occur in {tally.histories:,} histories. "
                f"Its figure is an upper bound at {CONFIDENCE:.0%} confidence."
            )
    return {
        "top_events": tops,
        "histories": tally.histories,
        "seed": seed,
        "confidence": CONFIDENCE,
        "mission_time": model.mission_time,
        "time_unit": model.document.time_unit,
        "warnings": warnings,
    }


def short_of(tally: Tally, precision: float | None) -> list[str]:
    """A warning if a finished run has not reached the precision that was asked for."""
    if not precision or tally.precision() <= precision:
        return []
    return [f"{tally.histories:,} histories do not give every top event ±{100 * precision:g}%."]


def _intervals(counts: np.ndarray, histories: int) -> tuple[np.ndarray, np.ndarray]:
    """Clopper and Pearson's. With no occurrence there is only an upper side."""
    # Slow to import, and every web process imports this module.
    from scipy.special import betaincinv

    tail, rest = (1 - CONFIDENCE) / 2, histories - counts
    lower = betaincinv(np.maximum(counts, 1), rest + 1, tail)
    upper = betaincinv(counts + 1, np.maximum(rest, 1), np.where(counts, 1 - tail, CONFIDENCE))
    return np.where(counts, lower, 0.0), np.where(rest, upper, 1.0)


def _sequences(model: DynamicModel, examples: list[list[int]]) -> list[dict[str, Any]]:
    first = {tuple(sequence): history for history, *sequence in reversed(examples)}
    counts = Counter(tuple(example[1:]) for example in examples)
    return [
        {
            "steps": [
                {"component": model.components[c].name, "state": model.components[c].states[state]}
                for c, state in zip(sequence[::2], sequence[1::2], strict=True)
            ],
            "share": count / len(examples),
            "history": first[sequence],
        }
        for sequence, count in counts.most_common(SEQUENCES)
    ]
