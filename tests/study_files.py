"""Reading study files back, without the code that is under test."""

import io
import json
import zipfile


def document_of(file):
    return json.loads(zipfile.ZipFile(io.BytesIO(file)).read("study.json"))


def unchanged(first, second):
    """Whether the second file is the first, but for the step of the history that imported it."""
    before, after = document_of(first), document_of(second)
    *history, imported, owner = after["history"]
    assert (imported["kind"], owner["kind"]) == ("import", "members")
    assert after | {"history": history} == before
    return True
