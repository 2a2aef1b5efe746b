"""The worksheet as the grid loads it: whole at first, and then what has changed."""

from collections import OrderedDict
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache
from threading import Lock
from uuid import uuid4

from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.worksheets.outline import Source, outline_of, rows_of

# These follow from the equations. The rest are plain records, which the change log keeps current.
DERIVED = ("nodes", "deviations", "causes")
PLAIN = ("consequences", "safeguards", "recommendations", "vocabularies")
REMEMBERED = 12

View = Mapping[str, Mapping[str, Data]]

# By study and token: the views that were last given out.
_given: OrderedDict[tuple[int, str], View] = OrderedDict()
_lock = Lock()


def _view(source: Source) -> View:
    outline = outline_of(source)
    return {kind: getattr(outline, kind) for kind in DERIVED}


@lru_cache(maxsize=4)
def _shared(study: Workspace, counter: int, changed: datetime) -> View:
    """Everyone in a meeting asks for the same view after each change."""
    return _view(study)


def whole(source: Source, view: View | None = None) -> Data:
    derived = {kind: list(rows.values()) for kind, rows in (view or _view(source)).items()}
    return {"rows": derived | {kind: rows_of(source, kind) for kind in PLAIN}}


def latest(study: Workspace, known: str | None) -> Data:
    """Given the `token` of an earlier answer: the derived rows alone, or only their changes."""
    view, token = _shared(study, study.counter, study.changed), uuid4().hex
    with _lock:
        old = _given.pop((study.pk, known or ""), None)
        _given[study.pk, token] = view
        while len(_given) > REMEMBERED:
            _given.popitem(last=False)
    answer = {"counter": study.counter, "token": token}
    if known is None:
        return answer | whole(study, view)
    rows = {
        kind: [row for key, row in view[kind].items() if not old or old[kind].get(key) != row]
        for kind in DERIVED
    }
    if old:
        answer["gone"] = [key for kind in DERIVED for key in old[kind] if key not in view[kind]]
    return answer | {"rows": rows}
