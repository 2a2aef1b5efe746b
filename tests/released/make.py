"""Make the stored files of a release, with the Guideword in the current folder.

    python tests/released/make.py NAME

It runs under older versions too, so it uses only what the first of them had.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

PASSWORD = "only for these fixtures"
EXAMPLE = "Ammonia let-down system"


def main(target, data):
    import django
    from django.core.management import call_command
    from django.db import connection

    django.setup()
    call_command("migrate", verbosity=0)
    from hazop.accounts.services import make_token
    from hazop.jobs import services

    services.send = lambda *_: None  # there is no worker to wake
    olga, study = fill()
    expected = {
        "password": PASSWORD,
        "token": make_token(olga.user, "Fixtures")[1],
        "study": study.pk,
        **answers(olga),
    }
    target.mkdir()
    (target / "study.guideword").write_bytes(olga.get(study.api_url + "study.guideword").content)
    text = json.dumps(expected, indent=1).encode()
    (target / "expected.json.gz").write_bytes(gzip.compress(text, mtime=0))
    if find_spec("hazop.config.commands.backup"):
        command = [sys.executable, "-m", "hazop", "backup", target / "backup.zip"]
        subprocess.run(command, check=True)
    connection.close()
    with tarfile.open(target / "data.tar.xz", "w:xz") as archive:
        for path in sorted(data.iterdir()):
            archive.add(path, path.name)


def fill():
    """One of everything, and an example study for its figures."""
    from hazop.accounts.models import User
    from hazop.examples.loading import EXAMPLES
    from hazop.jobs import runner
    from hazop.jobs.models import Job, State
    from hazop.records.registry import KINDS
    from hazop.studies.models import Study
    from tests.hazop.conftest import signed_in
    from tests.hazop.world import World

    def work():
        while job := Job.objects.filter(state=State.QUEUED).order_by("pk").first():
            runner.run(job.pk)

    User.objects.bulk_create([User(username="eddie"), User(username="vera")])
    olga = signed_in("olga")
    study = Study.objects.get(pk=olga.post("/api/v1/studies/", {"name": "Plant"}).json()["id"])
    world = World(olga, study, work)
    for name, role in ("eddie", "editor"), ("vera", "viewer"):
        world.post(study.api_url + "members/", {"username": name, "role": role})
    world.grow()
    EXAMPLES[EXAMPLE](olga.user, EXAMPLE)
    work()
    missing = [name for name, kind in KINDS.items() if not kind.model.objects.exists()]
    assert not missing, f"tests/hazop/world makes no {missing}"
    olga.user.refresh_from_db()
    olga.user.set_password(PASSWORD)
    olga.user.save()
    olga.force_login(olga.user, "django.contrib.auth.backends.ModelBackend")
    return olga, study


def answers(olga):
    """What the API says of all that is stored: JSON, or the digest of a file."""
    from django.urls import reverse

    from hazop.databanks.models import Databank
    from hazop.jobs.services import latest_result
    from hazop.records.registry import kinds_of
    from hazop.studies.models import Study
    from hazop.systems.kinds import MODELS
    from hazop.worksheets.models import Drawing

    urls, files, figures = [], [], {}
    for workspace in *Study.objects.filter(deleted=False), *Databank.objects.filter(deleted=False):
        api = workspace.api_url
        urls += [api, api + "changes/?since=0", *(f"{api}{kind}/" for kind in kinds_of(workspace))]
        if isinstance(workspace, Databank):
            urls.append(api + "proposals/")
            continue
        urls += [f"{api}revisions/{each.number}/" for each in workspace.revisions.all()]
        if job := latest_result(workspace):
            urls.append(f"/api/v1/jobs/{job.pk}/")
            figures[workspace.pk] = {n: f["probability"] for n, f in job.result["events"].items()}
        files += [f"{api}drawings/{d.digest}/" for d in Drawing.objects.filter(workspace=workspace)]
        flows = MODELS.records(workspace).filter(kind="mfm")
        files += [reverse("api:flow-log-file", args=[workspace.pk, m.key]) for m in flows]

    def get(url):
        answer = olga.get(url)
        assert answer.status_code == 200, url
        return answer

    return {
        "answers": {url: get(url).json() for url in urls},
        "files": {url: sha256(get(url).getvalue()).hexdigest() for url in files},
        "figures": figures,
    }


if __name__ == "__main__":
    target = Path(__file__).resolve().parent / sys.argv[1]
    if target.exists():
        sys.exit(f"{target.name} is there already. What a release has stored is never made again.")
    data = Path(tempfile.mkdtemp())
    sys.path.insert(0, os.getcwd())
    os.environ.update(
        DJANGO_SETTINGS_MODULE="hazop.config.settings",
        PYTHONPATH=os.getcwd(),
        GUIDEWORD_DATA=str(data),
        GUIDEWORD_HOSTS="testserver",
        GUIDEWORD_SECRET_KEY="",
        DATABASE_URL="",
        REDIS_URL="",
    )
    try:
        main(target, data)
    finally:
        shutil.rmtree(data)
