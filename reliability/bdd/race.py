"""Build a module in several variable orders at once, and keep the first to finish."""

from reliability.bdd.budget import Budget
from reliability.bdd.builder import BYTES_PER_NODE, Builder
from reliability.bdd.modules import Module
from reliability.bdd.order import orders
from reliability.bdd.program import lower


def race(module: Module, budget: Budget, memory: float) -> Builder:
    """The builder that finished, or else the one that came furthest."""
    most = int(memory / BYTES_PER_NODE)
    builders = []
    for order in orders(module):
        builder = Builder(lower(module, order))
        builder.advance(20_000 + 4 * len(builder.registers), most)
        if builder.done:
            return builder
        builders.append(builder)
    running = builders[:]
    while running and budget.remaining():
        builder = min(running, key=lambda b: b.work)
        if not builder.advance(min(builder.work // 4, 1 << 20), most // len(builders)):
            running.remove(builder)
        if builder.done:
            return builder
    return max(builders, key=lambda b: b.share)
