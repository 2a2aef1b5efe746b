"""What each release stored must open whole. `make.py` makes a release's folder."""

import gzip
import json
import tarfile
from hashlib import sha256
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html
from rest_framework.test import APIClient

from hazop.accounts.models import User
from hazop.backups.archive import Reader
from hazop.backups.restoring import restore
from hazop.jobs.services import latest_result, recompute
from hazop.studies.models import Study
from tests.hazop.conftest import otto, work  # noqa: F401
from tests.installations import guideword
from tests.study_files import document_of

HERE = Path(__file__).parent


def releases(file):
    found = sorted(path.parent for path in HERE.glob(f"*/{file}"))
    return pytest.mark.parametrize("release", found, ids=lambda release: release.name)


def expectations(release):
    return json.loads(gzip.decompress((release / "expected.json.gz").read_bytes()))


def shaped_as(old, new):
    """The new value without the keys that later versions have added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: shaped_as(old[key], value) for key, value in new.items() if key in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(shaped_as, old, new))
    return new


def assert_holds(old, new, place):
    assert shaped_as(old, new) == old, place
    assert json.dumps(shaped_as(old, new)) == json.dumps(old), f"{place}: the order has changed"


def figures_of(study):
    return {name: f["probability"] for name, f in latest_result(study).result["events"].items()}


@pytest.fixture
def check(settings, request):
    """Restores a backup into the suite's database, whichever that is, and looks at all of it."""
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    run_jobs = request.getfixturevalue("work")

    def check(backup, expected):
        with backup.open("rb") as stream:
            assert restore(Reader(stream, backup.name)) == []
        script = APIClient(headers={"Authorization": f"Token {expected['token']}"})
        for url, old in expected["answers"].items():
            assert_holds(old, script.get(url).json(), url)
        for url, digest in expected["files"].items():
            assert sha256(script.get(url).getvalue()).hexdigest() == digest, url

        browser = APIClient()
        form = {"username": "olga", "password": expected["password"]}
        assert browser.post("/sign-in/", form, format="multipart").status_code == 302
        for pk, figures in expected["figures"].items():
            study = Study.objects.get(pk=pk)
            home = html.fromstring(browser.get(study.get_absolute_url(), follow=True).content)
            pages = home.xpath("//*[contains(@class, 'side')]//a/@href")
            assert len(pages) > 10
            pages += [f"/studies/{pk}/revisions/{each.number}/" for each in study.revisions.all()]
            for page in ["/", "/databanks/", "/dashboard/", *pages]:
                assert browser.get(page, follow=True).status_code == 200, page
            # And again from the stored records, with no stored result to reuse.
            study.jobs.update(digest="used up")
            recompute(study)
            run_jobs()
            study.refresh_from_db()
            assert latest_result(study).stamp == study.stamp
            assert figures_of(study) == pytest.approx(figures, rel=1e-9, abs=0)
        line = script.post(f"/api/v1/studies/{expected['study']}/equations/", {"text": "New = 0.1"})
        assert line.status_code == 201
        User.objects.create(username="newcomer")

    return check


@releases("data.tar.xz")
@pytest.mark.slow
@pytest.mark.both_databases
def test_a_data_folder_opens(release, tmp_path, check):
    with tarfile.open(release / "data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    guideword("migrate", "--data", tmp_path)
    guideword("backup", tmp_path / "backup.zip", "--data", tmp_path)
    check(tmp_path / "backup.zip", expectations(release))


@releases("backup.zip")
def test_a_backup_restores(release, check):
    check(release / "backup.zip", expectations(release))


@releases("study.guideword")
def test_a_study_file_imports(release, otto, work):  # noqa: F811
    file, expected = (release / "study.guideword").read_bytes(), expectations(release)
    upload = {"file": SimpleUploadedFile("study.guideword", file)}
    answer = otto.post("/api/v1/studies/import/", upload, format="multipart")
    assert answer.status_code == 201, answer.content
    study = Study.objects.get(pk=answer.json()["id"])
    work()
    figures = expected["figures"][str(expected["study"])]
    assert figures_of(study) == pytest.approx(figures, rel=1e-9, abs=0)
    old, new = document_of(file), document_of(otto.get(study.api_url + "study.guideword").content)
    new["history"] = new["history"][: len(old["history"])]
    assert shaped_as(old, new) == old
