"""Change a YAML document's text to hold other data, and keep its comments, order and style."""

import json
import re
import textwrap
from difflib import SequenceMatcher
from typing import Any

from reliability.errors import InputError, Place, Problem
from reliability.formats.yaml_nodes import Node, Tree

__all__ = ["inline", "rewrite"]

_PLAIN = re.compile(r"(?:\w|[-+.(]\w)[\w ()./+*<>=%^-]*(?<! )|-?\w")
_WIDEST = 110
_BY_HAND = "This change cannot be made from the diagram without changing more than was meant."


def rewrite(text: str, data: dict[str, Any]) -> str:
    """Raises `InputError` where that cannot be done, as when an alias shares what is changed.

    >>> rewrite("pumps:  # both\\n  P1: {fails: 1e-3}\\n", {"pumps": {"P2": {"fails": "1e-3"}}})
    'pumps:  # both\\n  P2: {fails: 1e-3}\\n'
    """
    text += "\n" * (not text.endswith("\n"))
    writer = _Writer(text)
    writer.change(Tree(text).root, data, None)
    changed = writer.result()
    try:
        if _bare(Tree(changed).root.data) == _bare(data):
            return changed
    except InputError:
        pass
    raise InputError(Problem("edit", _BY_HAND, Place(), "Make it in the text."))


def inline(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, dict):
        return f"{{{', '.join(f'{inline(key)}: {inline(part)}' for key, part in value.items())}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    if not isinstance(value, str):
        return json.dumps(value)
    is_plain = _PLAIN.fullmatch(value) and value.lower() != "null"
    return value if is_plain else json.dumps(value, ensure_ascii=not value.isprintable())


def _bare(value: Any) -> Any:
    """As it would be read back, with nothing and an empty collection alike."""
    if isinstance(value, dict):
        return {key: _bare(part) for key, part in value.items()} or None
    if isinstance(value, list | tuple):
        return [_bare(part) for part in value] or None
    return value if value is None or isinstance(value, str) else inline(value)


def _is_literal(value: Any) -> bool:
    """Whether it is text that `|` gives back as it is."""
    return isinstance(value, str) and value == value.strip() + "\n" and len(value) > 1


def _needs_lines(value: Any, indent: int) -> bool:
    if not isinstance(value, dict | list) or not value:
        return False
    parts = value.values() if isinstance(value, dict) else value
    nested = isinstance(value, dict) and any(isinstance(part, dict) for part in parts)
    return nested or len(inline(value)) > _WIDEST or (not indent and isinstance(value, dict))


def _lines(key: str | None, value: Any, indent: int) -> str:
    """One entry of a block; without a key, of a list."""
    start = " " * indent + ("-" if key is None else f"{inline(key)}:")
    if key is None or not _needs_lines(value, indent):
        return f"{start} {inline(value)}\n"
    return f"{start}\n{_block(value, indent + 2)}"


def _block(value: Any, indent: int) -> str:
    entries = value.items() if isinstance(value, dict) else ((None, part) for part in value)
    return "".join(_lines(key, part, indent) for key, part in entries)


def _match(node: Node, new: Any) -> tuple[dict[Any, Any], dict[Any, list[Any]]]:
    """The new key or index of each part that stays, and the new ones that follow each part."""
    kept: dict[Any, Any] = {}
    if isinstance(new, dict):
        kept = {key: key for key in node.parts if key in new}
        # A key that is gone, with an unknown one in its place, has been renamed.
        for old, key in zip(node.data, new, strict=False):
            if old in node.parts and old not in new and key not in node.data:
                kept[old] = key
        inherited = (key for key in node.data if key in new and key not in node.parts)
        order = {key: key for key in inherited if new[key] == node.data[key]}
        keys = [key for key in new if key not in order]
    else:
        was, now = ([inline(part) for part in side] for side in (node.data, new))
        for _, a, b, c, d in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
            kept |= zip(range(a, b), range(c, d), strict=False)
        keys = list(range(len(new)))
    old_of = {key: old for old, key in kept.items()}
    added: dict[Any, list[Any]] = {}
    before = None
    for key in keys:
        if key in old_of:
            before = old_of[key]
        else:
            added.setdefault(before, []).append(key)
    return kept, added


