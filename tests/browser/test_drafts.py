from playwright.sync_api import expect

PLANT = "kind: plant\nequipment: {T1: {type: tank}}"


def test_a_team_reviews_a_draft(team, visit):
    ada, _ = team
    study = ada.new_study()
    model = ada.call("POST", study + "models/", {"name": "Unit", "kind": "plant", "text": PLANT})
    page = visit(ada, f"{study}models/{model['id']}/draft/")
    fire, cold = (page.locator(f'[data-proposal^="T1({code})"]') for code in (23, 22))
    fire.get_by_role("button", name="Edit").click()
    page.get_by_role("dialog").get_by_label("Cause").fill("T1(fire) * Dry")
    page.get_by_role("button", name="Save").click()
    expect(fire).to_have_count(0)
    cold.get_by_role("button", name="Reject").click()
    page.get_by_role("dialog").get_by_role("button", name="Reject").click()
    expect(cold).to_have_count(0)
    page.get_by_role("button", name="Accept all of Tank T1").click()
    expect(page.get_by_text("All has been reviewed")).to_be_visible()
    lines = [row["text"] for row in ada.call("GET", study + "equations/")]
    assert "T1(23) = T1(fire) * Dry" in lines
    assert not any("cold" in line for line in lines)
