"""What the manual lists is what the product has: options, routes, analyses and public names."""

import argparse
import re
from importlib import import_module

import pytest
from drf_spectacular.generators import EndpointEnumerator

from hazop.config.cli import COMMANDS
from hazop.jobs.registry import ANALYSES
from tests.docs.pages import PAGES, quoted, tables, text_of


def test_the_command_line_page_has_every_command_and_option_and_no_other():
    page, options = text_of("command-line"), {"--help"}
    for name in COMMANDS:
        assert f"guideword {name}" in page
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"hazop.config.commands.{name}").add_arguments(parser)
        options |= set(re.findall(r"--[a-z-]+", parser.format_usage()))
    assert set(re.findall(r"--[a-z][a-z-]*", " ".join(quoted(page)))) == options


def words_of(route):
    """A route without its ids and query: studies/{id}/jobs/ gives ("studies", "jobs")."""
    parts = re.sub(r"^/api/v1/|\?.*", "", route).split("/")
    return tuple(part for part in parts if part and not re.fullmatch(r"\{\w+}|\d+", part))


def test_the_manual_names_every_route_of_the_api_and_no_other():
    routes = {words_of(path) for path, *_ in EndpointEnumerator().get_api_endpoints()}
    spans = [span for page in PAGES for span in quoted(text_of(page))]
    named = {words_of(re.sub(r"^[A-Z]+ ", "", span).split()[0]) for span in spans if span.strip()}

    def ends(route, words):
        return route[-len(words) :] == words

    # A page may give only the end of a route, below a line that gives its start.
    assert sorted(r for r in routes if not any(ends(r, words) for words in named if words)) == []
    asked = (re.match(r"(?:GET|POST|PUT|PATCH|DELETE) (\S+)", span) for span in spans)
    asked = {words_of(each[1]) for each in asked if each} - {(), ("healthz",)}
    assert sorted(words for words in asked if not any(ends(r, words) for r in routes)) == []


def test_the_manual_names_every_analysis_that_a_script_can_start():
    words = set(re.findall(r"[\w-]+", " ".join(s for p in PAGES for s in quoted(text_of(p)))))
    assert [name for name, each in ANALYSES.items() if not each.private and name not in words] == []


@pytest.mark.parametrize(
    ("library", "heading"), [("reliability", "Solve a study"), ("simulation", "Simulation")]
)
def test_the_library_page_explains_every_public_name(library, heading):
    listed = [row[0].strip("`") for row in tables("library")[heading]]
    assert sorted(listed) == sorted(import_module(library).__all__)


def test_the_names_that_it_lists_by_module_are_public():
    rows = [row for table in tables("library").values() for row in table if "." in row[0]]
    assert rows
    for module, names, _ in rows:
        assert set(quoted(names)) <= set(import_module(module.strip("`")).__all__), module
