"""A problem as a user's generator sees it: the same tools, but they check their solutions."""

from functools import cached_property
from typing import Any

import numpy as np

from workbench.core.arrays import Solution
from workbench.core.errors import InputError
from workbench.core.stream import Stream
from workbench.problems.base import Problem
from workbench.problems.checks import whole
from workbench.problems.neighbourhood import Move, Neighbourhood


class GuardedProblem:
    """Stands in for the problem, `isinstance` included."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def __getattr__(self, name: str) -> Any:
        return getattr(self._problem, name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self._problem)

    def evaluate(self, solution: Any) -> float:
        return self._problem.evaluate(self._problem.checked(solution))

    def perturb(self, solution: Any, rng: Stream, strength: int = 1) -> float:
        changeable = _changeable(self._problem, solution)
        return self._problem.perturb(changeable, rng, whole(strength, "strength", 0))

    def crossover(self, mother: Any, father: Any, rng: Stream) -> Solution:
        checked = self._problem.checked
        return self._problem.crossover(checked(mother), checked(father), rng)

    def distance(self, solution: Any, other: Any) -> int:
        return self._problem.distance(self._problem.checked(solution), self._problem.checked(other))

    @cached_property
    def neighbourhoods(self) -> tuple["GuardedNeighbourhood", ...]:
        return tuple(
            GuardedNeighbourhood(self._problem, each) for each in self._problem.neighbourhoods
        )


class GuardedNeighbourhood:
    def __init__(self, problem: Problem, neighbourhood: Neighbourhood) -> None:
        self._problem = problem
        self._neighbourhood = neighbourhood

    def __getattr__(self, name: str) -> Any:
        return getattr(self._neighbourhood, name)

    def shake(self, solution: Any, rng: Stream, count: int = 1) -> float:
        changeable = _changeable(self._problem, solution)
        return self._neighbourhood.shake(changeable, rng, whole(count, "count", 0))

    def descend(self, solution: Any, cost: float, rng: Stream) -> float:
        return self._neighbourhood.descend(_changeable(self._problem, solution), float(cost), rng)

    def improving_move(self, solution: Any, cost: float, first: bool = False) -> Move | None:
        checked = self._problem.checked(solution)
        return self._neighbourhood.improving_move(checked, float(cost), bool(first))

    def apply(self, solution: Any, move: Move | None) -> float:
        changeable = _changeable(self._problem, solution)
        rows, columns = self._neighbourhood.shape(changeable)
        if not isinstance(move, Move) or not (0 <= move.i < rows and 0 <= move.j < columns):
            raise InputError(f"{move!r} is not a {self.name} move; None means that there is none.")
        if (
            self._neighbourhood.deltas_of(changeable, np.array([move.i]), np.array([move.j]))[0]
            == np.inf
        ):
            raise InputError(f"{move!r} is not a {self.name} move of this solution.")
        return self._neighbourhood.apply(changeable, move)


def _changeable(problem: Problem, solution: Any) -> Solution:
    """The solution itself, once it is sure that a kernel can change it in place."""
    is_array = isinstance(solution, np.ndarray) and solution.dtype == np.int64
    if not np.array_equal(problem.checked(solution), solution) or not (
        is_array and solution.flags.carray
    ):
        raise InputError(
            "This call changes the solution in place, so it needs the problem's own kind of array. "
            "Make one with solution = problem.checked(solution)."
        )
    return solution
