from datetime import timedelta

from django.utils import timezone

from hazop.records.models import Change
from hazop.records.prepared import prepared


def changes(workspace, author, since, newest_first):
    found = Change.objects.filter(workspace=workspace, author=author, at__gt=since)
    return found.order_by("-number" if newest_first else "number")


def test_a_prepared_query_gives_what_django_gives_whatever_it_was_first_asked(study, write):
    write("T = A * B\nA = 0.1")
    quick, now = prepared(changes), timezone.now()
    sizes = set()
    for workspace in 0, study.pk:
        for author in "%s'", "olga":
            for since in now, now - timedelta(hours=1):
                for newest_first in True, False:
                    asked = workspace, author, since, newest_first
                    rows = [(each.pk, each.at, each.after) for each in quick(*asked)]
                    assert rows == list(changes(*asked).values_list("pk", "at", "after"))
                    sizes.add(len(rows))
    assert sizes == {0, Change.objects.count()}
    assert quick(2**70, "olga", now, True) == []
