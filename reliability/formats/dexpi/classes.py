"""What a DEXPI element says of itself, and the plant model's type for it."""

import re

from reliability.formats.codes import equipment
from reliability.formats.openpsa.documents import Element

# The first pattern that is found in a class, without case or spaces, gives the type.
EQUIPMENT = {
    "compressor|blower|fan$": "compressor",
    "pump": "pump",
    "cooler|condenser|chiller|coolingtower": "cooler",
    "heater|boiler|furnace|evaporator": "heater",
    "exchanger": "exchanger",
    "reactor": "reactor",
    "column|tower": "column",
    "separator": "separator",
    "tank|silo": "tank",
    "vessel|drum": "vessel",
    "filter|strainer|mixer": "passage",
}
FITTINGS = {
    "safetyvalve|relief|rupturedis|breather": "relief valve",
    "check|nonreturn": "check valve",
    "controlvalve": "control valve",
    "shutdownvalve|onoffvalve": "shut-off valve",
    "valve|cock": "valve",
    "filter|strainer|arrest|steamtrap|orifice": "filter",
    "blind|plug$|cap$": "blind",
    # These do not fail in any way that the line itself does not.
    "tee$|cross$|reducer|flange|elbow|bend|coupling|^pipe$|pipefitting|connector|propertybreak"
    "|sightglass|compensator|hose|funnel": "",
}


def attribute(element: Element, *names: str) -> str:
    """The first of some attributes that has a value, as an XML attribute or a generic one."""
    generic = {
        squeezed(each.get("Name", "")).removesuffix("assignmentclass"): each.get("Value", "")
        for each in element.iterfind("GenericAttributes/GenericAttribute")
        if each.get("Value", "").strip()
    }
    values = (element.get(name, "").strip() or generic.get(name.lower(), "") for name in names)
    return " ".join(next(filter(None, values), "").split())


def squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def class_of(element: Element) -> str:
    return attribute(element, "ComponentClass", "ComponentName")


def type_of(element: Element, types: dict[str, str]) -> str | None:
    """By its class, or else by the name of its symbol, or else by the letters of its tag."""
    letters = re.match(r"[\d-]*([A-Za-z]+)[ -]?\d", attribute(element, "TagName"))
    clues = [element.get("ComponentClass", ""), element.get("ComponentName", "")]
    # A class that is not known is not overruled by a guess.
    clues += [equipment(letters[1])] if letters and not clues[0].strip() else []
    matches = (t for clue in clues for p, t in types.items() if re.search(p, squeezed(clue)))
    return next(matches, None)


def associated(element: Element, *kinds: str) -> list[str]:
    found = element.iterfind("Association")
    return [each.get("ItemID", "") for each in found if each.get("Type", "").lower() in kinds]
