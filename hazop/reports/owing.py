"""Who owes what: the open actions of some studies, by their owner."""

from collections import defaultdict
from collections.abc import Sequence

from hazop.records.serializers import Data
from hazop.worksheets import actions

FIRST = 3  # of each owner's actions


def owners(studies: Sequence[Data]) -> list[Data]:
    """The owner of the soonest due action stands first. Actions with no owner have the name ""."""
    by_id = {study["id"]: study for study in studies}
    owed: dict[str, list[Data]] = defaultdict(list)
    for action in actions.of_studies(by_id):
        if not action["closed"]:
            key = " ".join(action["owner"].casefold().split())
            owed[key].append(action | {"study": by_id[action["workspace"]]})
    return [
        {
            "name": own[0]["owner"],
            "open": len(own),
            "overdue": sum(action["late"] > 0 for action in own),
            "first": own[:FIRST],
            "more": len(own[FIRST:]),
            "more_in": list({each["workspace"]: each["study"] for each in own[FIRST:]}.values()),
        }
        for own in owed.values()
    ]
