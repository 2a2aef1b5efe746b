"""Factor graphs of fault trees and networks, and belief propagation. See docs/factor-graphs.md."""

from reliability.factor_graphs.building import of_network, of_tree
from reliability.factor_graphs.graph import Count, FactorGraph, Table
from reliability.factor_graphs.propagation import Beliefs, propagate

__all__ = ["Beliefs", "Count", "FactorGraph", "Table", "of_network", "of_tree", "propagate"]
