from hazop.analyses import event_trees, groups
from hazop.systems.kinds import MODELS
from tests.hazop.world import EDITOR, USER, VIEWER, Rule


def first(module):
    return lambda world: {"key": module.listed(world.study)[0]["id"]}


def network(world):
    return {"key": MODELS.records(world.study).filter(kind="network")[0].key}


RULES = {
    **dict.fromkeys(["common-cause", "event-trees", "api:group-candidates"], Rule()),
    **dict.fromkeys(["sensitivity", "what-if", "diagnosis", "factor-graph"], Rule()),
    **dict.fromkeys(["network-diagnosis", "network-factor-graph"], Rule(arguments=network)),
    "api:what-if": Rule(query={"name": "Twins1"}),
    "api:event-tree-svg": Rule(),
    "api:table-csv": Rule(None, USER),
    "api:latest-job": Rule(query={"analysis": "cut-sets"}),
    "api:event-model": Rule(VIEWER, EDITOR, query={"event": "Twin1a"}),
    "api:groups": Rule(VIEWER, EDITOR),
    "api:group": Rule(None, EDITOR, first(groups)),
    "api:event-trees": Rule(VIEWER, EDITOR),
    "api:event-tree": Rule(None, EDITOR, first(event_trees)),
}


def fill(world, n):
    api, text, members = world.study.api_url, world.text(n), [f"Twin{n}a", f"Twin{n}b"]
    for line in [f"Twins{n} = {' * '.join(members)}", *(f"{name} = 0.1" for name in members)]:
        world.post(api + "equations/", {"text": line})
    group = {"name": text, "members": members, "model": "beta-factor", "factors": [0.1]}
    world.post(api + "common-cause/", group)
    paths = [{"branches": [state], "sequence": f"{text} {state}"} for state in ("works", "fails")]
    functions = [{"name": text, "event": f"Twins{n}"}]
    world.post(api + "event-trees/", {"name": text, "functions": functions, "paths": paths})
    world.post(api + "jobs/", {"analysis": "cut-sets", "event": f"Twins{n}"})
