"""Prints how the fast engine's results differ from ns-3's, as Markdown.

Usage: compare-engines.py RESULTS...

Each argument is the folder of a study. Folders of one name are read together, so the engines may have
made their runs apart. The exit status is 1 if a figure lies beyond its bound, or if the fast engine
reverses a difference between two protocols that ns-3 finds significant.
"""

from __future__ import annotations

import csv
import itertools
import math
import statistics
import sys
from collections import defaultdict
from pathlib import Path

Row = dict[str, str]
# By run number.
Runs = dict[str, Row]
# By protocol and engine.
Point = dict[str, dict[str, Runs]]

# The channel counts as overloaded where ns-3's best protocol delivers less.
OVERLOAD = 95
MEASURES = {
    "delivery": "Delivered %",
    "overhead_bytes": "Overhead kB",
    "delay_p50_ms": "Median delay ms",
}
SHARES = {"overhead_bytes": 0.15, "delay_p50_ms": 0.25, "throughput_kbps": 0.05}
SATURATION = {"throughput_kbps": "Throughput kbit/s"}


def read(folders: list[Path]) -> dict[str, Point]:
    points: dict[str, Point] = defaultdict(lambda: defaultdict(lambda: defaultdict(dict)))
    for folder in folders:
        with (folder / "runs.csv").open(newline="") as file:
            for row in csv.DictReader(file):
                keys = itertools.takewhile(lambda key: key != "run", row)
                swept = [f"{key} {row[key]}" for key in keys if key not in ("protocol", "engine")]
                point = points[", ".join([folder.name, *swept])]
                point[row["protocol"]][row.get("engine", "ns3")][row["run"]] = row
    for engines in (engines for point in points.values() for engines in point.values()):
        shared = engines["ns3"].keys() & engines["fast"].keys()
        if not shared:
            sys.exit("each protocol needs runs of both engines: use --engine ns3,fast")
        for engine in ("ns3", "fast"):
            engines[engine] = {run: engines[engine][run] for run in shared}
    return points


def mean(runs: Runs, measure: str) -> float:
    return statistics.fmean(float(row[measure]) for row in runs.values() if row[measure])


def student(freedom: int) -> float:
    """The two-sided 95% quantile, to within 1%."""
    return {1: 12.71, 2: 4.3}.get(freedom, 1.96 + 2.37 / freedom + 3.8 / freedom**2)


def difference(a: Runs, b: Runs, measure: str) -> tuple[float, float]:
    """The mean of a minus b, run by run, and the half width of its 95% interval."""
    pairs = [(a[run][measure], b[run][measure]) for run in a.keys() & b.keys()]
    values = [float(x) - float(y) for x, y in pairs if x and y]
    if len(values) < 2:
        return 0, math.inf
    error = statistics.stdev(values) / math.sqrt(len(values))
    return statistics.fmean(values), student(len(values) - 1) * error


def print_table(points: dict[str, Point], measures: dict[str, str]) -> int:
    """Returns how many figures are beyond their bounds. Those are bold."""
    print("| Study | Protocol | Runs |", " | ".join(measures.values()), "| CPU ratio |")
    print("|---" * (len(measures) + 4) + "|")
    misses = 0
    for name, point in points.items():
        best = max(mean(engines["ns3"], "delivery_reachable") for engines in point.values())
        for protocol, engines in point.items():
            cells = []
            for measure in measures:
                ns3, fast = (mean(engines[engine], measure) for engine in ("ns3", "fast"))
                bound = SHARES[measure] * ns3 if measure in SHARES else 5 if best < OVERLOAD else 2
                unit, places = (1000, 0) if measure == "overhead_bytes" else (1, 1)
                text = f"{ns3 / unit:,.{places}f} / {fast / unit:,.{places}f}"
                misses += abs(fast - ns3) > bound
                cells.append(f"**{text}**" if abs(fast - ns3) > bound else text)
            ratio = mean(engines["ns3"], "cpu_s") / mean(engines["fast"], "cpu_s")
            runs = len(engines["ns3"])
            print(f"| {name} | {protocol} | {runs} |", " | ".join(cells), f"| {ratio:.0f} |")
    print()
    return misses


def print_reversals(points: dict[str, Point]) -> int:
    """Returns how many there are."""
    significant, reversed_ones = 0, 0
    for name, point in points.items():
        for (a, b), measure in itertools.product(itertools.combinations(point, 2), MEASURES):
            ns3, margin = difference(point[a]["ns3"], point[b]["ns3"], measure)
            fast, _ = difference(point[a]["fast"], point[b]["fast"], measure)
            significant += abs(ns3) > margin
            if abs(ns3) > margin and ns3 * fast < 0:
                reversed_ones += 1
                print(
                    f"{name}: {a} - {b} in {measure} is {ns3:.3g} ± {margin:.3g}, and here {fast:.3g}."
                )
    print(
        f"Of {significant} differences that ns-3 finds significant, {reversed_ones} are reversed."
    )
    return reversed_ones


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    points = read([Path(name) for name in sys.argv[1:]])
    # The oracle alone shows what the radio carries.
    saturated = {name: point for name, point in points.items() if list(point) == ["oracle"]}
    routed = {name: point for name, point in points.items() if name not in saturated}
    misses = print_table(saturated, SATURATION) if saturated else 0
    if routed:
        misses += print_table(routed, MEASURES) + print_reversals(routed)
    sys.exit(1 if misses else 0)


if __name__ == "__main__":
    main()
