from rest_framework import serializers

from hazop.analyses.decisions.options import (
    EvidenceOptions,
    FactorGraphOptions,
    HeatMapOptions,
    SweepOptions,
    TornadoOptions,
)
from hazop.equations.analyses import EventOptions, Limits, Sampling
from hazop.jobs.registry import Analysis, register


class CutSetOptions(EventOptions):
    count = serializers.IntegerField(default=100, min_value=1, max_value=10_000)


class UncertaintyOptions(EventOptions, Sampling):
    pass


for name, title, function, options in (
    ("cut-sets", "Minimal cut sets", "compute.cut_sets", CutSetOptions),
    ("importance", "Importance", "compute.importance", EventOptions),
    ("curve", "Probability over time", "compute.curve", EventOptions),
    ("frequency", "Frequency", "compute.frequency", EventOptions),
    ("uncertainty", "Uncertainty", "compute.uncertainty", UncertaintyOptions),
    ("classic", "Classic methods", "compute.classic", EventOptions),
    ("common-cause", "Effect of common cause", "compute.common_cause", Limits),
    ("tornado", "Tornado chart", "decisions.sweeps.tornado", TornadoOptions),
    ("sweep", "Sweep of a set", "decisions.sweeps.sweep", SweepOptions),
    ("heat-map", "Heat map of two sets", "decisions.sweeps.heat_map", HeatMapOptions),
    ("diagnosis", "Diagnosis", "decisions.evidence.diagnosis", EvidenceOptions),
    ("factor-graph", "Factor graph", "decisions.evidence.factor_graph", FactorGraphOptions),
):
    register(Analysis(name, title, f"hazop.analyses.{function}", options))
