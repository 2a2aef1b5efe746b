from playwright.sync_api import expect

from tests.paths import CASES


def test_a_pump_is_taken_out_of_service_and_the_goal_falls(team, visit):
    ada, _ = team
    study, text = ada.new_study(), (CASES / "recirculation.yaml").read_text()
    model = ada.call("POST", study + "models/", {"name": "Plant", "kind": "mfm", "text": text})
    url = f"{study}models/{model['id']}/"
    page = visit(ada, url + "on-line/")
    water = page.locator('[data-goal="supply_cooling_water"]')
    expect(water).to_contain_text("0.9875")
    page.get_by_label("Function", exact=True).select_option("pump_a")
    page.get_by_role("button", name="Record").click()
    expect(water).to_contain_text("weakened")
    expect(water).to_contain_text("0.9405")

    alarms = [{"function": name, "alarm": "low"} for name in ("pump_b", "pump")]
    ada.call("POST", url + "log/", {"entries": alarms})
    expect(page.locator('[data-goal="maintain_flow"]')).to_contain_text("lost")
    expect(page.locator("#alarms tr", has_text="pump low")).to_contain_text("consequence")

    page.get_by_role("link", name="Edit", exact=True).click()
    goal = page.locator('[data-shape="supply_cooling_water"]')
    expect(goal).to_contain_text("E 0.9875")
    page.locator('[data-shape="pump_b"] .halo').click(force=True)
    page.get_by_label("Out of service").check()
    expect(goal).to_contain_text("0.9405")
