"""The travelling salesman problem beside LKH."""

import math
from time import perf_counter
from typing import Any

import elkai
import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.harness import Table, Target, checked_solve, gap, in_fresh_process
from benchmarks.memetic import INSTANCES as ASYMMETRIC
from tests.oracles import tsp as oracle

SYMMETRIC = "kroA100 ch150 si175 d198 tsp225 a280 lin318 pcb442 att532 gr666 rat783 dsj1000 pr1002"
LIMIT = 5
BESIDE_LKH = (
    "`auto`: {runs} seeds of at most 5 s, stopped at the optimum. LKH: one run through `elkai` "
    "with its default settings, timed with the passing of the matrix; it is not told the optimum, "
    "so its time is that of a whole run and not the time to its best tour. We lose where LKH's "
    "gap is below ours in its time."
)
GROWTH = """
import workbench as wb
from benchmarks.harness import checked_solve
from benchmarks.tsp import rounded_cost
wb.solve(wb.TSP.random(1600), iterations=40)
problem = wb.TSP.random({size}, seed=1)
result = checked_solve(problem, rounded_cost, seconds={seconds})
side = problem.coordinates.max()
report = {{
    "points": {size},
    "limit s": {seconds},
    "first step s": result.history[0].seconds,
    "s to 1 % above its final tour": min(
        entry.seconds for entry in result.history if entry.cost <= 1.01 * result.cost
    ),
    "length / sqrt(points x area)": result.cost / ({size} ** 0.5 * side),
    "last stage": result.stages[-1].name,
}}
"""


def rounded_cost(problem: wb.TSP, solution: dict[str, list[int]]) -> float:
    """The oracle for rounded distances in the plane, where a matrix would not fit."""
    tour, points = solution["tour"], problem.coordinates.tolist()
    assert problem.metric == "euc_2d" and sorted(tour) == list(range(problem.size))
    return sum(
        int(math.dist(points[a], points[b]) + 0.5) for a, b in zip(tour, tour[1:] + tour[:1])
    )


def lkh(problem: wb.TSP) -> tuple[float, float]:
    """The length of one run's tour, and the seconds it took."""
    matrix = elkai.DistanceMatrix(problem.distances.astype(int).tolist())
    began = perf_counter()
    tour = matrix.solve_tsp(runs=1)[:-1]
    taken = perf_counter() - began
    return oracle.cost(problem, {"tour": tour}), taken


def cost_at(result: Any, seconds: float) -> float:
    """The best cost that a run had after so many seconds."""
    return min((each.cost for each in result.history if each.seconds <= seconds), default=math.inf)


def beside_lkh(name: str, runs: int) -> dict[str, Any]:
    problem, optimum = wb.load(name), wb.best_known(name)
    cost, taken = lkh(problem)
    results = [
        checked_solve(problem, oracle.cost, seed=seed, seconds=LIMIT, target=optimum)
        for seed in range(runs)
    ]
    times = [result.seconds if result.cost == optimum else math.inf for result in results]
    early = np.array([gap(cost_at(result, taken), optimum) for result in results])
    return {
        "instance": name,
        "optimum": optimum,
        "auto: optima": sum(time <= LIMIT for time in times),
        "auto: mean gap %": np.mean([gap(cost_at(each, LIMIT), optimum) for each in results]),
        "auto: median s": np.median(times),
        "auto: slowest s": max(times),
        "LKH: gap %": gap(cost, optimum),
        "LKH: s": taken,
        "time, auto / LKH": np.median(times) / taken,
        "in LKH's time: optima": int((early == 0).sum()),
        "in LKH's time: runs lost": int((early > gap(cost, optimum)).sum()),
    }


def asymmetric(quick: bool) -> list[Table | Target]:
    names, runs = (["br17", "ftv33"], 2) if quick else (ASYMMETRIC, 20)
    table = pd.DataFrame([beside_lkh(name, runs) for name in names])
    optima, total = table["auto: optima"].sum(), runs * len(names)
    ours, theirs = table["in LKH's time: optima"].sum() / runs, (table["LKH: gap %"] == 0).sum()
    return [
        Target(
            "Asymmetric: the optimum within 5 s in 99 % of runs",
            f"{optima} of {total} runs",
            optima >= 0.99 * total,
        ),
        Target(
            "Asymmetric: as many optima as LKH, given the time of one LKH run on each instance",
            f"{ours:.2f} of {len(names)} on average over the seeds; LKH {theirs}",
            ours >= theirs,
        ),
        Table("Asymmetric TSPLIB", BESIDE_LKH.format(runs=runs), table),
    ]


