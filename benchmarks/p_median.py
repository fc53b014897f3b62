"""The p-median beside FasterPAM."""

from time import perf_counter

import kmedoids
import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.harness import Table, Target, checked_solve, gap, in_fresh_process
from tests.oracles import p_median as oracle

GROWTH = """
from time import perf_counter
import workbench as wb
wb.solve(wb.PMedian.random(100), iterations=10)
began = perf_counter()
problem = wb.PMedian.random({size}, seed=1)
built = perf_counter() - began
result = wb.solve(problem, seconds={seconds})
bound = result.notes.get("lower_bound", float("nan"))
close = [entry.seconds for entry in result.history if entry.cost <= 1.001 * bound]
chunks = (problem.distances[row : row + 100, result.solution] for row in range(0, {size}, 100))
assert sum(chunk.min(axis=1).sum() for chunk in chunks) == result.cost
assert len(set(result.solution)) == problem.p
report = {{
    "points": {size},
    "p": problem.p,
    "building s": built,
    "limit s": {seconds},
    "searched s": result.seconds,
    "s to 0.1 % above the bound": min(close, default=None),
    "final % above the bound": 100 * (result.cost / bound - 1),
}}
"""


def fasterpam(problem: wb.PMedian, seconds: float, target: float = 0) -> tuple[float, float]:
    """The best of restarts from random medians, and the time taken; the last may overrun."""
    distances = np.array(problem.distances)
    began, best, seed = perf_counter(), None, 0
    while best is None or (best.loss > target and perf_counter() - began < seconds):
        found = kmedoids.fasterpam(distances, problem.p, random_state=seed, n_cpu=1)
        best, seed = found if best is None or found.loss < best.loss else best, seed + 1
    taken = perf_counter() - began
    return oracle.cost(problem, {"medians": best.medoids.tolist()}), taken


def library(quick: bool) -> list[Table | Target]:
    rows, seeds = [], range(1 if quick else 5)
    for name in ["pmed1", "pmed4"] if quick else [f"pmed{number}" for number in range(1, 41)]:
        problem, optimum = wb.load(name), wb.best_known(name)
        # A new problem for each run, so that none inherits the sorted lists of another.
        copies = (wb.PMedian(problem.distances, problem.p) for _ in seeds)
        results = [
            checked_solve(copy, oracle.cost, seed=seed, seconds=10, target=optimum)
            for seed, copy in zip(seeds, copies)
        ]
        times = [result.seconds if result.cost == optimum else np.inf for result in results]
        cost, taken = fasterpam(problem, 1, optimum)
        rows.append(
            {
                "instance": name,
                "n": problem.size,
                "p": problem.p,
                "optimum": optimum,
                "auto: median s": np.median(times),
                "auto: slowest s": max(times),
                "FasterPAM: gap %": gap(cost, optimum),
                "FasterPAM: s": taken,
                "time, auto / FasterPAM": np.median(times) / taken if cost == optimum else None,
            }
        )
    table = pd.DataFrame(rows)
    soon, ever = ((table["auto: slowest s"] <= limit).sum() for limit in (1, 10))
    peer = (table["FasterPAM: gap %"] == 0).sum()
    return [
        Target(
            "38 of the 40 OR-Library optima at 1 s",
            f"{soon} of {len(table)} in every run; FasterPAM {peer}",
            soon >= len(table) - 2,
        ),
        Target("All 40 within 10 s", f"{ever} of {len(table)} in every run", ever == len(table)),
        Table(
            "OR-Library",
            f"Seconds to the optimum over {len(seeds)} seeds. FasterPAM (`kmedoids`, one thread) "
            "is restarted from random medians for 1 s. Both stop at the optimum; a ratio above 1 "
            "is a case that we lose.",
            table,
        ),
    ]


def equal_time(quick: bool) -> Table:
    seconds, size = (0.1, 100) if quick else (2, 3000)
    noise = np.triu(np.random.default_rng(1).integers(1, 1000, (size // 3, size // 3)), 1)
    problems = [wb.PMedian.random(size, p, seed=1) for p in (5, size // 50, size // 10)]
    problems.append(wb.PMedian(noise + noise.T, size // 30, name=f"random matrix of {size // 3}"))
    rows = []
    for problem in problems:
        ours = checked_solve(problem, oracle.cost, seconds=seconds)
        cost, taken = fasterpam(problem, seconds)
        rows.append(
            {
                "instance": problem.name,
                "p": problem.p,
                "lower bound": ours.notes.get("lower_bound"),
                "auto": ours.cost,
                "auto: s": ours.seconds,
                "FasterPAM": cost,
                "FasterPAM: s": taken,
                "FasterPAM above auto %": gap(cost, ours.cost),
            }
        )
    method = (
        f"One run of {seconds:g} s each, on random points and on a symmetric matrix of random "
        "numbers, where the relaxation is loose. The bound is the one that `auto` proves."
    )
    return Table("Other instances, in equal time", method, pd.DataFrame(rows))


def recipe_speed(quick: bool) -> Target:
    problem, recipe = wb.load("pmed4" if quick else "pmed40"), wb.MedianTabuE2(patience=90)
    results = [checked_solve(problem, oracle.cost, recipe, seed=seed) for seed in range(10)]
    times = [result.seconds for result in results]
    return Target(
        "`median-tabu-e2` with patience 90 on pmed40 in under 1.5 s (published: 336 s)",
        f"{problem.name}: mean {np.mean(times):.3f} s, slowest of 10 runs {max(times):.3f} s",
        max(times) < 1.5,
    )


def growth(quick: bool) -> Table:
    plans = [(200, 0.1)] if quick else [(900, 1), (9000, 10)]
    rows = [in_fresh_process(GROWTH.format(size=size, seconds=limit)) for size, limit in plans]
    method = (
        "`auto` on random points in a new process. Memory grows with the square of the size, as "
        "the problem keeps its distance matrix."
    )
    return Table("Ten times the size", method, pd.DataFrame(rows))


def run(quick: bool) -> list[Table | Target]:
    warm = wb.PMedian.random(100)
    for algorithm in ("auto", "median-tabu-e2"):
        wb.solve(warm, algorithm, iterations=200)
    fasterpam(warm, 0)
    return [*library(quick), recipe_speed(quick), equal_time(quick), growth(quick)]
