from tests.hazop.world import EDITOR, Rule, record_rules

READ = ["equations", "tree", "codes", "api:events", "api:event", "api:words", "api:tree"]
FILES = ["api:tree-svg", "api:tree-text", "api:equations-file", "api:open-psa-file"]

RULES = {
    **record_rules("studies", "equations"),
    **record_rules("studies", "codes"),
    **dict.fromkeys(READ + FILES, Rule()),
    "api:import": Rule(None, EDITOR),
}


def fill(world, n):
    api = world.study.api_url
    world.post(api + "codes/", {"table": "component", "code": str(n), "words": world.text(n)})
    world.post(api + "equations/", {"text": f"# {world.text(n)}"})
