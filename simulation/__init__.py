"""Dynamic reliability: Monte Carlo simulation of plants whose physics and failures interact.

>>> model = read_model(Path("tank.yaml").read_text())  # doctest: +SKIP
>>> simulate(model, 1_000_000)["top_events"]["overflow"]["probability"]  # doctest: +SKIP

Zhang, de Saporta, Dufour and Deleuze, Dynamic reliability by using Simulink and Stateflow, 2013.
"""

from simulation.model import DynamicModel
from simulation.reading import read_model
from simulation.running import simulate

__all__ = ["DynamicModel", "read_model", "simulate"]
