from tests.hazop.world import USER, Rule

RULES = {
    "search": Rule(USER, query={"q": "onerror"}),
    "api:search": Rule(USER, query={"q": "onerror"}),
    "find-event": Rule(query={"name": "A1"}),
}


def fill(world, n):
    """Search finds the rows of the other apps."""
