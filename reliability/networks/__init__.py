"""Supply networks and reliability block diagrams. The format is in docs/networks.md."""

from reliability.networks.logic import dip_of, failure_of, loss_of, to_study
from reliability.networks.network import Link, Network, Node, read_network

__all__ = ["Link", "Network", "Node", "dip_of", "failure_of", "loss_of", "read_network", "to_study"]
