import json

from django.apps import apps
from django.db.models import JSONField

from hazop.jobs.models import Job
from hazop.records.fields import ExactJSON

AWKWARD = {"zebra": 1e20, "a": -0.0, "é\0": ["\0", "\\u0000", "\\u007e~", "😀", "\ud800"], "": None}


def test_json_reads_back_as_it_was_written(study):
    job = study.jobs.create(result={"other": "\0", "events": AWKWARD, "count": 3})
    found = Job.objects.filter(pk=job.pk)
    assert json.dumps(found.get().result) == json.dumps(job.result)
    events, count, missing = found.values_list(
        "result__events", "result__count", "result__missing"
    ).get()
    assert (json.dumps(events), count, missing) == (json.dumps(AWKWARD), 3, None)


def test_only_the_options_of_a_job_may_lose_their_order():
    own = [model for model in apps.get_models() if model.__module__.startswith("hazop.")]
    fields = [field for model in own for field in model._meta.fields]
    loose = [f for f in fields if isinstance(f, JSONField) and not isinstance(f, ExactJSON)]
    assert list(map(str, loose)) == ["jobs.Job.options"]


def test_the_columns_of_an_imported_row_keep_their_order(olga, study):
    extra = {"Zone of the plant": "1", "Area": "2", "By": "3"}
    olga.post(study.api_url + "nodes/", {"name": "Feed", "extra": extra})
    assert list(olga.get(study.api_url + "nodes/").json()[0]["extra"]) == list(extra)
