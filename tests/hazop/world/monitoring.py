import json

from hazop.systems.kinds import MODELS
from tests.hazop.world import EDITOR, VIEWER, Rule


def first(world):
    return {"key": MODELS.records(world.study).filter(kind="mfm")[0].key}


PAGES = ["flow-failure-modes", "flow-on-line", "flow-estimates"]
READ = ["log-file", "state", "modes", "estimates"]

RULES = {
    **dict.fromkeys(PAGES + [f"api:flow-{name}" for name in READ], Rule(VIEWER, None, first)),
    "api:flow-log": Rule(VIEWER, EDITOR, first),
    "api:flow-log-import": Rule(None, EDITOR, first),
}


def fill(world, n):
    name, api = world.text(n), world.study.api_url
    networks = {"N": {"functions": {name: {"type": "source", "reliability": 0.9}}}}
    text = json.dumps({"kind": "mfm", "networks": networks, "goals": {"G": {"network": "N"}}})
    world.post(api + "models/", {"name": f"Flow {name}", "kind": "mfm", "text": text})
    entry = {"time": f"2024-01-0{n}", "function": world.text(1), "alarm": ("low", "high")[n % 2]}
    world.post(f"{api}models/{first(world)['key']}/log/", {"entries": [entry]}, format="json")
