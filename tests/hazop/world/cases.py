from hazop.cases.kinds import CASES
from hazop.databanks.linked import FailureData
from tests.hazop.world import Rule, record_rules


def first(world):
    return {"key": CASES.records(world.study)[0].key}


RULES = {
    "cases": Rule(),
    **dict.fromkeys(["case", "api:case-differences", "api:case-equations"], Rule(arguments=first)),
    **record_rules("studies", "cases"),
    **record_rules("studies", "case-lines"),
    **record_rules("studies", "case-values"),
}


def fill(world, n):
    api, text = world.study.api_url, world.text(n)
    world.post(api + "cases/", {"name": text, "description": text})
    case = {"case": str(first(world)["key"])}
    line = world.post(api + "equations/", {"text": f"# {text}"})
    world.post(api + "case-lines/", case | {"line": line["id"], "text": f"# Other {text}"})
    world.post(api + "case-lines/", case | {"text": f"Spare{n} = Unknown{n} # {text}"})
    if n == 1:
        sets = FailureData.of(world.study).inputs()["sets"]
        name = next(each["name"] for each in sets if each["probability"] is not None)
        world.post(api + "case-values/", case | {"set": name, "value": 0.5})
