from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from hazop.accounts.authentication import PageRequest
from hazop.equations.kinds import CODES, EQUATIONS
from hazop.records.pages import show
from hazop.studies.models import Study
from hazop.studies.views import study_page
from reliability.formats.codes import DEFAULT_CODES, TABLES


@study_page
def editor(request: PageRequest, study: Study) -> HttpResponse:
    rows = EQUATIONS.records(study).values_list("key", "version", "position", "text")
    lines = [dict(zip(("id", "version", "position", "text"), row, strict=True)) for row in rows]
    return show(request, study, "equations/editor.html", lines=lines)


@study_page
def tree(request: PageRequest, study: Study) -> HttpResponse:
    job = request.GET.get("job", "")[:18]
    revisions = study.revisions.defer("records")
    revision = get_object_or_404(revisions, job=int(job)) if job.isdecimal() else None
    return show(request, study, "equations/tree.html", revision=revision)


@study_page
def codes(request: PageRequest, study: Study) -> HttpResponse:
    own = {(code["table"], code["code"]): code for code in CODES.data(study)}
    rows: dict[str, list[dict[str, object]]] = {table: [] for table in TABLES}
    for table, code in DEFAULT_CODES | own:
        standard = DEFAULT_CODES.get((table, code))
        fields = own.get((table, code)) or {"table": table, "code": code, "words": standard}
        rows[table].append({"fields": fields, "standard": standard})
    tables = [(table, title, rows[table]) for table, title in TABLES.items()]
    return show(request, study, "equations/codes.html", tables=tables)