def symmetric(quick: bool) -> list[Table | Target]:
    names, runs = (["kroA100"], 2) if quick else (SYMMETRIC.split(), 5)
    table = pd.DataFrame([beside_lkh(name, runs) for name in names])
    gaps = table["auto: mean gap %"]
    return [
        Target(
            "100 to 1,002 cities: a mean gap of at most 0.1 % in 5 s",
            f"{gaps.mean():.4f} %; {gaps.max():.4f} % on the worst instance",
            gaps.mean() <= 0.1,
        ),
        Table("Symmetric TSPLIB", BESIDE_LKH.format(runs=runs), table),
    ]


def large(quick: bool) -> list[Table | Target]:
    plans = {"usa13509": 1} if quick else {"pr2392": 10, "fnl4461": 10, "usa13509": 30}
    rows = []
    for name, seconds in plans.items():
        optimum = wb.best_known(name)
        result = checked_solve(wb.load(name), rounded_cost, seconds=seconds, target=optimum)
        gaps = {
            f"gap % at {moment:g} s": gap(cost_at(result, moment), optimum)
            for moment in (0.3, 1, 3, 10, 30)
            if moment <= seconds
        }
        rows.append({"instance": name, **gaps})
    last = gap(cost_at(result, seconds), optimum)
    return [
        Target("usa13509 within 2 % in 30 s", f"{last:.3f} % in {seconds} s", last <= 2),
        Table("Thousands of cities", "One run each, stopped at the optimum.", pd.DataFrame(rows)),
    ]


def growth(quick: bool) -> list[Table | Target]:
    plans = [(2000, 0.2)] if quick else [(1000, 1), (10_000, 5), (100_000, 35)]
    rows = [in_fresh_process(GROWTH.format(size=size, seconds=limit)) for size, limit in plans]
    size, peak = rows[-1]["points"], rows[-1]["peak MB"]
    method = (
        "Uniform points in a new process; the peak includes Python and the libraries. As the "
        "points grow many, the optimum's ratio falls toward about 0.712."
    )
    return [
        Target("100,000 random points in under 1 GB", f"{peak} MB for {size:,}", peak < 1000),
        Table("Ten and a hundred times the size", method, pd.DataFrame(rows)),
    ]


def punctuality(quick: bool) -> list[Table | Target]:
    sizes, limits = ([2000], [0.05]) if quick else ([1000, 100_000], [0.01, 0.1, 0.3, 1])
    problems = [wb.TSP.random(size, 1) for size in sizes]
    problems.append(wb.TSP.random(100 if quick else 2000, 1, symmetric=False))
    globe = np.random.default_rng(1).uniform(-1, 1, (sizes[-1], 2)) * [80, 180]
    problems.append(wb.TSP.from_points(globe, metric="great-circle", name=f"globe-{len(globe)}"))
    rows, held = [], []
    for problem in problems:
        rows.append({"instance": problem.name})
        for limit in limits:
            began = perf_counter()
            result = wb.solve(problem, seconds=limit)
            over = perf_counter() - began - result.compile_seconds - limit
            rows[-1][f"ms over {limit:g} s"] = 1000 * over
            held.append(over <= max(0.05, 0.1 * limit))
    method = "The whole call to `solve`, with the search's set-up."
    return [
        Target("Time limits hold to 10 % or 50 ms", f"{sum(held)} of {len(held)} runs", all(held)),
        Table("Time limits", method, pd.DataFrame(rows)),
    ]


def run(quick: bool) -> list[Table | Target]:
    for warm in (wb.TSP.random(50, symmetric=False), wb.TSP.random(1600)):
        wb.solve(warm, iterations=40)
    parts = asymmetric, symmetric, large, growth, punctuality
    return [found for part in parts for found in part(quick)]
