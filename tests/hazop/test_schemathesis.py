"""Schemathesis makes requests from the OpenAPI schema, and none may end in a server error.

GUIDEWORD_TEST_EXAMPLES sets the number of requests for each operation.
"""

import json
import logging
import os
import random
import re
import traceback
from urllib.parse import urlencode

import pytest
import requests
import schemathesis
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode

from hazop.jobs.registry import ANALYSES
from tests.hazop.world import World, rules

EXAMPLES = int(os.environ.get("GUIDEWORD_TEST_EXAMPLES", 2))
# What a database or a conversion may choke on, and a schema does not rule out.
AWKWARD = [
    *("a\x00", "\ud800", "", "²", "x" * 5000, "9" * 5000, "0001-01-01T00:00+14:00", "nan"),
    *(2**31, 2**63, -(2**63) - 1, 10**400, 1e308, -1, 0, None, True),
    *([], {}, [[]], [None], [{}], ["a\x00"], {"a\x00": "\ud800"}),
]


class Target:
    """One operation, aimed at records that exist."""

    def __init__(self, operation, client, places):
        self.operation, self.client = operation, client
        pattern = re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(operation.path))
        matches = [url for url in places if re.fullmatch(pattern, url)]
        self.url = operation.path if operation.path in places else matches[0]
        self.query = places[self.url]
        self.record = self._record() if operation.body else {}
        self.random = random.Random(operation.label)
        self.asked, self.statuses, self.errors = set(), set(), {}

    def _record(self):
        """Sound fields, among which one odd field gets past the first checks."""
        answer = self.client.get(self.url, self.query)
        found = answer.json() if answer["Content-Type"] == "application/json" else {}
        found = found[0] if found and isinstance(found, list) else found
        return found if answer.status_code == 200 and isinstance(found, dict) else {}

    def send(self, case):
        """As it was made, then at real records, then with one awkward field at a time."""
        query, body = self.query | dict(case.query or {}), case.body
        self.ask(case.formatted_path, query, *encoded(case, body))
        self.ask(self.url, query, *encoded(case, body))
        query |= self.query
        self.ask(self.url, query, *encoded(case, body))
        if isinstance(body, dict):
            self.ask(self.url, query, *encoded(case, self.record | body))
            for name in self.some(body | self.record):
                odd = body | self.record | {name: self.random.choice(AWKWARD)}
                self.ask(self.url, query, *encoded(case, odd))
        for name in self.some(each.name for each in self.operation.query):
            odd = self.query | {name: self.random.choice(AWKWARD)}
            self.ask(self.url, odd, *encoded(case, body))

    def some(self, names):
        names = sorted(names)
        return self.random.sample(names, min(len(names), EXAMPLES))

    def ask(self, url, query, content, media_type):
        if (asked := (url, repr(query), content)) in self.asked:
            return
        self.asked.add(asked)
        url += "?" + urlencode(query, doseq=True, errors="surrogatepass")
        with transaction.atomic():
            answer = self.client.generic(self.operation.method.upper(), url, content, media_type)
            transaction.set_rollback(True)
        self.statuses.add(answer.status_code)
        if answer.status_code >= 500:
            cause = "".join(traceback.format_exception(*answer.exc_info)[-4:])
            self.errors[cause[:200]] = (
                f"{self.operation.label}\n{url:.300} {content!r:.500}\n{cause}"
            )


def encoded(case, body):
    if not case.media_type:
        return b"", "application/json"
    if not isinstance(body, dict):
        return json.dumps(body, default=repr), "application/json"
    files = {name: ("file", value) for name, value in body.items() if isinstance(value, bytes)}
    if case.media_type == "application/json" and not files:
        return json.dumps(body, default=repr), case.media_type
    parts = {
        ascii(name)[1:-1]: files.get(name) or (None, str(value).encode(errors="surrogatepass"))
        for name, value in body.items()
    }
    made = requests.Request("POST", "http://testserver", files=parts or {"": (None, "")}).prepare()
    return made.body, made.headers["Content-Type"]


def exercise(target, mode, examples):
    @seed(target.operation.label)
    @settings(
        max_examples=examples,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(target.operation.as_strategy(mode))
    def run(case):
        target.send(case)

    try:
        run()
    except Unsatisfiable:
        assert mode is GenerationMode.NEGATIVE, target.operation.label


@pytest.mark.slow
@pytest.mark.both_databases
def test_no_request_ends_in_a_server_error(olga, study, work, caplog):
    caplog.set_level(logging.CRITICAL, "django.request")
    world = World(olga, study, work)
    world.grow()
    olga.raise_request_exception = False
    places = {world.url(name): rule.query for name, rule in rules().items() if name[:4] == "api:"}
    document = olga.get("/api/v1/schema/", HTTP_ACCEPT="application/json").json()
    operations = schemathesis.openapi.from_dict(document).get_all_operations()
    targets = [Target(found.ok(), olga, places) for found in operations]
    for target in targets:
        exercise(target, GenerationMode.POSITIVE, EXAMPLES)
        if target.operation.body or target.operation.query:
            exercise(target, GenerationMode.NEGATIVE, EXAMPLES - 1)
    # The schema cannot tell the options of each analysis apart.
    (jobs,) = (t for t in targets if t.operation.label == "POST /api/v1/studies/{id}/jobs/")
    for name, analysis in ANALYSES.items():
        for option in analysis.options().fields:
            for value in jobs.random.sample(AWKWARD, min(len(AWKWARD), EXAMPLES**2 // 2)):
                body = {"analysis": name, "event": "Twins1", option: value}
                jobs.ask(jobs.url, {}, json.dumps(body), "application/json")
    errors = {cause: text for target in targets for cause, text in target.errors.items()}
    assert not errors, "\n\n".join(errors.values())
    assert len(targets) > 200
    hidden = [t.operation.label for t in targets if t.statuses <= {401, 403, 404, 429}]
    assert not hidden
    assert not any(429 in target.statuses for target in targets)
