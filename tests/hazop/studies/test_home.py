def test_a_study_opens_on_the_first_page_that_has_something(eddie, vera, study, write):
    def opens(client):
        return client.get(study.get_absolute_url())["Location"].split("/")[-2]

    assert (opens(eddie), opens(vera)) == ("equations", "summary")
    eddie.post(study.api_url + "models/", {"name": "Ring", "kind": "network"})
    assert opens(eddie) == "models"
    write("T = A")
    assert opens(eddie) == "equations"
