from tests.hazop.worksheets.scenario import add, words_on


def test_attendance_counts_members_and_guests(eddie, vera, study):
    first = add(
        eddie, study, "meetings", date="2024-05-02", members=["eddie"], guests="Vendor\n\nVendor"
    )
    add(eddie, study, "meetings", date="2024-05-01", members=["eddie", "gone"], title="Node 1")
    assert first["guests"] == ["Vendor"]
    page = words_on(vera, f"/studies/{study.pk}/meetings/")
    assert page.index("2 May 2024") < page.index("1 May 2024: Node 1")
    assert "eddieMember2" in page and "goneMember1" in page and "VendorGuest1" in page


def test_a_meeting_needs_a_date_and_names_as_text(eddie, study):
    answer = eddie.post(study.api_url + "meetings/", {"guests": [{"a": 1}]})
    assert answer.json().keys() == {"date", "guests"}
