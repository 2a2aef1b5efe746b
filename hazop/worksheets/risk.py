"""A study's risk matrix: reading it and changing it."""

from hazop.accounts.models import User
from hazop.records.errors import Conflict
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.records.writes import writing
from hazop.worksheets.kinds import CONSEQUENCES
from hazop.worksheets.kinds.risk import CHANGED, MATRICES
from hazop.worksheets.matrix import Matrix
from hazop.worksheets.ranks import Remapping

STATUSES = ["Open", "In progress", "Done", "Rejected"]


def matrix_of(study: Workspace) -> Matrix:
    return Matrix.of(MATRICES.data(study))


def change_matrix(user: User, study: Workspace, fields: Data, version: int, force: bool) -> None:
    """Recorded ranks follow their levels. They change their meaning only by `force`."""
    with writing(user, study, note=CHANGED) as edit:
        stored = MATRICES.data(study)
        old = Matrix.of(stored)
        if version != old.version:
            message = "Someone else has changed the matrix. Open it again to see how."
            raise Conflict(old.as_json(), message)
        remapping = Remapping(study, old, Matrix(**fields))
        if not force and (effects := remapping.effects()):
            message = "This changes what recorded ranks mean. Send `force` to accept that."
            raise Conflict({"effects": effects}, message)
        for row, ranks in remapping.rewritten():
            edit.update(CONSEQUENCES, row["key"], row["version"], ranks)
        kept = _without_history(fields)
        if stored:
            edit.update(MATRICES, stored[0]["id"], version, kept)
        else:
            edit.create(MATRICES, kept)


def _without_history(fields: Data) -> Data:
    return fields | {
        name: [{k: v for k, v in level.items() if k != "was"} for level in fields[name]]
        for name in ("severities", "likelihoods")
    }
