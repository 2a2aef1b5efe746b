import secrets

from rest_framework import serializers

from hazop.analyses.decisions.options import ANALYSES as DECISIONS
from hazop.equations.analyses import Limits
from hazop.jobs.registry import Analysis, register
from reliability import limits

SEEDS = 2**31


class EventOptions(Limits):
    event = serializers.CharField(help_text="An event, or a sequence of an event tree.")


class CutSetOptions(EventOptions):
    count = serializers.IntegerField(default=100, min_value=1, max_value=10_000)


class UncertaintyOptions(EventOptions):
    samples = serializers.IntegerField(default=10_000, min_value=2, max_value=limits.SAMPLES)
    seed = serializers.IntegerField(
        default=lambda: secrets.randbelow(SEEDS), min_value=0, max_value=SEEDS
    )


for name, title, options in (
    ("cut-sets", "Minimal cut sets", CutSetOptions),
    ("importance", "Importance", EventOptions),
    ("curve", "Probability over time", EventOptions),
    ("frequency", "Frequency", EventOptions),
    ("uncertainty", "Uncertainty", UncertaintyOptions),
    ("classic", "Classic methods", EventOptions),
    ("common-cause", "Effect of common cause", Limits),
):
    register(Analysis(name, title, f"hazop.analyses.compute.{name.replace('-', '_')}", options))
for analysis in DECISIONS:
    register(analysis)
