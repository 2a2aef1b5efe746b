"""The pages of the risk matrix."""

from collections.abc import Sequence

from django.core.paginator import Paginator
from django.http import HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.records.pages import show
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.studies.views import study_page
from hazop.worksheets.heat import MISFIT, UNRANKED, heat_map, place_of
from hazop.worksheets.matrix import COLOURS, MOST_LEVELS, STAGES, Matrix
from hazop.worksheets.risk import matrix_of
from hazop.worksheets.scenarios import rankings, scenarios_of

PAGE = 100


@study_page
def risk(request: PageRequest, study: Study) -> HttpResponse:
    matrix, found = matrix_of(study), list(scenarios_of(study).values())
    maps = [heat_map(matrix, found, stage) | {"study": study.pk} for stage in STAGES]
    stage = request.GET.get("stage", "")
    place = request.GET.get("cell", "") if stage in STAGES else ""
    heading = "Scenarios, the highest risk after safeguards first"
    if place:
        found = [each for each in found if place_of(matrix, each, stage) == place]
        which = {UNRANKED: "not ranked", MISFIT: "ranks not in the matrix"}.get(place, "this cell")
        heading = f"{STAGES[stage]}: {which}"
    shown = scenario_page(request, matrix, found)
    context = {"matrix": matrix, "maps": maps, "stage": stage, "place": place, "heading": heading}
    return show(request, study, "worksheets/risk.html", **context, **shown)


def scenario_page(request: PageRequest, matrix: Matrix, scenarios: Sequence[Data]) -> Data:
    def height(row: tuple[Data, list[Data]]) -> list[int]:
        before, after, _ = (matrix.classes.index(r["risk"]) if r["risk"] else -1 for r in row[1])
        return [after if after >= 0 else before, before]

    rows = sorted(((each, rankings(matrix, each)) for each in scenarios), key=height, reverse=True)
    page = Paginator(rows, PAGE).get_page(request.GET.get("page"))
    return {"page": page, "rows": page.object_list}


@study_page
def matrix_editor(request: PageRequest, study: Study) -> HttpResponse:
    editor = {"matrix": matrix_of(study).as_json(), "colours": COLOURS, "most": MOST_LEVELS}
    return show(request, study, "worksheets/matrix.html", editor=editor)
