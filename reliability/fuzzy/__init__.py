"""Fuzzy fault trees (Kumar and Chaturvedi). The method is in docs/fuzzy.md."""

from reliability.fuzzy.evaluation import possibility_cuts
from reliability.fuzzy.probability import probability_cuts
from reliability.fuzzy.reader import read_fuzzy
from reliability.fuzzy.readings import read_readings
from reliability.fuzzy.tree import FuzzyTree

__all__ = ["FuzzyTree", "possibility_cuts", "probability_cuts", "read_fuzzy", "read_readings"]
