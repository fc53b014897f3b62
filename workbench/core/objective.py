"""The little that the driver needs to know about a problem."""

from typing import Any, Protocol

from workbench.core.arrays import Solution
from workbench.core.stream import Stream


class Objective(Protocol):
    """Algorithms always minimise; users see costs through `reported`."""

    name: str
    kind: str
    maximise: bool
    infeasible_message: str

    @property
    def labels(self) -> tuple[str, ...]: ...

    def random_solution(self, rng: Stream) -> Solution: ...

    def evaluate(self, solution: Solution) -> float: ...

    def presented(self, solution: Solution) -> Solution: ...

    def reported(self, cost: float) -> float: ...

    def to_dict(self, solution: Solution) -> dict[str, Any]: ...
