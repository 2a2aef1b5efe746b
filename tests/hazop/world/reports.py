from tests.hazop.world import USER, Rule

READ = ["summary", "api:summary", "api:report-pdf", "api:report-xlsx", "api:study-file"]

RULES = {
    **dict.fromkeys(READ, Rule()),
    "dashboard": Rule(USER),
    "api:dashboard": Rule(USER),
    "api:dashboard-live": Rule(USER),
    "api:study-import": Rule(None, USER),
}


def fill(world, n):
    """Reports have no rows of their own."""
