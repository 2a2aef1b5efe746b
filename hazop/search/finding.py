"""One search, over all that a person may see."""

import heapq
from collections import Counter
from collections.abc import Iterator
from urllib.parse import quote

from django.db.models import OuterRef, Subquery
from rest_framework import serializers

from hazop.accounts.models import User
from hazop.databanks.models import Databank
from hazop.jobs.models import Job, State
from hazop.jobs.registry import PROBABILITY
from hazop.records.access import visible
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.search import sources
from hazop.search.entries import KINDS, Entry, Query, entry
from hazop.search.shelf import Shelf
from hazop.studies.models import Study

LONGEST_QUERY, MOST_HITS, DEEPEST = 200, 100, 10_000

_STUDIES, _RESULTS = Shelf(sources.of_studies), Shelf(sources.of_results)
_DATABANKS = Shelf(sources.of_databanks)
_ORDER = {kind: place for place, kind in enumerate(KINDS)}


class SearchQuery(serializers.Serializer):
    q = serializers.CharField(
        default="", allow_blank=True, max_length=LONGEST_QUERY, help_text="A code, or some words."
    )
    kind = serializers.ChoiceField(list(KINDS), default="", allow_blank=True)
    near = serializers.IntegerField(
        default=0, help_text="A study or databank whose hits come before others as good."
    )
    limit = serializers.IntegerField(default=20, min_value=1, max_value=MOST_HITS)
    offset = serializers.IntegerField(default=0, min_value=0, max_value=DEEPEST)


def search(
    user: User, q: str, kind: str = "", near: int = 0, limit: int = 20, offset: int = 0
) -> Data:
    """The `hits`, best first; their `count` in all; and the `counts` of every kind."""
    query, counts = Query.of(q), Counter[str]()
    ranked: list[tuple[tuple[int, ...], Entry, str]] = []
    for place, entries in _places(user) if query.key else ():
        name, far = place.name if place else "", not place or place.pk != near
        for rank, found in query.ranks(entries, name):
            counts[found.kind] += 1
            if kind in ("", found.kind):
                order = rank, far, _ORDER[found.kind], len(found.title), len(ranked)
                ranked.append((order, found, name))
    best = heapq.nsmallest(offset + limit, ranked)[offset:]
    return {
        "count": len(ranked),
        "counts": {kind: counts[kind] for kind in KINDS if counts[kind]},
        "hits": [_hit(query, found, place) for _, found, place in best],
    }


def _places(user: User) -> Iterator[tuple[Workspace | None, list[Entry]]]:
    """Access is asked afresh each time. The shelves only save reading what has not changed."""
    done = Job.objects.filter(analysis=PROBABILITY, state=State.DONE, options={})
    latest = done.filter(workspace=OuterRef("pk")).order_by("-stamp", "-pk").values("pk")[:1]
    studies = list(visible(Study, user).annotate(job=Subquery(latest)).order_by("-changed", "pk"))
    databanks = list(visible(Databank, user).order_by("-changed", "pk"))
    records = _STUDIES.entries({each.pk: (each.pk, _version(each)) for each in studies})
    records |= _DATABANKS.entries({each.pk: (each.pk, _version(each)) for each in databanks})
    events = _RESULTS.entries({s.pk: (s.job, _version(s)) for s in studies if s.job})
    for place in (*studies, *databanks):
        kind = "study" if isinstance(place, Study) else "databank"
        yield place, [entry(kind, place.name, "", place.get_absolute_url(), place.description)]
        yield place, events.get(place.pk, [])
        yield place, records[place.pk]
    yield None, sources.of_manual()


def _version(workspace: Workspace) -> object:
    # With the time, since a database that is restored counts the same numbers again.
    return workspace.counter, workspace.changed


def _hit(query: Query, found: Entry, place: str) -> Data:
    return {
        "kind": found.kind,
        "noun": KINDS[found.kind][0],
        "title": found.title,
        "words": found.words or query.excerpt(found.body),
        "place": "" if found.kind in ("study", "databank") else place,
        "url": found.url + quote(found.title, safe="") * found.url.endswith("="),
    }
