from playwright.sync_api import expect

from tests.paths import CASES

INDEPENDENT = (CASES / "motor.yaml").read_text().partition("dependencies:")[0]
PEAKS = """() => document.querySelector("#top-curve .plot").data
    .map(({ x, y }) => x[y.indexOf(1)].toFixed(3)).join()"""


def expect_peaks(page, peaks):
    page.locator("#top-curve .scatterlayer .trace").nth(len(peaks) - 1).wait_for(state="attached")
    assert page.evaluate(PEAKS) == ",".join(peaks)


def test_adding_a_dependency_moves_the_curve(team, visit):
    ada, _ = team
    study = ada.new_study()
    model = ada.call("POST", study + "models/", {"name": "M", "kind": "fuzzy", "text": INDEPENDENT})
    page = visit(ada, f"{study}models/{model['id']}/")
    expect(page.locator("#top-possibility")).to_contain_text("0.633")
    expect_peaks(page, ["0.633"])

    page.get_by_role("toolbar").get_by_role("button", name="Accelerates").click()
    for name in "VS", "EMS":
        page.locator(f'[data-shape="{name}"] .halo').click(force=True)
    level = page.locator("#item").get_by_label("Level")
    expect(level).to_have_value("moderately dependent")
    level.fill("1")
    level.press("Enter")
    expect(page.locator("#top-possibility")).to_contain_text("0.652 possibility; 0.633 without")
    expect_peaks(page, ["0.652", "0.633"])

    page.get_by_role("navigation", name="This model").get_by_role("link", name="Fault tree").click()
    expect(page.locator('[data-event="VS accelerates EMS"]')).to_contain_text("type II")
