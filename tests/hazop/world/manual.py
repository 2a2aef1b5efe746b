from tests.hazop.world import ANYONE, Rule

RULES = {
    "help": Rule(ANYONE),
    "help-page": Rule(ANYONE, arguments=lambda world: {"name": "finding"}),
    "help-picture": Rule(ANYONE, arguments=lambda world: {"name": "editor.png"}),
}


def fill(world, n):
    """The manual has no rows."""
