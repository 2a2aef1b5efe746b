"""What the tests of sweeps, cases and diagnosis share."""

from hazop.databanks import services
from hazop.databanks.sets import as_row
from reliability.logic.sets import GenericSet

PLANT = "Top = P1 * P2 + V1\nOther = V1 * Own\nOwn = 0.5"
SETS = [
    GenericSet("Pump", 0.1, error_factor=2, events=("P*",)),
    GenericSet("Valve", 0.001, error_factor=3, events=("V*",)),
]


def link_sets(user, study, sets=SETS):
    rows = [as_row(each) | {"source": "A test"} for each in sets]
    databank = services.make_databank(user, "Data", rows, note="Made")
    services.link(user, study, databank)
    return databank


def post(client, url, **fields):
    answer = client.post(url, fields, format="json")
    assert answer.status_code < 300, answer.content
    return answer.json()


def run(client, study, work, analysis, **options):
    """The finished job, as the API gives it."""
    started = post(client, study.api_url + "jobs/", analysis=analysis, **options)
    work()
    return client.get(f"/api/v1/jobs/{started['id']}/").json()
