import base64

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from hazop.records import workspaces
from hazop.studies.models import Study

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


def send(client, study, name, data):
    file = SimpleUploadedFile(name, data)
    return client.post(study.api_url + "drawings/", {"file": file}, format="multipart")


@pytest.mark.parametrize(
    ("data", "media_type", "disposition"),
    [(PNG, "image/png", "inline"), (b"%PDF-1.7\n", "application/pdf", "attachment")],
)
def test_a_drawing_is_known_by_content_and_served_inert_to_members(
    eddie, vera, otto, study, data, media_type, disposition
):
    fields = send(eddie, study, "plan.html", data).json()
    assert eddie.post(study.api_url + "nodes/", {"name": "Feed", **fields}).status_code == 201
    url = f"{study.api_url}drawings/{fields['drawing']}/"
    answer = vera.get(url)
    assert (answer.content, answer["Content-Type"]) == (data, media_type)
    assert answer["Content-Disposition"].startswith(disposition)
    assert "sandbox" in answer["Content-Security-Policy"]
    assert otto.get(url).status_code == 404


@pytest.mark.parametrize("data", [b"<svg xmlns='http://www.w3.org/2000/svg'/>", b"<html>", b"x"])
def test_any_other_file_is_refused_whatever_its_name(eddie, study, data):
    answer = send(eddie, study, "plan.png", data)
    assert answer.json()["problems"][0]["message"] == "This is no picture and no PDF."


def test_a_study_cannot_reach_the_drawing_of_another(eddie, otto, study):
    fields = send(eddie, study, "plan.png", PNG).json()
    other = workspaces.create(Study, otto.user, name="Other")
    assert otto.get(f"{other.api_url}drawings/{fields['drawing']}/").status_code == 404
    assert otto.post(other.api_url + "nodes/", fields).status_code == 400
