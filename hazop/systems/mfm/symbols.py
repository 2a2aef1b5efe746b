"""The usual symbols of multilevel flow models, and the form of each."""

from hazop.systems.diagram import Field, Symbol

TYPES = ("source", "transport", "barrier", "storage", "balance", "sink")

CLASSED = (
    Field("safety_class", "Safety class", hint="1 is the highest."),
    Field("label", "Description"),
)
FUNCTION = (
    Field("type", "Type", "choice", tuple((each, each.capitalize()) for each in TYPES)),
    Field("reliability", "Reliability", "value", hint="A number or a generic set. Empty: perfect."),
    Field("rate_per_hour", "Or rate per hour"),
    Field("repair_hours", "Repair time (h)"),
    Field("out_of_service", "Out of service", "flag", default="false"),
    *CLASSED,
)
FLOWS = (("mass", "Mass"), ("energy", "Energy"), ("information", "Information"))
LOOPS = (("", "Not stated"), ("cause", "Cause loop"), ("supply", "Supply loop"))
MANAGER = Field("manager", "Manager", "value", hint="Its reliability, or a generic set.")
GOAL = (
    Field("needs", "Networks needed", default="1", hint="Of those that achieve it."),
    MANAGER,
    Field("loop", "In a loop", "choice", LOOPS),
    *CLASSED,
)

CIRCLE = "M-17 0a17 17 0 1 0 34 0a17 17 0 1 0-34 0"
DIAMOND = "M-20 0L0-20L20 0L0 20z"
HEXAGON = "M-20 0l10-17h20l10 17l-10 17h-20z"


def _function(title: str, path: str, detail: str = "") -> Symbol:
    return Symbol(title, path=path, detail=detail, width=38, height=38, fields=FUNCTION)


SYMBOLS = {
    "network": Symbol(
        "Network", "group", fields=(Field("flow", "Flow", "choice", FLOWS, "mass"), *CLASSED)
    ),
    "goal": Symbol(
        "Goal", path=CIRCLE, detail="M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0", fields=GOAL
    ),
    "source": _function(
        "Source", CIRCLE, "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0"
    ),
    "transport": _function("Transport", DIAMOND, "M-10 0h20m-6-5l6 5l-6 5"),
    "barrier": _function("Barrier", DIAMOND, "M-3-10v20M3-10v20"),
    "storage": _function("Storage", HEXAGON),
    "balance": _function("Balance", HEXAGON, "M-10-17l20 34M10-17l-20 34"),
    "sink": _function("Sink", CIRCLE, "M-12-12l24 24M12-12l-24 24"),
    "manager": Symbol(
        "Manager",
        path="M-15-13h30v26h-30z",
        letters="M",
        width=30,
        height=26,
        tool=False,
        fields=(MANAGER,),
    ),
    "flow": Symbol("Flow", "edge", arrow=True),
    "achieve": Symbol("Achieve", "edge"),
    "condition": Symbol("Condition", "edge", arrow=True, dashed=True),
    "manage": Symbol("Manage", "edge", tool=False),
}
