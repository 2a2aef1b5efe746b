from uuid import uuid4

from playwright.sync_api import expect

from tests import workbooks
from tests.paths import public

SHEET = b"""Node,Deviation,Cause,Consequence,Safeguards,S,L,Action,Owner,Due date
Tank,High level,Sensor,Spill,High alarm,4,3,Fit a trip,%s,2020-01-31
"""


def choose(page, name, content):
    page.get_by_label("File").set_input_files({"name": name, "mimeType": "", "buffer": content})


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def imported(visit, person, content, name="a.csv", equations=""):
    study = person.new_study(equations)
    page = visit(person, study + "worksheet/import/")
    choose(page, name, content)
    press(page, "Import")
    page.wait_for_url("**/worksheet/")
    return study, page


def test_a_mapping_is_mended_on_the_page_before_the_import(visit, team):
    ada = team[0]
    study = ada.new_study()
    page = visit(ada, study + "worksheet/import/")
    sheet = "Rev|B|by|us\nOsa|Poikkeama|Syy|Muu\nTank|High level|Valve open|kept"
    choose(page, "a.xlsx", workbooks.xlsx(sheet))
    expect(page.get_by_role("alert")).to_contain_text("No sheet holds a worksheet")
    page.get_by_label("Sheet “Sheet1”").check()
    page.get_by_label("Header rows").fill("2")
    page.keyboard.press("Enter")
    for column, field in [("Syy", "Cause"), ("Osa", "Node"), ("Poikkeama", "Deviation")]:
        page.get_by_label(f"Read the column {column} as").select_option(label=field)
    expect(page.locator("#outcome")).to_contain_text("1 imported, 2 read as headings")
    press(page, "Import")
    page.wait_for_url("**/worksheet/")
    assert [row["text"] for row in ada.call("GET", study + "deviations/")] == ["High level"]
    assert "kept" in str(ada.call("GET", study + "worksheet.csv"))


def test_an_imported_hazop_leads_on_to_its_links_its_values_and_a_design_case(visit, team):
    page = visit(team[0])
    press(page, "New study")
    page.locator("#new-study [name=name]").fill("Toluene")
    page.get_by_label("Importing a HAZOP").check()
    press(page, "Create")
    page.wait_for_url("**/worksheet/import/")
    rows = "Tank,High level,The pump stops delivering\nTank,Fire,Spark\nPump,Stops,Power cut"
    choose(page, "a.csv", f"Node,Deviation,Cause\n{rows}".encode())
    press(page, "Import")
    expect(page.locator("#lacking")).to_have_text("3 without a value")
    press(page, "choose that deviation")
    page.get_by_label("Or it is this deviation").select_option(index=1)
    press(page, "Link")
    expect(page.locator("#lacking")).to_have_text("2 without a value")
    page.locator("#lacking").click()
    for event, value in ("Spark", "1e-4"), ("Power cut", "1/50"):
        press(page, f"Type a value for {event}")
        page.locator("#own-value [name=probability]").fill(value)
        press(page, "Save")
    page.get_by_role("main").get_by_role("link", name="Summary").click()
    expect(page.locator(".risk").first).to_contain_text("1 in 50")
    press(page, "Set a target for Tank (High level)")
    page.get_by_label("Highest tolerable").fill("1e-3")
    press(page, "Save")
    page.get_by_role("link", name="design case", exact=True).click()
    press(page, "New case")
    page.locator("#new [name=name]").fill("Battery")
    press(page, "Make the case")
    expect(page.locator("#comparison")).to_contain_text("Over target")
    press(page, "Change or remove a line")
    page.locator("#found tr", has_text="0.02").get_by_role("button", name="Change").click()
    page.locator("#line [name=text]").fill("Power cut = 0.001")
    page.keyboard.press("Enter")
    expect(page.locator("#comparison")).to_contain_text("Within target")
    page.get_by_role("link", name="Studies").click()
    page.get_by_role("link", name="Toluene").click()
    page.wait_for_url("**/worksheet/")


