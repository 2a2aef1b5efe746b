"""The 2300 kW motor of Kumar and Chaturvedi, and six like it with made-up readings."""

import random
from datetime import date, timedelta
from importlib.resources import files

from hazop.accounts.models import User
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.systems.fuzzy.readings import READINGS
from hazop.systems.kinds import MODELS
from reliability.fuzzy.readings import Reading

FILES = files("hazop.examples") / "files"
DESCRIPTION = (
    "Fuzzy fault trees: open Models. Motor has the values of Table 2 in Kumar and Chaturvedi "
    "(2008). The dependency levels, and all the readings of Six motors, are illustrative."
)
# The healthy level, the withdrawal level, and the usual number of readings between them.
INDICATORS = {
    "Winding temperature": (85, 130, 55),
    "Bearing vibration": (1.8, 7.1, 70),
    "Cooler air temperature": (35, 55, 32),
    "Foundation vibration": (0.5, 2.8, 90),
}
FIRST, STEP, COUNT = date(2022, 1, 3), timedelta(weeks=2), 78


def readings() -> list[Reading]:
    """Wear that speeds up, with noise, and a renewal once the withdrawal level is passed."""
    draw, found = random.Random(1), []
    for motor in range(1, 7):
        for indicator, (healthy, withdrawal, usual) in INDICATORS.items():
            age, life = 0, usual * draw.uniform(0.6, 1.4)
            for step in range(COUNT):
                wear = (age / life) ** 2 + draw.uniform(0, 0.03)
                value = round(healthy + wear * (withdrawal - healthy), 2)
                found.append(Reading(str(FIRST + step * STEP), f"M{motor}", indicator, value))
                age, life = (0, usual * draw.uniform(0.6, 1.4)) if wear > 1.01 else (age + 1, life)
    return found


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    with writing(author, study, note="Wrote the fuzzy fault trees") as edit:
        for title, file in ("Motor", "motor.yaml"), ("Six motors", "six-motors.yaml"):
            text = (FILES / file).read_text("utf-8")
            edit.create(MODELS, {"name": title, "kind": "fuzzy", "text": text})
        edit.create(READINGS, {"name": "Illustrative readings", "rows": readings()})
    return study
