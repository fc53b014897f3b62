"""The memetic algorithm on TSPLIB's asymmetric instances

Both algorithms run with their defaults until the published stop rule ends them: 13 log2(13)
log2(n²) generations, or 100 without a new best. No run is told the optimum.
"""

import math

import pandas as pd

import workbench as wb
from benchmarks.harness import Table, Target, gap
from tests.oracles import tsp

FTV_SIZES = 33, 35, 38, 44, 47, 55, 64, 70, *range(90, 171, 10)
INSTANCES = ["br17", "p43", "ry48p", "ft53", "ft70", "kro124p"]
INSTANCES += [f"ftv{size}" for size in FTV_SIZES] + [f"rbg{size}" for size in (323, 358, 403, 443)]


def measure(name: str, runs: pd.DataFrame) -> dict[str, object]:
    problem, optimum = wb.load(name), wb.best_known(name)
    costs, seconds = runs.cost, runs.seconds
    if [tsp.cost(problem, solution) for solution in runs.solution] != costs.tolist():
        raise AssertionError(f"The oracle does not confirm the costs on {name}")
    reached = [history[-1].seconds for history in runs.history[costs == optimum]]
    return {
        "instance": name,
        "optimum": int(optimum),
        "optima found": len(reached),
        "mean gap %": gap(costs.mean(), optimum),
        "worst gap %": gap(costs.max(), optimum),
        "generations": round(runs.generations.mean()),
        "mean s": seconds.mean(),
        "longest s": seconds.max(),
        "s to optimum": sum(reached) / len(reached) if reached else math.nan,
    }


def run(quick: bool) -> list[Table | Target]:
    names, runs = (["br17", "ftv33", "ftv55"], 2) if quick else (INSTANCES, 20)
    found: list[Table | Target] = []
    for algorithm in ("memetic", "memetic-relink-vocabulary"):
        wb.solve(wb.TSP.random(30, symmetric=False), algorithm)
        frame = wb.Experiment(names, algorithm, runs).run(0 if quick else 2, progress=False)
        rows = pd.DataFrame([measure(*group) for group in frame.groupby("instance", sort=False)])
        missed = rows.instance[rows["optima found"] == 0].tolist()
        mean_gap, slowest = rows["mean gap %"].mean(), rows.loc[rows["longest s"].idxmax()]
        method = f"{runs} runs an instance, two at a time; an oracle confirms each tour's cost."
        found += [
            Table(algorithm, method, rows.round(3)),
            Target(
                f"{algorithm} finds each optimum at least once in {runs} runs",
                f"{len(names) - len(missed)} of {len(names)}"
                + (f"; not {', '.join(missed)}" if missed else ""),
                not missed,
            ),
            Target(f"{algorithm} has a mean gap under 0.1 %", f"{mean_gap:.3f} %", mean_gap < 0.1),
            Target(
                f"No run of {algorithm} takes over 4 s (published: 12 s)",
                f"{slowest['longest s']:.2f} s, on {slowest.instance}",
                slowest["longest s"] <= 4,
            ),
        ]
    return found
