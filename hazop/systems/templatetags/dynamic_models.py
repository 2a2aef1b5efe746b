from django import template
from django.utils.safestring import mark_safe

from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.systems.dynamic.runs import last_runs
from reliability.errors import InputError
from simulation.charts import state_chart
from simulation.reading import read_outline

register = template.Library()


@register.filter
def state_charts(text: str) -> list[Data]:
    """Drawn from the model's text, since a stored result may have come from an imported file."""
    try:
        _, document = read_outline(text)
    except InputError:
        return []
    charts = []
    for name, kind in document.types.items():
        svg, legend = state_chart(name, kind)
        starts = [
            f"{key} starts {c.initial}" for key, c in document.components.items() if c.type == name
        ]
        charts.append({"name": name, "starts": starts, "svg": mark_safe(svg), "legend": legend})
    return charts


@register.simple_tag
def last_run(study: Workspace, model: Data) -> Data | None:
    return next(iter(last_runs(study, model["id"], 1)), None)
