"""How fast a plant is drafted, and how much of a published study: python -m benchmarks.drafting"""

import re
import time
from collections import defaultdict
from importlib.resources import files
from pathlib import Path

from reliability.formats.equations import parse_line
from reliability.logic.model import names_in
from reliability.plant import draft, read_plant, standard_rules, write_draft
from reliability.plant.audit import key_of, near
from reliability.plant.draft import DEVIATION

AMMONIA = files("hazop.examples") / "files" / "ammonia-plant.yaml"
PUBLISHED = Path(__file__).parents[1] / "tests" / "cases" / "ammonia.eq"


def train(units: int) -> str:
    """Units of 25 items in series: a tank, a pump with a kickback, and a cooler."""
    equipment = """
  T#: {type: tank}
  P#: {type: pump}
  J#: {type: junction}
  E#: {type: cooler}
  W#: {type: boundary}"""
    lines = """
  L#a: {from: T#, to: P#, items: {V#: valve, F#: filter}}
  L#b: {from: P#, to: J#, items: {NRV#: check valve}}
  L#c: {from: J#, to: T#}
  L#d: {from: J#, to: E#, items: {LCV#: control valve, XV#: shut-off valve}}
  L#e: {from: E#, to: T@}
  L#f: {from: W#, to: E#, to_side: utility}
  L#g: {from: E#, to: W#, from_side: utility}"""
    instruments = """
  LCL#: {type: control loop, measures: level, at: T#, sensor: LT#, controller: LIC#, acts_on: LCV#}
  LAH#: {type: alarm, measures: level, at: T#, when: high, sensor: LSH#}
  LZL#: {type: trip, measures: level, at: T#, when: low, sensor: LSL#, acts_on: XV#}
  RV#: {type: relief valve, at: T#}"""

    def each(text: str) -> str:
        return "".join(text.replace("#", str(i)).replace("@", str(i + 1)) for i in range(units))

    return (
        f"kind: plant\nequipment:\n  T{units}: {{type: tank}}{each(equipment)}\n"
        f"lines:{each(lines)}\ninstruments:{each(instruments)}\n"
    )


def published(kinds: tuple[str, ...]) -> list[tuple[str, str]]:
    """Pairs of a deviation and a cause, with groups such as L2(BV) opened. Node N2 is line L2."""
    inputs: dict[str, list[str]] = defaultdict(list)
    for line in map(parse_line, re.sub(r"\bN(?=\d)", "L", PUBLISHED.read_text()).split("\n")):
        if line.kind == "cause" and line.kind in kinds and line.formula:
            inputs[key_of(line.name)] += map(key_of, names_in(line.formula))
        for effect in line.effects if line.kind in kinds else ():
            inputs[key_of(effect)].append(key_of(line.name))
    causes = near(inputs, DEVIATION.fullmatch)
    return [
        (event, cause)
        for event in filter(DEVIATION.fullmatch, inputs)
        for cause in sorted(causes(event) - {event})
        if DEVIATION.fullmatch(cause) or cause not in inputs
    ]


def compare(*kinds: str) -> dict[str, list[tuple[str, str]]]:
    inputs: dict[str, list[str]] = defaultdict(list)
    for each in draft(read_plant(AMMONIA.read_text("utf-8"))).proposals:
        inputs[key_of(each.event)] += map(key_of, each.causes + each.guards)
    direct, deep = near(inputs, DEVIATION.fullmatch), near(inputs, lambda name: False)
    found: dict[str, list[tuple[str, str]]] = {"direct": [], "further down": [], "missed": []}
    for event, cause in published(kinds):
        how = "further down" if cause in deep(event) else "missed"
        found["direct" if cause in direct(event) else how].append((event, cause))
    return found


def main() -> None:
    standard_rules()
    for units in 80, 320:
        text, started = train(units), time.process_time()
        found = draft(read_plant(text))
        write_draft(found)
        size = f"{len(found.plant.items):,} items, {len(found.proposals):,} causes"
        print(f"{size}: {time.process_time() - started:.2f} s")
    for kind in "cause", "symptom":
        print(f"\nPublished {kind} equations")
        for how, pairs in compare(kind).items():
            listed = ", ".join(f"{e} by {c}" for e, c in pairs).upper() * (how != "direct")
            print(f"  {how}: {len(pairs)}  {listed.replace(' BY ', ' by ')}")


if __name__ == "__main__":
    main()
