import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.databanks import services
from hazop.databanks.sets import SETS
from hazop.jobs.services import latest_result

EQUATIONS = "Top = P1(0) * P2(0) + V1(1)"


class Bank:
    """A databank, changed through the API by Olga, who keeps it."""

    def __init__(self, databank, keeper):
        self.databank, self.keeper, self.api = databank, keeper, databank.api_url

    def set(self, name):
        return next(row for row in SETS.data(self.databank) if row["name"] == name)

    def url(self, name):
        return f"{self.api}sets/{self.set(name)['id']}/"

    def change(self, called, **fields):
        answer = self.keeper.patch(
            self.url(called), fields | {"version": self.set(called)["version"]}
        )
        assert answer.status_code == 200, answer.content

    def load(self, content, name="sets.csv", **options):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        return self.keeper.post(self.api + "import/", {"file": file, **options}, format="multipart")


@pytest.fixture
def bank(olga):
    sets = [
        {"name": "Pump", "probability": 0.1, "source": "Log book", "events": ["P*(0)"]},
        {"name": "Valve", "probability": 0.02, "source": "Handbook", "events": ["V1(1)"]},
    ]
    return Bank(services.make_databank(olga.user, "Site data", sets), olga)


@pytest.fixture
def link(olga, study, bank, write):
    """The study has a small tree and follows the databank. Gives the link's address."""
    write(EQUATIONS)
    return f"{study.api_url}databanks/{services.link(olga.user, study, bank.databank)['id']}/"


@pytest.fixture
def top(study, work):
    """The probability of Top once every job has run, or None."""

    def read(of=study):
        work()
        return latest_result(of).result["events"].get("Top", {}).get("probability")

    return read


@pytest.fixture
def by_hand():
    return lambda pump=0.1, valve=0.02: pytest.approx(1 - (1 - pump**2) * (1 - valve), rel=1e-12)
