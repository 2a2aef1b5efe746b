"""What axe-core finds on a page."""

from importlib.resources import files

# Playwright's own evaluation is outside the page's content policy, which stays in force.
AXE = (files("axe_playwright_python") / "axe.min.js").read_text("utf-8")
COLOUR = ["color-contrast", "link-in-text-block"]
# Those that axe runs by default and calls serious or critical. The others would only cost time.
GRAVE = """() => axe._audit.rules
  .filter(({ enabled, tags }) => enabled && !tags.some((t) => axe._audit.tagExclude.includes(t)))
  .filter(({ impact }) => !["minor", "moderate"].includes(impact))
  .map(({ id }) => id)"""
RUN = """async (runOnly) => {
  const options = { runOnly, resultTypes: ["violations"], preload: false, selectors: false };
  return (await axe.run(options)).violations.map(({ id, nodes: [first, ...rest] }) =>
    `${id}, here and ${rest.length} more: ${first.html.slice(0, 200)} ${first.failureSummary}`);
}"""
# Of a long table's rows that have the same markup, three tell as much as a hundred.
THIN = """() => document.querySelectorAll("tbody").forEach((body) => {
  const seen = {};
  for (const row of body.rows.length > 10 ? [...body.rows] : []) {
    const parts = [row, ...row.querySelectorAll("*")];
    const shape = parts.map((part) => [part.tagName, part.classList, part.getAttributeNames()]);
    if ((seen[shape] = (seen[shape] ?? 0) + 1) > 3) row.remove();
  }
})"""
UNFOLD = """() => document.querySelectorAll("dialog, details").forEach((part) => {
  part.removeAttribute("name");
  part.open = true;
})"""


def violations(page, *, unfold=True):
    """The serious and critical: of colour in each theme, and the rest with every dialog open."""
    page.evaluate(f"() => {{ {AXE} }}")
    page.evaluate(THIN)
    found = []
    for theme in "light", "dark":
        page.emulate_media(color_scheme=theme)
        page.wait_for_selector(f"html[data-theme={theme}]")
        found += [f"{theme}: {each}" for each in page.evaluate(RUN, COLOUR)]
    if unfold:
        page.evaluate(UNFOLD)
    found += page.evaluate(RUN, [rule for rule in page.evaluate(GRAVE) if rule not in COLOUR])
    page.emulate_media(color_scheme="light")
    return found
