"""A dynamic model's last runs, and what was changed from each to the next."""

from difflib import unified_diff
from itertools import pairwise

from hazop.jobs.models import State
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.systems.compute import row_of
from hazop.systems.dynamic.analyses import SIMULATION

SHOWN = 5


def last_runs(study: Workspace, key: str, count: int = SHOWN) -> list[Data]:
    """The newest first. Each is the run's brief, with its time and the text that it ran."""
    done = study.jobs.filter(analysis=SIMULATION, state=State.DONE, parent=None, options__model=key)
    rows = done.order_by("-pk").values_list("finished", "inputs__models", "result__brief")
    return [
        brief | {"finished": finished, "text": row_of({"models": models}, key)["text"]}
        for finished, models, brief in rows[:count]
    ]


def side_by_side(runs: list[Data]) -> Data:
    names = list(dict.fromkeys(name for run in runs for name in run["top_events"]))
    rows: list[Data] = [
        run | {"tops": [run["top_events"].get(name) for name in names]} for run in runs
    ]
    for new, old in pairwise(rows):
        new["same_model"] = new["fingerprint"] == old["fingerprint"]
        # The first two lines of a diff name its files.
        lines = list(unified_diff(old["text"].splitlines(), new["text"].splitlines(), n=0))[2:]
        new["changes"] = [(line[0], line[1:].strip()) for line in lines if line[0] in "+-"]
    return {"names": names, "rows": rows}
