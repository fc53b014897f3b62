"""Scans that cross the makespan's plateaus.

Most moves miss the bottleneck and leave the makespan as it is. Among moves with equal deltas these
scans prefer the lower sum of squared loads, which frees time and evens it out, so that a later
move can relieve the bottleneck. Costs and deltas remain the makespan's.
"""

import numpy as np

from workbench.core.arrays import Ints, Solution
from workbench.core.costs import NOISE
from workbench.core.jit import inner, jit
from workbench.problems.parallel_machines.moves import (
    Kind,
    Work,
    apply,
    effect,
    grid,
    prepare,
    tabu_until,
)


@jit
def best(
    kind: Kind,
    schedule: Solution,
    first_row: int,
    last_row: int,
    limit: float,
    first: bool,
    tabu: Ints,
    now: int,
    aspiration: float,
    by_move: bool,
) -> tuple[int, int, float, bool]:
    """As `scans.best`, with ties going to the lower sum of squared loads. O(1) a cell."""
    work = prepare(kind, schedule)
    best_i, best_j, was_tabu, least_squares = -1, -1, False, -np.inf
    for i in range(first_row, last_row):
        for j in range(grid(kind, schedule)[1]):
            change, squares = effect(kind, schedule, work, i, j)
            if change < limit or (change == limit and squares < least_squares):
                is_tabu = False
                if now > 0:
                    expiry = tabu[i, j] if by_move else tabu_until(kind, schedule, work, tabu, i, j)
                    is_tabu = expiry >= now
                if not is_tabu or change < aspiration:
                    best_i, best_j, limit, was_tabu, least_squares = i, j, change, is_tabu, squares
                    if first:
                        return best_i, best_j, limit, was_tabu
    return best_i, best_j, limit, was_tabu


@inner
def standing(work: Work) -> tuple[float, float]:
    """The makespan and the sum of squared loads. O(m)."""
    squares = 0.0
    for load in work.loads:
        squares += load * load
    return work.loads[work.busiest[0]], squares


@jit
def descend(
    kind: Kind, schedule: Solution, cost: float, row: int, quiet: int, budget: int
) -> tuple[float, int, int]:
    """As `scans.descend`, also taking moves that keep the makespan and lower the squared loads."""
    work = prepare(kind, schedule)
    rows, columns = grid(kind, schedule)
    cost, total = standing(work)
    while quiet < rows and budget > 0:
        for column in range(columns):
            change, squares = effect(kind, schedule, work, row, column)
            if change < -NOISE * cost or (change <= 0 and squares < -NOISE * total):
                apply(kind, schedule, work, row, column)
        # Trusting the sums, not the deltas, rules out a cycle of rounding errors.
        cost_before, total_before = cost, total
        cost, total = standing(work)
        improved = cost < cost_before or (cost == cost_before and total < total_before)
        quiet = 0 if improved else quiet + 1
        row = row + 1 if row + 1 < rows else 0
        budget -= 1
    return cost, row, quiet
