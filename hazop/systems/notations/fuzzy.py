"""Fuzzy fault trees: failure possibility with dependencies, and fuzzy probability."""

from collections.abc import Mapping

from hazop.systems.fuzzy.compute import READS, compute, tree_of
from hazop.systems.fuzzy.drawing import FIRST_EQUATION, FuzzyDrawing, study_events
from hazop.systems.notations import Notation
from reliability.formats.rewriting import inline
from reliability.fuzzy.document import LIKELIHOODS, STRENGTHS


def _entries(scale: Mapping[str, tuple[float, ...]]) -> str:
    return "\n".join(f"  {words}: {inline(numbers)}" for words, numbers in scale.items())


STARTER = f"""kind: fuzzy
# For the study's fault tree, choose Settings in the diagram.
equations: |
  {FIRST_EQUATION}
events:
  A: {{}}
  B: {{}}
dependencies:
scale:  # words: [low, mean, high]
{_entries(LIKELIHOODS)}
dependency_scale:  # words: [level, m]
{_entries(STRENGTHS)}
"""

NOTATION = Notation(
    title="Fuzzy fault tree",
    summary="Failure possibility with dependencies, from ranges, words or condition readings.",
    starter=STARTER,
    check=lambda given: tree_of(given).logic.problems,
    compute=compute,
    template="systems/fuzzy/results.html",
    drawing=FuzzyDrawing(),
    borrowed=study_events,
    reads=READS,
    pages=(
        ("Curves", "fuzzy-curves"),
        ("Fault tree", "fuzzy-tree"),
        ("Condition", "fuzzy-condition"),
    ),
    scripts=("js/fuzzy/editor_page.js",),
    styles=("css/fuzzy.css",),
    help="systems/fuzzy/help.html",
)
