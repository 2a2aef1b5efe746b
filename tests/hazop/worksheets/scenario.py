"""Recording scenarios through the API, for the tests of risk, actions and LOPA."""

from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html


def add(client, study, kind, **fields):
    answer = client.post(f"{study.api_url}{kind}/", fields)
    assert answer.status_code == 201, answer.content
    return answer.json()


def change(client, study, kind, record, **fields):
    url = f"{study.api_url}{kind}/{record['id']}/"
    return client.patch(url, {"version": client.get(url).json()["version"], **fields})


def a_cause(client, study, term="Inlet"):
    node = add(client, study, "nodes", name="Tank")
    deviation = add(client, study, "deviations", node=node["id"], text="High level")
    return add(client, study, "causes", deviation=deviation["id"], term=term)


def upload(client, study, name, content, **fields):
    data = {"file": SimpleUploadedFile(name, content), **fields}
    return client.post(study.api_url + "worksheet/import/", data, format="multipart")


def words_on(client, url):
    answer = client.get(url, follow=True)
    assert answer.status_code == 200
    return " ".join(html.fromstring(answer.content).find(".//main").text_content().split())
