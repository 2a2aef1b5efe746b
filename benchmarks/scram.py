"""Guideword beside SCRAM on the Aralia fault trees, and on the models that SCRAM cannot finish.

python -m benchmarks.scram DATA [--scramble SEED] [--quick] [--only PART]

DATA holds the folders aralia/ and plant/. Times are processor times, taken side by side.
"""

import argparse
import csv
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from reliability.analysis.probability import Figure, quantify
from reliability.analysis.uncertainty import uncertainty
from reliability.bdd import Budget, warm_up
from reliability.formats.openpsa import read_openpsa

SAMPLES = 100_000
LARGEST, UNFINISHED = "das9701", "nus9601"
GUIDEWORD = str(Path(sys.executable).with_name("guideword"))


class Run(NamedTuple):
    seconds: float
    megabytes: float


def process(*command: str | Path) -> Run:
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def timed(work: Callable[[], float]) -> tuple[float, float]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def scram(file: Path, scratch: Path, path: str, *options: str) -> tuple[Run, float]:
    """SCRAM's quickest way to an exact figure, and the value at an XPath of its report."""
    report = scratch / "report.xml"
    run = process(
        "scram", "--bdd", "--probability", "true", "-l", "1", *options, file, "-o", report
    )
    return run, float(etree.parse(report).xpath(path)[0])


def figures(file: Path, budget: Budget) -> dict[str, Figure]:
    study = read_openpsa([file])
    roots = {**study.sequences, **{top: top for top in study.tops}}
    found = quantify(study.model, list(roots.values()), study.probabilities(), budget)
    return dict(zip(roots, found, strict=True))


def top_probability(file: Path) -> float:
    (figure,) = figures(file, Budget(math.inf)).values()
    assert figure.method == "exact"
    return figure.probability


def scrambled(file: Path, scratch: Path, rng: random.Random) -> Path:
    """The same logic with new names, random probabilities, and lines and inputs in a new order."""
    tree = etree.parse(file)
    names: dict[str, str] = {}
    for element in list(tree.iter(etree.Element)):
        if name := element.get("name"):
            element.set("name", names.setdefault(name, f"n{rng.getrandbits(60):x}"))
        if element.tag == "float":
            element.set("value", f"{10 ** rng.uniform(-4, -1):.4g}")
        if element.tag in ("define-fault-tree", "model-data", "and", "or", "atleast", "xor"):
            element[:] = rng.sample(list(element), len(element))
    tree.write(scratch / "tree.xml")
    return scratch / "tree.xml"


def trees(data: Path, scratch: Path, seed: int | None, quick: bool) -> None:
    with (data / "aralia" / "expected.tsv").open() as table:
        expected = {r["tree"]: r["probability"] for r in csv.DictReader(table, delimiter="\t")}
    del expected[UNFINISHED]
    if quick:
        del expected[LARGEST]
    print("| Tree | SCRAM, s | Guideword, s | Ratio |\n| --- | ---: | ---: | ---: |")
    times = {}
    for name in expected:
        file = data / "aralia" / f"{name}.xml"
        if seed is not None:
            file = scrambled(file, scratch, random.Random(f"{seed}{name}"))
        theirs, their_figure = scram(file, scratch, "//sum-of-products/@probability")
        ours, figure = timed(partial(top_probability, file))
        assert math.isclose(figure, their_figure, rel_tol=1e-5), name
        assert seed is not None or math.isclose(figure, float(expected[name]), rel_tol=1e-5), name
        times[name] = theirs.seconds, ours
        row(name, *times[name])
    row(f"All {len(times)}", *map(sum, zip(*times.values(), strict=True)))
    rest = [pair for name, pair in times.items() if name != LARGEST]
    row(f"Without {LARGEST}", *map(sum, zip(*rest, strict=True)))
    slower = [name for name, (theirs, ours) in times.items() if ours > max(theirs, 0.15)]
    print(f"\nSlower than both SCRAM and 0.15 s: {', '.join(slower) or 'none'}")


def row(title: str, theirs: float, ours: float) -> None:
    print(f"| {title} | {theirs:.3f} | {ours:.3f} | {theirs / ours:.1f} |", flush=True)


def processes(data: Path) -> None:
    """One `guideword analyse` for each tree, with its imports and the loading of its kernels."""
    files = [file for file in sorted((data / "aralia").glob("*.xml")) if file.stem != UNFINISHED]
    runs = [process(GUIDEWORD, "analyse", "--time-limit", "600", file) for file in files]
    seconds, megabytes = zip(*runs, strict=True)
    print(
        f"Whole processes: {sum(seconds):.1f} s for {len(files)} trees, {min(seconds):.2f} s to "
        f"{max(seconds):.2f} s each. Peak memory {max(megabytes):.0f} MB."
    )


def sampling(data: Path, scratch: Path) -> None:
    tree, file = etree.parse(data / "aralia" / "baobab1.xml"), scratch / "lognormal.xml"
    for mean in list(tree.iter("float")):
        deviate = etree.Element("lognormal-deviate")
        for value in mean.get("value"), "3", "0.95":
            etree.SubElement(deviate, "float", value=value)
        mean.getparent().replace(mean, deviate)
    tree.write(file)

    def sample() -> float:
        study = read_openpsa([file])
        return uncertainty(study, study.tops[0], SAMPLES, 1, Budget(math.inf)).mean

    options = "--uncertainty", "true", "--num-trials", str(SAMPLES)
    theirs, their_mean = scram(file, scratch, "//measure/mean/@value", *options)
    ours, mean = timed(sample)
    row(f"{SAMPLES:,} samples of baobab1", theirs.seconds, ours)
    print(f"Means: {their_mean:.4g} from SCRAM, {mean:.4g} from Guideword.")


def hard(data: Path) -> None:
    """Wall-clock times, since these may run into the limit of 60 s."""
    for file in data / "aralia" / f"{UNFINISHED}.xml", *sorted((data / "plant").glob("*.xml")):
        start = time.monotonic()
        found = figures(file, Budget())
        print(f"{file.name}: {time.monotonic() - start:.1f} s")
        for name, figure in found.items():
            print(f"  {name}: {figure.as_json()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scramble", type=int, metavar="SEED", help=scrambled.__doc__)
    parser.add_argument("--quick", action="store_true", help=f"leave {LARGEST} out of the table")
    parser.add_argument("--only", choices=["trees", "processes", "uncertainty", "hard"])
    arguments = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        data, scratch = arguments.data, Path(folder)
        # A child's peak memory starts from its parent's, so the processes run while that is small.
        parts = {
            "processes": partial(processes, data),
            "trees": partial(trees, data, scratch, arguments.scramble, arguments.quick),
            "uncertainty": partial(sampling, data, scratch),
            "hard": partial(hard, data),
        }
        for name, part in parts.items():
            if arguments.only in (None, name):
                part()


if __name__ == "__main__":
    main()
