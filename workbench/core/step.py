"""What an algorithm yields, and the snapshot that a watcher receives for it."""

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from workbench.core.arrays import Solution

# An algorithm yields (event, solution, cost, state). The solution may be its live array. `state` is
# a function that builds the record of its insides, so a run that nobody watches never pays for it;
# that function must not draw random numbers or change the search.
Event: TypeAlias = tuple[str, Solution, float, Any]
Search: TypeAlias = Generator[Event, None, Any]


@dataclass(frozen=True, eq=False)
class Step:
    """One moment of a run. It shares nothing with the search, so it is safe to keep."""

    iteration: int
    event: str
    cost: float
    best_cost: float
    improved: bool
    stage: str
    solution: Solution = field(repr=False)
    best_solution: Solution = field(repr=False)
    state: Any = field(repr=False)
    seconds: float = field(repr=False)
