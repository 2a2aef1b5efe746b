"""Meetings, and who attended them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date

from hazop.records.serializers import Data


def minutes(meetings: Iterable[Data], names: Mapping[str, str]) -> list[Data]:
    """Oldest first. `names` gives the full names of usernames."""
    return [
        meeting
        | {
            "day": date.fromisoformat(meeting["date"]),
            "present": [names.get(username, username) for username in meeting["members"]],
        }
        for meeting in sorted(meetings, key=lambda meeting: meeting["date"])
    ]


def attendance(meetings: list[Data]) -> list[tuple[str, str, int]]:
    counts = Counter(
        (name, part)
        for meeting in meetings
        for field, part in (("present", "Member"), ("guests", "Guest"))
        for name in meeting[field]
    )
    return [(*who, count) for who, count in counts.most_common()]
