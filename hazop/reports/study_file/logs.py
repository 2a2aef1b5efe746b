"""The on-line logs of a study's flow models, by each model's id."""

from collections import defaultdict
from datetime import UTC
from uuid import UUID

from rest_framework.exceptions import ValidationError

from hazop.monitoring import log
from hazop.monitoring.models import LogEntry
from hazop.records.writes import CHUNK
from hazop.studies.models import Study
from reliability import limits
from reliability.mfm.log import LONGEST_NAME, Entry, read_time, read_word


def carried(study: Study) -> dict[str, list[list]]:
    """A deleted model's too, since a revert brings the model back."""
    logs = defaultdict(list)
    entries = LogEntry.objects.filter(workspace=study.pk).order_by("model", "time", "pk")
    for model, time, *rest in entries.values_list("model", *Entry._fields):
        logs[str(model)].append([time.isoformat(), *rest])
    return logs


def restore(study: Study, logs: dict[str, list[list]]) -> None:
    for model, rows in logs.items():
        if len(rows) > limits.LOG_ENTRIES:
            raise ValidationError(f"A log holds at most {limits.LOG_ENTRIES:,} entries.")
        key, entries = UUID(model), [_entry(*row) for row in rows]
        log.check_times(entries)
        stored = (LogEntry(workspace=study, model=key, **entry._asdict()) for entry in entries)
        LogEntry.objects.bulk_create(stored, CHUNK)


def _entry(time: str, function: str, word: str, generated: bool) -> Entry:
    named = isinstance(function, str) and 0 < len(function) <= LONGEST_NAME and "\0" not in function
    if not named or not isinstance(generated, bool):
        raise ValidationError("An entry is not [time, function, word, generated].")
    return Entry(read_time(time, UTC), function, read_word(word), generated)
