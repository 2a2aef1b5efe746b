"""Studies of Kenexis Open-PHA: one JSON object, with the extension .opha."""

import html
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from reliability.errors import InputError, Place, Problem
from reliability.formats.archives import check_json
from reliability.formats.dates import read_date
from reliability.formats.text import decode
from reliability.formats.worksheet.cells import read_frequency, read_pfd
from reliability.formats.worksheet.model import (
    Cause,
    Consequence,
    Deviation,
    Node,
    Ranking,
    Recommendation,
    RowAccount,
    Safeguard,
    Worksheet,
    WorksheetFile,
)
from reliability.formats.worksheet.vocabulary import NO_CAUSE

_UNSET = (None, "", "null", "empty")
_SUFFIXES = ("_Before_Safeguards", "", "_After_Recommendations")
_LEVELS = ("Deviations", "Causes", "Consequences")
_OTHER_LISTS = ("Team_Members", "Sessions", "Parking_Lot", "Mocs", "Scais", "Previous_Incidents")
_ENTITY = re.compile(r"&(?:lt|gt|amp|quot|apos|nbsp|#\d{1,6}|#x[0-9a-fA-F]{1,5});")

Record = dict[str, Any]
T = TypeVar("T")


def is_open_pha(data: bytes, file: str = "") -> bool:
    """Whether a file is an Open-PHA study, which needs no layouts."""
    start = data[:400].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    named = b'"Nodes"' in data or '"Nodes"'.encode("utf-16-le") in data
    return file.lower().endswith(".opha") or (start.startswith(b"{") and named)


def read_open_pha(data: bytes, file: str) -> WorksheetFile:
    study = _load(data, file)
    try:
        return _Reader(study, file).read()
    except (AttributeError, TypeError, RecursionError) as error:
        message = "The study is not laid out as Open-PHA saves it."
        raise InputError(Problem("format", message, Place(file))) from error


def _load(data: bytes, file: str) -> Record:
    check_json(data, file)
    message = "This is not a readable Open-PHA study. It may be encrypted."
    hint = "Turn off encryption in Open-PHA's settings, and save the study again."
    unreadable = InputError(Problem("format", message, Place(file), hint))
    try:
        text = decode(data, file)
        study = json.loads(text, strict=False) if text.lstrip().startswith("{") else None
    except InputError as error:
        raise (error if error.problems[0].kind == "too-large" else unreadable) from None
    except json.JSONDecodeError as error:
        place = Place(file, error.lineno, error.colno)
        raise InputError(Problem("syntax", f"The study is damaged: {error.msg}.", place)) from None
    except (RecursionError, ValueError):
        raise unreadable from None
    if not isinstance(study, dict) or not isinstance(study.get("Nodes"), list):
        raise unreadable
    return study


def _text(value: Any) -> str:
    if value in _UNSET or isinstance(value, list | dict):
        return ""
    text = _ENTITY.sub(lambda found: html.unescape(found[0]), str(value))
    return text.encode("utf-8", "replace").decode().replace("\r\n", "\n").strip()


def _label(key: str) -> str:
    return " ".join(re.sub(r"_I[Dd]s?(?=_|$)", "", key).replace("_", " ").split()).capitalize()


def _has_content(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_has_content(item) for key, item in value.items() if key != "ID")
    if isinstance(value, list):
        # A reference is a record with nothing but an ID.
        return any(_has_content(item) or _is_reference(item) for item in value)
    return value not in (*_UNSET, "false", False)


def _is_reference(record: Record) -> bool:
    return list(record) == ["ID"] and record["ID"] not in _UNSET


def _records(parent: Record, key: str) -> list[Record]:
    """Copies without the placeholders. Fields are taken out as they are read."""
    return [dict(record) for record in parent.pop(key, None) or () if _has_content(record)]


