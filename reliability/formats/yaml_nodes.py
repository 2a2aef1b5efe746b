"""YAML text as a tree that remembers where each part stands. Every scalar stays text."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

from ruamel.yaml import YAML, YAMLError, events
from ruamel.yaml.reader import ReaderError

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.text import check_size

# One character for one, so that columns stay true. YAML reads some of these as line ends.
_SPACES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000\ufeff\r\x85\u2028\u2029", " ")
)
_BULLET = re.compile(r"(?m)(^ *)[–—•](?= )")
_INNER_TAB = re.compile(r"(?<=\S)[ \t]*\t|(?m:^[ \t]++$)")
_NO_TEXT = re.compile("[\x00\ud800-\udfff]")
_NULL = frozenset(("", "~", "null", "Null", "NULL"))
_HINTS = {
    "\\t": "Indent with spaces, not tabs.",
    "mapping values are not allowed": "Check the indentation, and put text with “: ” in quotes.",
    "flow mapping": "Put a comma between entries, and close the { with a }.",
    "flow sequence": "Put a comma between entries, and close the [ with a ].",
    "quoted scalar": "Close the quotes.",
    "expected ':'": "Write key: value, with a space after the colon.",
    "block": "Entries of one level start in the same column.",
}


@dataclass(slots=True)
class Node:
    """`data` is text, None, a dict or a list. `start` and `end` are offsets in the text."""

    data: Any
    start: int
    end: int
    style: str = ""  # "flow" or "block" for a collection, "alias", or else a scalar
    keys: dict[str, "Node"] = field(default_factory=dict)
    parts: dict[Any, "Node"] = field(default_factory=dict)  # by key, or by index
    size: int = 1  # its values, with aliases written out; a long text counts as several


class Tree:
    """Raises `InputError` for text that is no YAML, or is past the limits."""

    def __init__(self, text: str, file: str = "") -> None:
        self.text, self.file = text, file
        check_size(len(text), file)
        if text.count("\n") + text.count(",") > limits.DOCUMENT_PARTS:
            message = f"The document has more than {limits.DOCUMENT_PARTS:,} lines and commas."
            raise InputError(Problem("too-large", message, Place(file)))
        self.starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        tidy = _BULLET.sub(r"\1-", text.translate(_SPACES))
        if "\t" in tidy:
            tidy = _INNER_TAB.sub(lambda found: " " * len(found[0]), tidy)
        # The compiled parser is ten times as quick. The other knows all of YAML 1.2, and says more.
        with suppress(YAMLError, UnicodeError):
            self.root = self._compose(YAML(typ="safe").parse(tidy))
            return
        try:
            self.root = self._compose(YAML(typ="safe", pure=True).parse(tidy))
        except (YAMLError, AssertionError, ValueError, OverflowError) as error:
            raise self._syntax(error) from None

    def place(self, start: int, end: int = 0) -> Place:
        start = min(start, len(self.text))
        line = bisect_right(self.starts, start)
        length = max(0, min(end, self.starts[line] - 1) - start)
        return Place(self.file, line, start - self.starts[line - 1] + 1, length)

    def _offset(self, mark: Any) -> int:
        return min(self.starts[min(mark.line, len(self.starts) - 1)] + mark.column, len(self.text))

    def _compose(self, stream: Iterable[Any]) -> Node:
        top = Node([], 0, 0)
        stack: list[tuple[Node, str | None, list[Node]]] = [(top, None, [])]
        anchors: dict[str, Node] = {}
        problems: list[Problem] = []
        copied = 0
        for event in stream:
            if not isinstance(event, events.NodeEvent | events.CollectionEndEvent):
                continue
            start, end = self._offset(event.start_mark), self._offset(event.end_mark)
            if isinstance(event, events.CollectionStartEvent):
                if len(stack) > limits.DOCUMENT_DEPTH:
                    message = f"This is nested more than {limits.DOCUMENT_DEPTH} levels deep."
                    raise self._refusal("too-large", message, start)
                empty: Any = {} if isinstance(event, events.MappingStartEvent) else []
                style = "flow" if event.flow_style else "block"
                stack.append((Node(empty, start, end, style), event.anchor, []))
                continue
            if isinstance(event, events.CollectionEndEvent):
                node, anchor, parts = stack.pop()
                node.end = end if node.style == "flow" else parts[-1].end
                self._fill(node, parts, problems)
            elif isinstance(event, events.AliasEvent):
                node, anchor = self._alias(anchors, event.anchor, start, end), None
                if (copied := copied + node.size) > limits.ALIASED_VALUES:
                    message = f"Aliases repeat more than {limits.ALIASED_VALUES:,} values."
                    raise self._refusal("too-large", message, start, "Write the values out.")
            else:
                end = start + len(self.text[start:end].rstrip())
                is_null = not event.style and event.value in _NULL  # type: ignore[attr-defined]
                node = Node(None if is_null else str(event.value), start, end)  # type: ignore[attr-defined]
                anchor, node.size = event.anchor, 1 + (end - start) // 100
                if node.data and _NO_TEXT.search(node.data):
                    raise self._refusal("syntax", "An escape here stands for no letter.", start)
            if anchor:
                anchors[anchor] = node
            stack[-1][2].append(node)
        documents = [node for node in stack[0][2] if node.data is not None]
        if len(documents) > 1:
            message, hint = "A second document starts here.", "Keep one model in a file."
            raise self._refusal("syntax", message, documents[1].start, hint)
        if problems:
            raise InputError(sorted(problems, key=lambda problem: problem.place))
        return documents[0] if documents else Node(None, len(self.text), len(self.text))

    def _alias(self, anchors: dict[str, Node], name: str, start: int, end: int) -> Node:
        if name not in anchors:
            hint = "Put text that starts with * in quotes."
            raise self._refusal("syntax", f"No anchor &{name[:40]} stands above.", start, hint)
        return replace(anchors[name], start=start, end=end, style="alias", keys={}, parts={})

    def _fill(self, node: Node, parts: list[Node], problems: list[Problem]) -> None:
        node.size += sum(part.size for part in parts)
        if isinstance(node.data, list):
            node.parts = dict(enumerate(parts))
            node.data += [part.data for part in parts]
            return
        for key, value in zip(parts[::2], parts[1::2], strict=True):
            name = self.text[key.start : key.end] if key.data is None else key.data
            if value.start == value.end:
                colon = re.compile(" *:?").match(self.text, key.end)
                value.start = value.end = colon.end() if colon else key.end
            if not isinstance(name, str):
                message = "A key is a word or a name, not a list or a table."
                problems.append(Problem("syntax", message, self.place(key.start, key.end)))
            elif name in node.keys:
                message = f"“{name}” is on line {self.place(node.keys[name].start).line} already."
                hint = "Give one of them another name, or remove it."
                problems.append(Problem("duplicate", message, self.place(key.start, key.end), hint))
            elif name == "<<" and isinstance(value.data, dict):
                node.data = value.data | node.data
            else:
                node.keys[name], node.parts[name], node.data[name] = key, value, value.data
        if node.style == "block":
            node.end = parts[-1].end

    def _syntax(self, error: Exception) -> InputError:
        if isinstance(error, ReaderError):
            return self._refusal("syntax", "This character cannot be printed.", error.position)
        what, within = getattr(error, "problem", None), getattr(error, "context", None) or ""
        mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
        hint = next((h for words, h in _HINTS.items() if words in f"{what} {within}"), "")
        # What was left open is at fault, not the later line on which that shows.
        if opened and any(word in within for word in ("flow", "quoted", "simple key")):
            mark = opened if not mark or opened.line != mark.line else mark
        message = f"This cannot be read as YAML: {what or error}."
        return self._refusal("syntax", message, self._offset(mark) if mark else 0, hint)

    def _refusal(self, kind: str, message: str, at: int, hint: str = "") -> InputError:
        return InputError(Problem(kind, message, self.place(at, at + 1), hint))
