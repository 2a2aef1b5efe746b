from urllib.parse import unquote, urlsplit

from lxml import html
from rest_framework.test import APIClient

from hazop.manual import book
from hazop.manual.topics import BY_ANALYSIS, BY_KIND, TOPICS
from hazop.systems import notations
from tests.browser.pages import page_routes
from tests.paths import ROOT


def exists(topic):
    name, _, anchor = topic.partition("#")
    page = book.pages().get(name)
    return bool(page) and (not anchor or anchor in {each.anchor for each in page.sections})


def help_of(client, url):
    (link,) = html.fromstring(client.get(url).content).xpath("//header//a[text()='Help']")
    assert link.get("target") == "_blank"
    return link.get("href")


def test_every_page_has_its_section_in_topics_and_that_section_exists():
    assert sorted(TOPICS) == sorted(page_routes())
    topics = [*TOPICS.values(), *BY_KIND.values(), *BY_ANALYSIS.values()]
    assert [topic for topic in topics if "#" not in topic or not exists(topic)] == []
    assert {kind for route, kind in BY_KIND if route == "model"} == set(notations.kinds())


def test_the_readme_lists_every_page_of_the_manual_once():
    assert sorted(listing.name for listing in book.contents()) == sorted(book.pages())


def test_the_contents_keep_the_readmes_groups(db):
    page = html.fromstring(APIClient().get("/help/").content)
    first = page.xpath("//main//h2[text()='Start here']/following-sibling::ul[1]//a/@href")
    assert first == ["/help/tutorial/", "/help/finding/", "/help/terms/"]


def test_every_link_in_the_docs_and_the_readme_leads_somewhere():
    readme = book.read("README", (ROOT / "README.md").read_text("utf-8"))
    files = {ROOT / "docs" / f"{name}.md": page for name, page in book.pages().items()}
    files[ROOT / "README.md"] = readme
    broken = []
    for file, page in files.items():
        for url in (urlsplit(link) for link in page.links if not urlsplit(link).scheme):
            target = (file.parent / unquote(url.path)).resolve() if url.path else file
            anchors = {each.anchor for each in files[target].sections} if target in files else ()
            if not target.exists() or (url.fragment and unquote(url.fragment) not in anchors):
                broken.append(f"{file.name}: {url.geturl()}")
    assert broken == []


def test_markdown_becomes_a_page_whose_links_stay_inside_the_product():
    page = book.read(
        "sample",
        "# The `tank`\n## What's new?\n<script>x</script>\n## What's new?\n"
        "[a](risk.md#lopa) [b](#whats-new) [c](../README.md) [d](../scripts/test) "
        "![e](editor.png)\n\n| One |\n| --- |\n| 1 |\n",
    )
    drawn = html.fromstring(page.html)
    assert drawn.xpath("//@id") == ["the-tank", "whats-new", "whats-new-1"]
    assert drawn.xpath("//@href") == ["/help/risk/#lopa", "#whats-new", "/help/"]
    assert drawn.xpath("//@src") == ["/help/pictures/editor.png"]
    assert "c d" in drawn.text_content()
    assert (drawn.xpath("//td/text()"), drawn.xpath("//script")) == (["1"], [])


def test_help_follows_the_page_and_the_kind_of_model(olga, study):
    model = olga.post(study.api_url + "models/", {"name": "Motor", "kind": "fuzzy"}).json()
    pages = study.get_absolute_url()
    assert help_of(olga, pages + "lopa/") == "/help/risk/#lopa"
    assert help_of(olga, f"{pages}models/{model['id']}/") == "/help/fuzzy/#write-a-model"
    assert help_of(olga, "/no-such-page/") == "/help/"
    assert help_of(APIClient(), "/sign-in/") == "/help/teams/#accounts"


def test_only_the_manuals_own_pages_and_pictures_are_served(db):
    anyone = APIClient()
    assert anyone.get("/help/pictures/editor.png").content.startswith(b"\x89PNG")
    for path in "nothing/", "pictures/risk.md", "pictures/../static/logo.svg":
        assert anyone.get(f"/help/{path}").status_code == 404