class _Reader:
    def __init__(self, study: Record, file: str) -> None:
        self._study, self._place = study, Place(file)
        self._notes: list[Problem] = []
        self._rows: list[RowAccount] = []
        self._used: set[str] = set()
        lists = [*study.values(), *(study.get("Risk_Criteria") or {}).values()]
        self._by_id = {
            record["ID"]: record
            for records in lists
            if isinstance(records, list)
            for record in records
            if isinstance(record, dict) and record.get("ID") not in _UNSET
        }

    def read(self) -> WorksheetFile:
        nodes = tuple(map(self._node, _records(self._study, "Nodes")))
        for key in ("Safeguards", "Pha_Recommendations", "Lopa_Recommendations", *_OTHER_LISTS):
            reason = "It is no part of the worksheet."
            for row, record in enumerate(_records(self._study, key), 1):
                if record.get("ID") not in self._used:
                    text = self._summary(record)
                    self._rows.append(RowAccount(_label(key), row, "skipped", reason, text))
        title = _text((self._study.get("Overview") or {}).get("Study_Name"))
        return WorksheetFile(Worksheet(nodes, title), tuple(self._rows), tuple(self._notes))

    def _node(self, record: Record) -> Node:
        name, intent = (_text(record.pop(key, "")) for key in ("Node_Description", "Intention"))
        deviations = tuple(map(self._deviation, _records(record, "Deviations")))
        if not deviations:
            self._count(name)
        return Node(name, intent, deviations, self._extra(record))

    def _deviation(self, record: Record) -> Deviation:
        words = [_text(record.pop(key, "")) for key in ("Guide_Word", "Parameter", "Deviation")]
        causes: list[Cause] = []
        for cause in _records(record, "Causes"):
            found = tuple(self._consequence(one, {}) for one in _records(cause, "Consequences"))
            causes.append(self._cause(cause, found))
        # The other mode lists causes under consequences, and safeguards under causes.
        for consequence in _records(record, "Consequences"):
            for cause in _records(consequence, "Causes") or [{}]:
                one = self._consequence(dict(consequence), cause)
                _merge(causes, self._cause(cause, (one,)))
        for item in causes or [Cause()]:
            for text in [one.text for one in item.consequences] or [""]:
                self._count(" | ".join(filter(None, (*words, item.text, text))))
        answers = [c for c in causes if NO_CAUSE.fullmatch(c.text) and not c.consequences]
        extra = self._extra(record)
        for answer in answers:
            causes.remove(answer)
            extra |= {**answer.extra, "Why no cause": answer.text}
        return Deviation(words[0], words[1], words[2], tuple(causes), bool(answers), "", extra)

    def _cause(self, record: Record, consequences: tuple[Consequence, ...]) -> Cause:
        text = _text(record.pop("Cause", ""))
        frequency = self._value(record, "Frequency", read_frequency, ".")
        return Cause(text, (), frequency, consequences, self._extra(record))

    def _consequence(self, record: Record, cause: Record) -> Consequence:
        text = _text(record.pop("Consequence", ""))
        before, after, final = (self._ranking(record, suffix) for suffix in _SUFFIXES)
        extra: dict[str, str] = {}
        safeguards = []
        for one in (*self._linked(record, "Safeguard_IDs"), *self._linked(cause, "Safeguard_IDs")):
            name = _text(one.pop("Safeguard", "")) or _text(one.get("Ipl_Tag")) or "Unnamed"
            safeguards.append(Safeguard(name, self._value(one, "Pfd", read_pfd, ".")))
            self._gather(extra, "Safeguard details", name, one)
        recommendations = []
        for kind in ("Pha_Recommendation", "Lopa_Recommendation"):
            for one in self._linked(record, f"{kind}_IDs"):
                name, owner, status = (
                    _text(one.pop(kind + part, ""))
                    for part in ("", "_Responsible_Party", "_Status")
                )
                due = self._value(one, f"{kind}_Due_Date", read_date, None)
                recommendations.append(Recommendation(name or "Unnamed", owner, due, status))
                self._gather(extra, "Recommendation details", name, one)
        details = tuple(safeguards), tuple(recommendations)
        return Consequence(text, before, after, final, *details, "", self._extra(record) | extra)

    def _ranking(self, record: Record, suffix: str) -> Ranking:
        """With a severity for each category, that for safety is the ranking."""
        severity = record.pop(f"Consequence_Severity_ID{suffix}", None)
        if severity in _UNSET:
            severity = record.pop(f"Safety_Severity_ID{suffix}", None)
        return Ranking(self._code(severity), self._code(record.pop(f"Likelihood_ID{suffix}", None)))

    def _code(self, value: Any) -> str:
        found = self._by_id.get(value, {})
        return _text(found.get("Code")) or _text(found.get("RM_Description")) or _text(value)

    def _linked(self, record: Record, key: str) -> Iterator[Record]:
        for reference in record.pop(key, None) or ():
            if (name := reference.get("ID")) in self._by_id:
                self._used.add(name)
                if _has_content(self._by_id[name]):
                    yield dict(self._by_id[name])
            elif name not in _UNSET:
                self._warn(f'{_label(key)}: the study refers to "{name}", but does not hold it.')

    def _value(self, record: Record, key: str, read: Callable[..., T], how: object) -> T | None:
        """A value that cannot be read stays in the record, and so is kept as text."""
        if not (text := _text(record.get(key))):
            return None
        try:
            value = read(text, how)
        except ValueError as error:
            self._warn(f"{_label(key)}: {error} It is kept as text.")
            return None
        del record[key]
        return value

    def _extra(self, record: Record) -> dict[str, str]:
        extra = {}
        for key, value in list(record.items()):
            if key == "ID" or key in _LEVELS or "_Library_" in key:
                continue
            if isinstance(value, list):
                found = self._linked(record, key) if key.endswith("_IDs") else _records(record, key)
                text = "\n".join(filter(None, map(self._summary, found)))
            else:
                text = self._code(value) if "_ID" in key else _text(value)
            if text:
                extra[_label(key)] = text
        return extra

    def _summary(self, record: Record) -> str:
        extra = self._extra(dict(record))
        if len(extra) == 1:
            return next(iter(extra.values()))
        return "; ".join(f"{label}: {text}" for label, text in extra.items())

    def _gather(self, extra: dict[str, str], heading: str, name: str, record: Record) -> None:
        if rest := "; ".join(f"{label}: {text}" for label, text in self._extra(record).items()):
            extra[heading] = f"{extra.get(heading, '')}\n{name} ({rest})".strip()

    def _count(self, text: str) -> None:
        self._rows.append(RowAccount("Nodes", len(self._rows) + 1, "imported", text=text[:300]))

    def _warn(self, message: str) -> None:
        self._notes.append(Problem("value", message, self._place, severity="warning"))


def _merge(causes: list[Cause], new: Cause) -> None:
    for index, old in enumerate(causes):
        if replace(old, consequences=new.consequences) == new:
            causes[index] = replace(old, consequences=old.consequences + new.consequences)
            return
    causes.append(new)
