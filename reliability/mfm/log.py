"""A plant's log of states and alarms: reading it, and the spells that it records."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.dates import day_comes_first, is_date, read_moment, zone_in
from reliability.formats.documents import fold
from reliability.formats.tables import Sheet, heading_key, read_tables
from reliability.mfm.alarms import FAILED, OUT, Alarm, Analysis, analyse_alarms
from reliability.mfm.model import FlowModel

__all__ = ["Entry", "History", "read_log"]

# Of two words for one function at one instant, the later here stands.
STATES = ("working", FAILED, OUT)
ALARMS = ("normal", "low", "high", "leak")
LONGEST_NAME = 401  # network.function

_SYNONYMS = {
    "working": "ok running in_service repaired",
    FAILED: "fail failure fault tripped",
    OUT: "maintenance",
    "normal": "clear cleared",
    "low": "low_flow low_volume low_level empty",
    "high": "high_flow high_volume high_level full",
    "leak": "leaking",
}
_WORDS = {each: word for word, others in _SYNONYMS.items() for each in (word, *others.split())}
_RANK = {word: i for i, word in enumerate((*STATES, *ALARMS))}
_HEADINGS = {
    **dict.fromkeys(("time", "timestamp", "datetime", "dateandtime"), "time"),
    "date": "date",
    **dict.fromkeys(("function", "tag"), "function"),
    **dict.fromkeys(("state", "status", "alarm"), "word"),
    "origin": "origin",
}
_MOST_PROBLEMS = 100
_YEARS = range(1970, 9999)


class Entry(NamedTuple):
    time: datetime
    function: str
    word: str  # one of STATES or ALARMS
    generated: bool = False  # by a simulation, and not by a plant


def read_word(text: str) -> str:
    if fold(text) not in _WORDS:
        raise ValueError(
            f"“{text[:40]}” is no state ({', '.join(STATES)}) and no alarm ({', '.join(ALARMS)})."
        )
    return _WORDS[fold(text)]


def read_time(text: str, zone: tzinfo = UTC, day_first: bool | None = None) -> datetime:
    time = read_moment(text, day_first)
    if time.year not in _YEARS:
        raise ValueError(f"The year {time.year} is out of range.")
    return time.replace(tzinfo=time.tzinfo or zone).astimezone(UTC)


def read_log(data: bytes, file: str = "", zone: tzinfo = UTC) -> list[Entry]:
    """Tables with the columns time, function, and state or alarm. Times are in `zone` by default.

    >>> read_log(b"Time;Function;Alarm\\n2025-03-31 14:05;pump;Low flow")[0][1:3]
    ('pump', 'low')
    """
    sheets = read_tables(data, file)
    logs = [(sheet, top) for sheet in sheets if (top := _header(sheet)) is not None]
    logs = [each for each in logs if not each[0].hidden] or logs
    if not logs:
        hint = "The first row needs the headings time, function, and state or alarm."
        message = "This is no log of states and alarms."
        raise InputError(Problem("headings", message, Place(file), hint))
    if sum(len(sheet.rows) - top - 1 for sheet, top in logs) > limits.LOG_ENTRIES:
        message = f"A log holds at most {limits.LOG_ENTRIES:,} entries."
        raise InputError(Problem("too-large", message, Place(file)))
    entries: list[Entry] = []
    problems: list[Problem] = []
    for sheet, top in logs:
        found, faults = _read_rows(sheet, top, zone)
        entries += found
        problems += map(sheet.named, faults) if len(sheets) > 1 else faults
    if problems:
        raise InputError(problems[:_MOST_PROBLEMS])
    return entries


def _fields(headings: Iterable[str]) -> list[str | None]:
    fields = [_HEADINGS.get(heading_key(re.split(r"[(\[]", cell)[0])) for cell in headings]
    return fields if "time" in fields else ["time" if each == "date" else each for each in fields]


def _header(sheet: Sheet) -> int | None:
    rows = enumerate(sheet.rows[:50])
    return next((top for top, row in rows if {"time", "function", "word"} <= {*_fields(row)}), None)


def _read_rows(sheet: Sheet, top: int, zone: tzinfo) -> tuple[list[Entry], list[Problem]]:
    fields, body = _fields(sheet.rows[top]), range(top + 1, len(sheet.rows))
    when = fields.index("time")
    times = [sheet.cell(row, when).strip() for row in body]
    if "date" in fields:
        days = (sheet.cell(row, fields.index("date")).strip() for row in body)
        times = [t if is_date(t) else f"{day} {t}" for day, t in zip(days, times, strict=True)]
    day_first, zone = day_comes_first(times), zone_in(sheet.rows[top][when]) or zone
    entries, problems = [], []
    for row, written in zip(body, times, strict=True):
        cells = [sheet.cell(row, column).strip() for column in range(sheet.width)]
        if not any(cells) or sheet.rows[row] == sheet.rows[top]:
            continue
        is_generated = "origin" in fields and fold(cells[fields.index("origin")]) == "generated"
        worded = [i for i, field in enumerate(fields) if field == "word" and cells[i]]
        try:
            if not cells[column := when]:
                raise ValueError("The time is missing.")
            time = read_time(written, zone, day_first)
            name = cells[column := fields.index("function")]
            if not (0 < len(name) <= LONGEST_NAME and " ".join(name.split()).isprintable()):
                raise ValueError("The name of a function is needed here.")
            if not worded:
                column = fields.index("word")
                raise ValueError("The row has neither a state nor an alarm.")
            for column in worded:
                entries.append(Entry(time, name, read_word(cells[column]), is_generated))
        except ValueError as error:
            problems.append(Problem("value", str(error), sheet.place(row, column)))
    return entries, problems


class Spell(NamedTuple):
    """An alarm from its start to its end, in seconds since 1970. One that still stands has none."""

    start: float
    end: float
    alarm: Alarm


@dataclass(frozen=True)
class History:
    """A log as spells. Neither the order of its entries nor a repeat makes any difference."""

    spells: list[Spell]
    start: float
    end: float
    measured: frozenset[str]  # the functions that it names
    unknown: list[str]  # its names that are no function or manager of the model

    @classmethod
    def of(cls, model: FlowModel, entries: Iterable[Entry]) -> "History":
        said: dict[tuple[float, str, bool], str] = {}
        unknown = set()
        for entry in entries:
            name = model.find(entry.function)
            if name is None or not model.items[name].can_fail:
                unknown.add(entry.function)
                continue
            key = entry.time.timestamp(), name, entry.word in STATES
            said[key] = max(entry.word, said.get(key, entry.word), key=_RANK.__getitem__)
        spells = []
        standing: dict[tuple[str, bool], Spell] = {}
        for (time, name, is_state), word in sorted(said.items()):
            old = standing.get((name, is_state))
            if old and old.alarm.word == word:
                continue
            if old:
                spells.append(standing.pop((name, is_state))._replace(end=time))
            if word not in (STATES[0], ALARMS[0]):
                standing[name, is_state] = Spell(time, math.inf, Alarm(name, word))
        times = [time for time, _, _ in said] or [0.0]
        measured = frozenset(name for _, name, _ in said)
        spells = sorted([*spells, *standing.values()])
        return cls(spells, min(times), max(times), measured, sorted(unknown))

    def standing(self, time: float) -> dict[Alarm, float]:
        """The alarms at some time, each with its start."""
        return {alarm: start for start, end, alarm in self.spells if start <= time < end}

    def changes(self) -> Iterator[tuple[float, dict[Alarm, float]]]:
        """Each time at which the alarms change, with those that then stand. The dict is reused."""
        steps: dict[float, list[Spell]] = {self.start: []} if self.measured else {}
        for spell in self.spells:
            steps.setdefault(spell.start, []).append(spell)
            steps.setdefault(spell.end, []).append(spell)
        standing: dict[Alarm, float] = {}
        for time in sorted(steps.keys() - {math.inf}):
            for start, _, alarm in steps[time]:
                if start == time:
                    standing[alarm] = start
                else:
                    del standing[alarm]
            yield time, standing


class Analyser:
    """Alarm analysis that remembers its answers, since a plant comes back to the same alarms."""

    def __init__(self, model: FlowModel, history: History) -> None:
        self._model, self._measured = model, history.measured
        self._known: dict[tuple[tuple[Alarm, int], ...], Analysis] = {}

    def __call__(self, since: Mapping[Alarm, float]) -> Analysis:
        rank = {time: i for i, time in enumerate(sorted(set(since.values())))}
        key = tuple(sorted((alarm, rank[time]) for alarm, time in since.items()))
        if key not in self._known:
            self._known[key] = analyse_alarms(self._model, since, self._measured)
        return self._known[key]
