"""One of everything, for the tests that walk every route.

Each module here stands for an app. Its `RULES` say who may use each of its routes, by the route's
name. Its `fill(world, n)` adds an nth row to each of its lists, with `world.text(n)` wherever a
user could type.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pkgutil import iter_modules

from django.urls import URLResolver, get_resolver, reverse

from hazop.records.registry import KINDS

ANYONE, USER, ADMIN = "anyone", "user", "admin"
VIEWER, EDITOR, OWNER = "viewer", "editor", "owner"
HERSELF = "herself"  # Olga alone, whose own it is; to anyone else it does not exist
MARKUP = "=cmd|'<img src=x onerror=alert(1)>\"&{{7}}"


@dataclass(frozen=True)
class Rule:
    """Who may GET, and who may do anything else. None: the route has no such method."""

    read: str | None = VIEWER
    write: str | None = None
    # From the world: the URL's arguments beside the study's or databank's `pk`, and its query.
    arguments: Callable = lambda world: {}
    query: dict = field(default_factory=dict)


def record_rules(route, kind, write=EDITOR):
    """The rules of the two routes that a kind of record has."""

    def first(world):
        return {"key": KINDS[kind].records(world.workspaces[route])[0].key}

    return {
        f"api:{route}-{kind}-list": Rule(VIEWER, write),
        f"api:{route}-{kind}-detail": Rule(VIEWER, write, first),
    }


def workspace_rules(route):
    """The rules of the routes that studies and databanks have alike."""

    def step(world):
        return {"step": world.workspaces[route].changes.filter(kind="members").last().step}

    return {
        route: Rule(USER),
        f"{route}-home": Rule(),
        f"{route}-history": Rule(),
        f"{route}-step": Rule(arguments=step),
        f"{route}-settings": Rule(),
        f"api:{route}-list": Rule(USER, USER),
        f"api:{route}-detail": Rule(VIEWER, OWNER),
        f"api:{route}-restore": Rule(None, OWNER, lambda w: {"deleted": w.deleted[route].pk}),
        f"api:{route}-changes": Rule(),
        f"api:{route}-live": Rule(),
        f"api:{route}-edits": Rule(None, EDITOR),
        # Reverting a change of members takes an owner; `test_history` has an editor revert.
        f"api:{route}-revert": Rule(None, OWNER, step),
        **record_rules(route, "members", OWNER),
    }


class World:
    """Olga owns all of it. Eddie and Vera have their roles in `workspaces` and `deleted`."""

    def __init__(self, olga, study, work):
        self.olga, self.study, self.work = olga, study, work
        self.workspaces, self.deleted = {"studies": study}, {}
        self.rows = 0

    def text(self, n):
        return f"{MARKUP} {n}"

    def post(self, url, data=None, **options):
        answer = self.olga.post(url, data, **options)
        assert answer.status_code < 300, (url, answer.content)
        return answer.json() if answer.content else None

    def grow(self):
        self.rows += 1
        for module in modules():
            module.fill(self, self.rows)
        self.work()

    def url(self, name):
        pattern, rule = routes()[name], rules()[name]
        arguments = rule.arguments(self)
        if "pk" in pattern.pattern.regex.groupindex and "pk" not in arguments:
            arguments["pk"] = self.workspaces[str(pattern.pattern).split("/")[0]].pk
        return reverse(name, kwargs=arguments)


def modules():
    """In the order of the apps' layers, so that each can build on those below."""
    from django.conf import settings

    present = {module.name for module in iter_modules(__path__)}
    names = [app.removeprefix("hazop.") for app in settings.INSTALLED_APPS]
    return [import_module(f"{__name__}.{name}") for name in names if name in present]


def rules():
    return {name: rule for module in modules() for name, rule in module.RULES.items()}


def routes(patterns=None, prefix=""):
    found = {}
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            namespace = f"{pattern.namespace}:" if pattern.namespace else ""
            found |= routes(pattern.url_patterns, prefix + namespace)
        else:
            name = f"{prefix}{pattern.name}"
            assert pattern.name and name not in found, f"{pattern} needs a name of its own."
            found[name] = pattern
    return found
