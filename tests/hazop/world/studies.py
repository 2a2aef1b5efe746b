from hazop.studies.models import Study
from tests.hazop.world import ANYONE, EDITOR, VIEWER, Rule, record_rules, workspace_rules


def job(world):
    return {"pk": world.study.revisions.first().job_id}


def revision(world):
    return {"number": 1}


RULES = {
    **workspace_rules("studies"),
    **record_rules("studies", "comments"),
    **record_rules("studies", "targets"),
    "health": Rule(ANYONE),
    "comments": Rule(),
    "revisions": Rule(),
    "revision": Rule(arguments=revision),
    "comparison": Rule(query={"old": 1}),
    "api:jobs": Rule(VIEWER, EDITOR),
    "api:job": Rule(arguments=job),
    "api:job-cancel": Rule(None, EDITOR, job),
    "api:job-retry": Rule(None, EDITOR, job),
    "api:revisions": Rule(VIEWER, EDITOR),
    "api:revision": Rule(arguments=revision),
    "api:comparison": Rule(query={"old": 1}),
    "api:revision-review": Rule(None, EDITOR, revision),
    "api:revision-decide": Rule(None, EDITOR, revision),
}


def fill(world, n):
    api, text = world.study.api_url, world.text(n)
    event = f"Top <img src=x onerror=alert(1)> {n}"
    world.olga.patch(api, {"name": text, "description": text})
    world.post(api + "members/", {"username": f"person{n}", "role": "editor"})
    world.post(api + "import/", {"text": f'"{event}" = A{n} * B\nA{n} = 0.{n}\nB = 0.5'})
    world.post(api + "comments/", {"event": event, "subject": text, "text": text})
    world.post(api + "targets/", {"event": event, "title": text, "probability": 0.1})
    world.post(api + "revisions/", {"name": text, "note": text})
    world.post(f"{api}revisions/{n}/review/", {"reviewer": "olga"})

    other = world.post("/api/v1/studies/", {"name": text, "description": text})
    world.post(f"/api/v1/studies/{other['id']}/import/", {"text": "T = A\nA = 0.1"})
    gone = Study.objects.get(pk=world.post("/api/v1/studies/", {"name": text})["id"])
    world.post(gone.api_url + "members/", {"username": "eddie", "role": "editor"})
    world.post(gone.api_url + "members/", {"username": "vera", "role": "viewer"})
    world.olga.delete(gone.api_url)
    world.deleted["studies"] = gone
