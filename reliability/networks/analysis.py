"""The loss and the dip of every load."""

from dataclasses import replace
from typing import Any

from reliability.analysis.summary import summarise
from reliability.formats.figures import headline
from reliability.logic.study import Study
from reliability.networks.logic import dip_of, loss_of
from reliability.networks.network import Network

__all__ = ["analyse_network"]


def analyse_network(
    network: Network, study: Study, *, inner: bool = False, **options: Any
) -> dict[str, Any]:
    """What `summarise` gives with these options, with `loads` and the items that are `perfect`.

    A load's figure is its average where it rests on tested items, and None where it rests on a
    missing value. `inner` adds the events and gates below the loads, but for those of a mesh.

    >>> from reliability.networks import read_network, to_study
    >>> text = "kind: network\\nnodes: {G: {role: source, fails: 0.25}, B: {role: load}}\\n"
    >>> network = read_network(text + "links: {L: {from: G, to: B}}")
    >>> analyse_network(network, to_study(network))["loads"]
    {'B': {'loss': 0.25, 'dip': 0.0}}
    """
    tops = study.tops
    if inner:
        costly = study.model.shortcut.events if study.model.shortcut else ()
        below = (name for name in study.model.below(tops) if name not in costly)
        study = replace(study, stated_tops=tuple(dict.fromkeys([*tops, *below])))
        options["parts"] = not costly
    result = summarise(study, **options)

    def of(event: str) -> float | None:
        entry = result["events"].get(event)
        return entry and headline(entry)

    asked = {*result["events"], *result["blocked"]}
    loads = {
        load: {"loss": of(loss_of(load)), "dip": of(dip_of(load))}
        for load in network.loads
        if not asked.isdisjoint((loss_of(load), dip_of(load)))
    }
    shown = [top for top in tops if top in result["tops"]] if inner else result["tops"]
    return {"loads": loads, "perfect": network.perfect, **result, "tops": shown}
