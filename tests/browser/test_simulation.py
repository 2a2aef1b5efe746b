from playwright.sync_api import expect

from tests.paths import CASES


def test_the_tank_is_run_watched_cancelled_and_replayed(team, visit):
    ada, _ = team
    study = ada.new_study()
    fields = {"name": "Tank", "kind": "dynamic", "text": (CASES / "tank.yaml").read_text()}
    page = visit(ada, f"{study}models/{ada.call('POST', study + 'models/', fields)['id']}/")
    expect(page.get_by_role("img", name="States of unit")).to_contain_text("stuck_off")
    page.get_by_role("link", name="Simulate", exact=True).click()

    run = page.locator("#run")
    run.get_by_label("Histories").fill("100000000")
    run.get_by_role("button", name="Run", exact=True).click()
    so_far = run.get_by_text("histories so far")
    expect(so_far).to_be_visible(timeout=120_000)
    expect(so_far).not_to_have_text(so_far.inner_text())
    expect(run.locator(".plot svg").first).to_be_visible()
    run.get_by_role("button", name="Cancel").click()
    expect(run).to_contain_text("This was cancelled.")
    expect(so_far).to_have_count(0)

    run.get_by_label("Histories").fill("20000")
    run.get_by_role("button", name="Run", exact=True).click()
    expect(run).to_contain_text("20,000 histories, seed 0.")
    expect(run.get_by_role("row").filter(has_text="overflow").first).to_contain_text("0.4")
    run.get_by_label("Seed").fill("1")
    run.get_by_role("button", name="Run", exact=True).click()
    expect(run.locator(".runs tbody tr").first).to_contain_text("seed 1")
    expect(run.locator(".runs tbody tr").first).to_contain_text("The model is the same")
    run.locator("section", has_text="sequences to overheat").get_by_text("stuck_off").first.click()
    expect(page.locator("#history")).to_contain_text("ends in overheat at")
