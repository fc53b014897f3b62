"""A genetic algorithm on a user's own problem, beside pymoo's."""

from time import perf_counter
from typing import Any

import numba
import numpy as np
import pandas as pd
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import workbench as wb
from benchmarks.harness import Table, Target, checked_solve

SIZE = POPULATION = 100
MUTATION = 0.3
CHANGEOVER = np.random.default_rng(0).integers(1, 1000, (SIZE, SIZE))


def changeovers(order: Any) -> int:
    total = 0
    for position in range(1, len(order)):
        total += CHANGEOVER[order[position - 1], order[position]]
    return total


@numba.njit
def all_changeovers(orders: Any) -> Any:
    costs = np.empty(len(orders))
    for index in range(len(orders)):
        costs[index] = compiled_changeovers(orders[index])
    return costs


compiled_changeovers = numba.njit(changeovers)


class PeerProblem(Problem):
    def _evaluate(self, orders: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = all_changeovers(orders)


def peer(generations: int, eliminate_duplicates: bool) -> tuple[int, float, float]:
    search = GA(
        pop_size=POPULATION,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(prob=1.0),
        mutation=InversionMutation(prob=MUTATION),
        eliminate_duplicates=eliminate_duplicates,
    )
    problem = PeerProblem(n_var=SIZE, n_obj=1, xl=0, xu=SIZE - 1, vtype=int)
    before = perf_counter()
    result = minimize(problem, search, ("n_gen", generations + 1), seed=1)
    offspring = result.algorithm.evaluator.n_eval - POPULATION
    return offspring, perf_counter() - before, float(changeovers(result.X))


def ours(problem: Any, generations: int) -> tuple[int, float, float]:
    search = wb.Genetic(POPULATION, POPULATION, "tournament", MUTATION, 0.0, "reverse")
    result = checked_solve(
        problem, lambda _, found: changeovers(found["sequence"]), search, iterations=generations
    )
    return int(result.notes["offspring"]), result.seconds, result.cost


def run(quick: bool) -> list[Table | Target]:
    generations, problem = 20 if quick else 500, wb.PermutationProblem(SIZE, changeovers)
    ours(problem, 2), peer(2, True)
    rows = pd.DataFrame(
        [
            ("`genetic`", *ours(problem, generations)),
            ("pymoo, duplicates eliminated", *peer(generations, True)),
            ("pymoo, duplicates kept", *peer(generations, False)),
        ],
        columns=["solver", "offspring", "seconds", "cost reached"],
    )
    rows["offspring a second"] = (rows.offspring / rows.seconds).round()
    rows["ours / this"] = (rows["offspring a second"][0] / rows["offspring a second"]).round(1)
    ratio = rows["ours / this"][1:].min()
    return [
        Target(
            "At least 20 times pymoo's offspring a second",
            f"{ratio} times its faster setting",
            ratio >= 20,
        ),
        Table(
            "Offspring a second",
            f"An ordering of {SIZE} elements priced by one compiled function. Populations of "
            f"{POPULATION}, as many children a generation, binary tournaments, order crossover, "
            f"inversion with probability {MUTATION}, survival of the best, no local search. "
            "`genetic` never admits a duplicate.",
            rows,
        ),
    ]
