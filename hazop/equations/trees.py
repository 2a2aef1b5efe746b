"""A fault tree as a browser asks for it, whichever notation it comes from."""

from rest_framework import serializers

from hazop.records.serializers import Data
from reliability.drawing import Notes, build_tree, to_svg
from reliability.drawing.tree import BOXES
from reliability.logic.model import Model

SVG = "image/svg+xml"


class ViewQuery(serializers.Serializer):
    collapsed = serializers.ListField(child=serializers.CharField(), default=list)
    expanded = serializers.ListField(child=serializers.CharField(), default=list)
    reveal = serializers.CharField(required=False)
    boxes = serializers.IntegerField(
        default=BOXES, min_value=1, max_value=BOXES, help_text="How many to open by themselves."
    )


def draw_tree(model: Model, top: str, notes: Notes, view: Data) -> str:
    """`view` is a checked `ViewQuery`."""
    folds = frozenset(view["collapsed"]), frozenset(view["expanded"])
    return to_svg(build_tree(model, top, notes, *folds, view.get("reveal"), view["boxes"]))
