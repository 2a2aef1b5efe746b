"""How an event's figure has moved from one revision to the next."""

import math
from collections.abc import Mapping, Sequence

from hazop.jobs.models import Job
from hazop.records.serializers import Data
from hazop.reports.risks import Names, figures_of
from hazop.studies.models import Revision
from reliability.formats.figures import headline, method_words, one_in

REVISIONS = 8
WIDTH, HEIGHT, _EDGE = 132, 40, 5
_LEAST_DECADES = 0.5  # so that a move of a few per cent does not look like a cliff
_SAME = 5e-4

Past = list[tuple[Revision, Names]]


def past_figures(revisions: Mapping[int, Sequence[Revision]]) -> dict[int, Past]:
    """The figures of each study's last few revisions, in one query."""
    recent = {pk: own[-REVISIONS:] for pk, own in revisions.items()}
    jobs = Job.objects.filter(pk__in=[r.job_id for own in recent.values() for r in own])
    figures = {
        pk: Names(figures_of({"events": events, "sequences": sequences}))
        for pk, events, sequences in jobs.values_list("pk", "result__events", "result__sequences")
    }
    return {pk: [(r, figures[r.job_id]) for r in own] for pk, own in recent.items()}


def points(risk: Data, past: Past) -> list[Data]:
    """One for each revision. Where it had no figure, the value is None."""
    found = []
    for revision, figures in past:
        figure = figures.get(risk["event"])
        value, how = (headline(figure), method_words(figure)) if figure else (None, None)
        found.append(
            {"revision": revision.number, "name": revision.name, "value": value, "method": how}
        )
    return found


def sketch(risk: Data) -> Data | None:
    """The trend on a log scale, ending with now, and the same in words."""
    known = [point for point in risk["trend"] if point["value"] is not None]
    if not known:
        return None
    series = [*risk["trend"], {"name": "now", "value": risk["value"], "method": risk["method"]}]
    limit = risk["target"] and risk["target"]["probability"]
    logs = [math.log10(value) for value in (limit, *(p["value"] for p in series)) if value] or [0]
    middle, span = (max(logs) + min(logs)) / 2, max(max(logs) - min(logs), _LEAST_DECADES)

    def height(value: float) -> str:
        share = (math.log10(value) - middle) / span if value else -0.6
        return f"{HEIGHT / 2 - share * (HEIGHT - 2 * _EDGE):.1f}"

    dots, path, joined = [], "", False
    for i, point in enumerate(series):
        if point["value"] is not None:
            x, y = (
                f"{_EDGE + i * (WIDTH - 2 * _EDGE) / (len(series) - 1):.1f}",
                height(point["value"]),
            )
            dots.append({"x": x, "y": y, "text": _reading(point)})
            path += f"{'L' if joined else 'M'}{x} {y}"
        joined = point["value"] is not None
    return {
        "width": WIDTH,
        "height": HEIGHT,
        "dots": dots,
        "path": path,
        "target": height(limit) if limit else None,
        "text": "; ".join(map(_reading, series)),
        "move": _move(known, risk["value"]),
    }


def _reading(point: Data) -> str:
    if point["value"] is None:
        return f"{point['name']}: no figure"
    return f"{point['name']}: {one_in(point['value'])} ({point['method']})"


def _move(known: list[Data], now: float | None) -> str:
    """Against the latest revision that differs from now."""
    if now is None:
        return f"Was {one_in(known[-1]['value'])} at revision {known[-1]['name']}"
    for point in reversed(known):
        if not math.isclose(point["value"], now, rel_tol=_SAME):
            way = "▲ Up" if now > point["value"] else "▼ Down"
            return f"{way} from {one_in(point['value'])} at revision {point['name']}"
    return f"Unchanged since revision {known[0]['name']}"
