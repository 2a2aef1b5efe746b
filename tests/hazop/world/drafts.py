import json

from hazop.systems.kinds import MODELS
from tests.hazop.world import EDITOR, VIEWER, Rule, record_rules


def first(world):
    return {"key": MODELS.records(world.study).filter(kind="plant")[0].key}


READ = ["draft", "draft-sets", "draft-audit", "api:draft-file", "api:draft-audit"]
RULES = {
    **record_rules("studies", "draft-decisions"),
    **dict.fromkeys(READ, Rule(VIEWER, None, first)),
    **dict.fromkeys(["api:draft", "api:draft-sets"], Rule(VIEWER, EDITOR, first)),
}


def fill(world, n):
    tag = json.dumps(world.text(n).replace("(1)", ""))
    text = f"kind: plant\nequipment: {{{tag}: {{type: tank}}}}"
    models = world.study.api_url + "models/"
    model = world.post(models, {"name": f"{world.text(n)} plant", "kind": "plant", "text": text})
    draft = f"{models}{model['id']}/draft/"
    proposal = world.olga.get(draft).json()["proposals"][0]
    world.post(draft, {"action": "reject", "id": proposal["id"], "note": world.text(n)})
