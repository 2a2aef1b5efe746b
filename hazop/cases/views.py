from uuid import UUID

from django.http import Http404, HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.cases.differences import Design, design
from hazop.cases.models import CaseValue
from hazop.equations.compute import read
from hazop.jobs.registry import gather
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.kinds import TARGETS
from hazop.studies.models import Study
from hazop.studies.views import study_page

QUANTITIES = dict(CaseValue.Quantity.choices)


@study_page
def cases(request: PageRequest, study: Study) -> HttpResponse:
    inputs = gather(study)
    rows = [(case, design(inputs, case["id"])) for case in inputs["cases"]]
    return show(request, study, "cases/list.html", cases=rows)


@study_page
def case(request: PageRequest, study: Study, key: UUID) -> HttpResponse:
    inputs = gather(study)
    fields = next((each for each in inputs["cases"] if each["id"] == str(key)), None)
    if fields is None:
        raise Http404("This case does not exist, or has been deleted.")
    own = design(inputs, fields["id"])
    changed = {row["under"] for row in own.lines}
    lines = zip(inputs["keys"], map(str.strip, inputs["equations"]), strict=True)
    return show(
        request,
        study,
        "cases/case.html",
        case={name: fields[name] for name in ("id", "version", "name", "description")},
        design=own,
        targets=TARGETS.data(study),
        values=[row | {"words": QUANTITIES[row["quantity"]]} for row in own.values],
        others=[each for each in inputs["cases"] if each is not fields],
        problems=_new_problems(inputs, own),
        choices={
            "lines": [[line, text] for line, text in lines if text and line not in changed],
            "numbers": [
                {"set": row["name"], "quantity": quantity, "words": words, "base": row[quantity]}
                for row in inputs["sets"]
                for quantity, words in QUANTITIES.items()
                if row.get(quantity) is not None
            ],
        },
    )


def _new_problems(inputs: Data, own: Design) -> list[Data]:
    """The errors and warnings that the case has and the study has not."""
    known = {(problem.kind, problem.event) for problem in read(inputs).problems}
    return [
        problem.as_json() | {"text": own.inputs["equations"][problem.place.line - 1]}
        for problem in read(own.inputs).problems
        if problem.severity != "note" and (problem.kind, problem.event) not in known
    ]
