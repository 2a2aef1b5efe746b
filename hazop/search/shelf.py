"""Entries kept in this process, each workspace's until its version moves on."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from threading import Lock

from hazop.search.entries import Entry
from hazop.search.sources import Found

MOST_ENTRIES = 200_000


class Shelf:
    def __init__(self, read: Callable[[list[int]], Found], most: int = MOST_ENTRIES) -> None:
        self._read, self._most = read, most
        self._held: OrderedDict[int, tuple[Hashable, list[Entry]]] = OrderedDict()
        self._lock = Lock()

    def entries(self, wanted: Mapping[int, tuple[int, Hashable]]) -> dict[int, list[Entry]]:
        """By workspace. `wanted` gives each the id to read it by, and its present version."""
        # One reader at a time: a typist's next letters wait for the first, and reuse its work.
        with self._lock:
            stale = {pk: mark for pk, mark in wanted.items() if self._mark(pk) != mark}
            fresh: dict[int, list[Entry]] = {source: [] for source, _ in stale.values()}
            for source, found in self._read(list(fresh)) if fresh else ():
                fresh[source].append(found)
            self._held.update((pk, (mark, fresh[mark[0]])) for pk, mark in stale.items())
            answer = {pk: self._held[pk][1] for pk in wanted}
            for pk in wanted:
                self._held.move_to_end(pk)
            size = sum(len(entries) for _, entries in self._held.values())
            while size > self._most:
                size -= len(self._held.popitem(last=False)[1][1])
            return answer

    def _mark(self, pk: int) -> Hashable:
        return self._held[pk][0] if pk in self._held else None
