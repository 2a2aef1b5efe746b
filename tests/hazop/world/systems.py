import json

from hazop.systems.kinds import MODELS
from tests.hazop.world import EDITOR, VIEWER, Rule, record_rules


def first(world):
    return {"key": MODELS.records(world.study).filter(kind="network")[0].key}


def first_dynamic(world):
    return {"key": MODELS.records(world.study).filter(kind="dynamic")[0].key}


def first_fuzzy(world):
    return {"key": MODELS.records(world.study).filter(kind="fuzzy")[0].key}


FUZZY = ["fuzzy-curves", "fuzzy-tree", "fuzzy-condition", "api:fuzzy-tree"]
PAGES = ["model", "model-tree", "model-equations"]
READ = ["view", "results", "file", "equations", "tree"]

RULES = {
    **record_rules("studies", "models"),
    **dict.fromkeys(PAGES + [f"api:model-{name}" for name in READ], Rule(VIEWER, None, first)),
    **record_rules("studies", "readings"),
    **dict.fromkeys(FUZZY, Rule(VIEWER, None, first_fuzzy)),
    "api:readings-import": Rule(None, EDITOR),
    "model-simulation": Rule(VIEWER, None, first_dynamic),
    "models": Rule(),
    "compare-networks": Rule(),
    "api:model-edit": Rule(None, EDITOR, first),
    "api:model-copy": Rule(None, EDITOR, first),
    "api:model-import": Rule(None, EDITOR),
}


def fill_fuzzy(world, n):
    name = json.dumps(world.text(n))
    text = f"""kind: fuzzy
events: {{{name}: {{words: likely, label: {name}}}, B: {{mean: 0.1}}}}
dependencies: [{{cause: B, effect: {name}, type: direct}}]
indicators: {{{name}: {{event: {name}, healthy: 0, withdrawal: 1}}}}
"""
    fields = {"name": f"{world.text(n)} fuzzy", "kind": "fuzzy", "text": text}
    world.post(world.study.api_url + "models/", fields)
    rows = [[hours, world.text(n), world.text(n), hours / 2] for hours in range(3)]
    world.post(world.study.api_url + "readings/", {"name": world.text(n), "rows": rows})


def fill(world, n):
    dynamic = {"name": f"{world.text(n)} dynamic", "kind": "dynamic"}
    world.post(world.study.api_url + "models/", dynamic)
    fill_fuzzy(world, n)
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
