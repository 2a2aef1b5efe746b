from hazop.databanks.models import Databank
from tests.hazop.world import EDITOR, HERSELF, USER, VIEWER, Rule, record_rules, workspace_rules


def proposal(world):
    return {"number": 1}


def job(world):
    return {"job": world.workspaces["databanks"].jobs.first().pk}


READ = ["sets", "proposals", "databank-studies", "failure-data"]
READ += ["api:databank-csv", "api:databank-xlsx", "api:databank-studies", "api:failure-data"]
WRITE = ["api:databank-import", "api:impacts", "api:assign", "api:mission", "api:own-databank"]

RULES = {
    **workspace_rules("databanks"),
    **record_rules("databanks", "sets"),
    **record_rules("studies", "databanks"),
    **record_rules("studies", "assignments"),
    **record_rules("studies", "overrides"),
    **dict.fromkeys(READ, Rule()),
    **dict.fromkeys(WRITE, Rule(None, EDITOR)),
    "api:starter": Rule(None, USER),
    "api:catches": Rule(query={"event": "*"}),
    "api:proposals": Rule(VIEWER, VIEWER),
    "api:proposal": Rule(VIEWER, HERSELF, proposal),
    "api:proposal-decide": Rule(None, EDITOR, proposal),
    "impact": Rule(HERSELF, None, job),
    "api:impact": Rule(HERSELF, None, job),
}


def new_databank(world, text):
    made = world.post("/api/v1/databanks/", {"name": text, "description": text, "public": False})
    databank = Databank.objects.get(pk=made["id"])
    world.post(databank.api_url + "members/", {"username": "eddie", "role": "editor"})
    world.post(databank.api_url + "members/", {"username": "vera", "role": "viewer"})
    return databank


def fill(world, n):
    study, text = world.study.api_url, world.text(n)
    databank = new_databank(world, text)
    world.post(study + "databanks/", {"databank": databank.pk})
    api = world.workspaces.setdefault("databanks", databank).api_url

    fields = {"name": text, "probability": 0.1, "source": text, "events": [text]}
    key = world.post(api + "sets/", fields)["id"]
    world.post(study + "equations/", {"text": f"Uses data {n} = Valve{n}(0) * Valve{n}(1)"})
    world.post(study + "assignments/", {"event": f"Valve{n}(*)", "set": key})
    world.post(api + "impact/", {"set": key, "changes": {"probability": 0.2}})
    world.post(study + "overrides/", {"set": key, "probability": 0.3, "reason": text})
    world.post(api + "proposals/", {"set": key, "probability": 0.2, "reason": text})

    other = world.post("/api/v1/studies/", {"name": text})
    world.post(
        f"/api/v1/studies/{other['id']}/databanks/",
        {"databank": world.workspaces["databanks"].pk, "pinned": 0},
    )
    world.deleted["databanks"] = gone = new_databank(world, text)
    world.olga.delete(gone.api_url)
