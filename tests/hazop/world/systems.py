import json

from hazop.systems.kinds import MODELS
from tests.hazop.world import EDITOR, VIEWER, Rule, record_rules


def first(world):
    return {"key": MODELS.records(world.study).filter(kind="network")[0].key}


PAGES = ["model", "model-tree", "model-equations"]
READ = ["view", "results", "file", "equations", "tree"]

RULES = {
    **record_rules("studies", "models"),
    **dict.fromkeys(PAGES + [f"api:model-{name}" for name in READ], Rule(VIEWER, None, first)),
    "models": Rule(),
    "compare-networks": Rule(),
    "api:model-edit": Rule(None, EDITOR, first),
    "api:model-copy": Rule(None, EDITOR, first),
    "api:model-import": Rule(None, EDITOR),
}


def fill(world, n):
    load = json.dumps(world.text(n))
    text = f"""kind: network
nodes:
  G: {{role: source, fails: 0.01}}
  {load}: {{role: load}}
links:
  L: {{from: G, to: {load}, fails: 0.02}}
"""
    fields = {"name": world.text(n), "kind": "network", "text": text}
    world.post(world.study.api_url + "models/", fields)
