"""Analyses that go wrong in each way that a real one could."""

import os
import time
from pathlib import Path


def analyse(inputs, options, bench):
    how = options["how"]
    if how == "die once" and not Path(options["mark"]).exists():
        Path(options["mark"]).touch()
        os._exit(1)
    if how == "die":
        os._exit(1)
    if how == "raise":
        raise KeyError("a private detail")
    if how == "deaf":
        bench.budget.report(0.5)
        time.sleep(600)
    hoard = b"x" * 900_000_000 if how == "hoard" else b""
    while how in ("hang", "hoard"):
        bench.budget.report(0.5)
        time.sleep(0.05)
    return {"size": len(hoard)}