class _Writer:
    def __init__(self, text: str) -> None:
        self.text = text
        self.splices: list[tuple[int, int, str]] = []

    def result(self) -> str:
        pieces, at = [], 0
        for start, end, new in sorted(self.splices, key=lambda splice: splice[:2]):
            pieces += [self.text[at:start], new]
            at = max(at, end)
        return "".join(pieces) + self.text[at:]

    def change(self, node: Node, new: Any, key: Node | None) -> None:
        """`key` is that of an entry in a block, whose value may go on lines of its own."""
        if node.data == new or _bare(node.data) == _bare(new):
            return
        if node.parts and type(node.data) is type(new):
            self._collection(node, new)
        elif key and self.text[node.start : node.start + 1] == "|" and _is_literal(new):
            indent = " " * (self._column(key.start) + 2)
            self.splices.append((node.start, node.end, "|\n" + textwrap.indent(new[:-1], indent)))
        elif key and node.style != "block" and _needs_lines(new, self._column(key.start)):
            self.splices.append((len(self.text[: node.start].rstrip(" ")), node.end, ""))
            after = self._next_line(node.end)
            self.splices.append((after, after, _block(new, self._column(key.start) + 2)))
        else:
            # A list may stand in the column of its key, where nothing else may.
            space = " " * (node.start == node.end or node.style == "block")
            self.splices.append((node.start, node.end, space + inline(new)))

    def _collection(self, node: Node, new: Any) -> None:
        kept, added = _match(node, new)
        for old, key in kept.items():
            label = node.keys.get(old)
            if label and key != old:
                self.splices.append((label.start, label.end, inline(key)))
            self.change(node.parts[old], new[key], label if node.style == "block" else None)
        spans = {old: (self._start(node, old), part.end) for old, part in node.parts.items()}
        keyed = isinstance(new, dict)
        entries = {
            old: [(key if keyed else None, new[key]) for key in keys] for old, keys in added.items()
        }
        (self._in_block if node.style == "block" else self._in_flow)(spans, kept, entries)

    def _in_block(self, spans: dict, kept: dict, added: dict) -> None:
        starts = [start for start, _ in spans.values()]
        indent = self._column(starts[0])
        for i, (old, (start, end)) in enumerate(spans.items()):
            if old in kept:
                continue
            # The first entry of a mapping in a list shares its line with the dash.
            if self.text[start - indent : start].strip() and i + 1 < len(starts):
                self.splices.append((start, starts[i + 1], ""))
            else:
                self.splices.append((start - indent, self._next_line(end), ""))
        for old, entries in added.items():
            at = starts[0] - indent if old is None else self._next_line(spans[old][1])
            self.splices.append((at, at, "".join(_lines(k, v, indent) for k, v in entries)))

    def _in_flow(self, spans: dict, kept: dict, added: dict) -> None:
        order = list(spans)
        last = max((i for i, old in enumerate(order) if old in kept), default=-1)
        for i in range(last):
            if order[i] not in kept:
                self.splices.append((spans[order[i]][0], spans[order[i + 1]][0], ""))
        tail = spans[order[last]][1] if last >= 0 else spans[order[0]][0]
        if last < len(order) - 1:
            self.splices.append((tail, spans[order[-1]][1], ""))
        for old, entries in added.items():
            text = ", ".join(inline(v) if k is None else inline({k: v})[1:-1] for k, v in entries)
            at = spans[order[0]][0] if old is None else spans[old][1]
            self.splices.append((at, at, text + ", " * bool(kept) if old is None else f", {text}"))

    def _start(self, node: Node, old: Any) -> int:
        if old in node.keys:
            return node.keys[old].start
        start = node.parts[old].start
        return max(0, self.text.rfind("-", 0, start)) if node.style == "block" else start

    def _column(self, at: int) -> int:
        return at - self.text.rfind("\n", 0, at) - 1

    def _next_line(self, at: int) -> int:
        return self.text.find("\n", at) + 1 or len(self.text)
