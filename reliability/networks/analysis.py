"""The loss and the dip of every load."""

from dataclasses import replace
from typing import Any

from reliability.analysis.summary import summarise
from reliability.bdd import Budget, DiagramCache
from reliability.logic.study import Study
from reliability.networks.logic import dip_of, loss_of
from reliability.networks.network import Network

__all__ = ["analyse_network"]


def analyse_network(
    network: Network,
    study: Study,
    *,
    budget: Budget | None = None,
    cache: DiagramCache | None = None,
) -> dict[str, Any]:
    result = summarise(replace(study, tops_only=False), budget=budget, cache=cache)

    def headline(event: str) -> float | None:
        entry = result["events"].get(event)
        return entry and entry.get("average", entry["probability"])

    loads = {n: {"loss": headline(loss_of(n)), "dip": headline(dip_of(n))} for n in network.loads}
    return {"loads": loads, "perfect": network.perfect, **result}
