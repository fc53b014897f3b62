"""Testing a problem's moves and deltas against its cost function."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Solution
from workbench.core.errors import InputError
from workbench.core.stream import Stream
from workbench.problems import checks
from workbench.problems.base import Problem
from workbench.problems.neighbourhood import Move, Neighbourhood

MOVES_A_SOLUTION = 200


@dataclass(frozen=True, repr=False)
class Checked:
    """How many moves of each kind passed."""

    name: str
    moves: dict[str, int]

    def __repr__(self) -> str:
        tried = ", ".join(f"{count:,} {name}" for name, count in self.moves.items())
        return f"{self.name} passed: deltas match the cost function on {tried} moves."


def check(problem: Problem, solutions: int = 20, seed: int = 0) -> Checked:
    """Try moves on random solutions; the first that is wrong raises an error that describes it."""
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a problem, not {type(problem).__name__}.")
    rng = Stream(checks.whole(seed, "seed", 0))
    passed = {neighbourhood.name: 0 for neighbourhood in problem.neighbourhoods}
    for _ in range(checks.whole(solutions, "solutions", 1)):
        replay = rng.copy()
        solution = problem.checked(problem.random_solution(rng))
        if not np.array_equal(solution, problem.random_solution(replay)):
            raise InputError(
                "random_solution must draw only from its rng, or runs cannot be repeated."
            )
        if problem.evaluate(solution) != problem.evaluate(solution):
            raise InputError(f"The cost function gives two values for {solution.tolist()}.")
        for neighbourhood in problem.neighbourhoods:
            passed[neighbourhood.name] += _check_moves(problem, neighbourhood, solution, rng)
    return Checked(problem.name, passed)


def _check_moves(
    problem: Problem, neighbourhood: Neighbourhood, solution: Solution, rng: Stream
) -> int:
    height, width = neighbourhood.shape(solution)
    if height * width <= MOVES_A_SOLUTION:
        cells = np.arange(height * width)
    else:
        cells = (rng.randoms(MOVES_A_SOLUTION) * height * width).astype(np.int64)
    rows, columns = np.divmod(cells, max(width, 1))
    cost, count = problem.evaluate(solution), 0
    for i, j, delta in zip(
        rows.tolist(), columns.tolist(), neighbourhood.deltas_of(solution, rows, columns)
    ):
        if delta == math.inf:
            continue
        moved, where = (
            solution.copy(),
            f"The {neighbourhood.name} move ({i}, {j}) on {solution.tolist()}",
        )
        try:
            neighbourhood.apply(moved, Move(i, j, delta))
            after = problem.evaluate(moved)
            if not math.isfinite(problem.reported(after) + problem.reported(cost)):
                continue
            problem.checked(moved)
        except InputError as error:
            raise InputError(f"{where} gives no valid solution. {error}") from None
        if abs(cost + delta - after) > 1e-9 * max(abs(cost), abs(after), abs(delta)):
            raise InputError(
                f"{where} has the delta {problem.change(delta):g}, but the {problem.measure} "
                f"goes from {problem.written(cost)} to {problem.written(after)}, a change of "
                f"{problem.change(after - cost):g}."
            )
        count += 1
    return count