def test_the_dosing_module_imports_and_shows_as_a_fault_tree(visit, team, server):
    file = public("worksheets/dosing-module.xlsx")
    study, page = imported(visit, team[0], file.read_bytes(), file.name)
    events = [row["event"] for row in team[0].call("GET", study + "deviations/")]
    assert (len(team[0].call("GET", study + "nodes/")), len(events)) == (4, 17)
    page.goto(f"{server.url}/{study}tree/")
    expect(page.locator("main svg [data-event]").nth(3)).to_be_attached()
    drawn = page.locator("main svg [data-event]").evaluate_all(
        "all => all.map(e => e.dataset.event)"
    )
    assert len(set(drawn) & set(events)) > 2


def test_a_lopa_is_built_on_the_page_and_works_itself_out(visit, team):
    ada = team[0]
    trees = "Alarm = Sensor + Horn\nSensor = 0.02\nHorn = 0.1"
    _, page = imported(visit, ada, SHEET % b"", equations=trees)
    page.get_by_role("navigation", name="Study").get_by_role("link", name="LOPA").click()
    press(page, "Start a LOPA")
    press(page, "Edit the target")
    page.get_by_label("Initiating frequency, per year").fill("0.1")
    page.get_by_label("Target, per year").fill("2e-4")
    press(page, "Save")
    press(page, "Credit as a layer")
    page.get_by_label("Its value is").select_option("event")
    page.locator("#layer [name=event]").fill("Alarm")
    press(page, "Save")
    expect(page.locator("#lopa")).to_contain_text("The cause and “High alarm” share Sensor")
    expect(page.locator(".tiles")).to_contain_text("Needs SIL 2")
    press(page, "Edit High alarm")
    page.get_by_label("Its value is").select_option("probability")
    page.locator("#layer [name=probability]").fill("1e-3")
    press(page, "Save")
    expect(page.locator(".tiles")).to_contain_text("Meets its target")


def test_the_matrix_grows_and_asks_before_a_rank_changes_its_meaning(visit, team, server):
    study, page = imported(visit, team[0], SHEET % b"")
    page.goto(f"{server.url}/{study}risk/matrix/")
    page.get_by_label("Code of severity 4").fill("D")
    page.get_by_label("Name of severity 4").fill("Grave")
    press(page, "Add a severity")
    page.get_by_label("Code of severity 6").fill("4")
    page.get_by_label("Name of severity 6").fill("Disaster")
    for row in "12345":
        page.get_by_label(f"Risk at severity 4, likelihood {row}").select_option(label="Extreme")
    press(page, "Save")
    expect(page.locator("#effects")).to_contain_text("“4 Major” will be “D Grave” (1 ranking)")
    press(page, "Save, and accept this")
    expect(page.get_by_role("row", name="Spill")).to_contain_text("High S D, L 3")


def test_an_action_is_closed_from_my_actions_and_a_meeting_keeps_its_attendance(visit, server):
    # Other tests give the team actions too.
    (ada,) = server.add_people(f"owner{uuid4().hex[:8]}")
    study, page = imported(visit, ada, SHEET % ada.name.encode())
    page.get_by_role("link", name="My actions").click()
    expect(page.get_by_role("row", name="Fit a trip")).to_contain_text("days overdue")
    press(page, "Mark done")
    expect(page.get_by_role("heading", name="No open actions")).to_be_visible()
    page.goto(f"{server.url}/{study}meetings/")
    press(page, "Record a meeting")
    page.get_by_label("Guests").fill("Vendor\nOperator")
    press(page, "Save")
    press(page, "Edit")
    page.get_by_label("Notes").fill("Node 1")
    press(page, "Save")
    expect(page.locator(".minutes")).to_contain_text("Node 1")
    (meeting,) = ada.call("GET", study + "meetings/")
    assert (meeting["members"], meeting["guests"]) == ([ada.name], ["Vendor", "Operator"])
