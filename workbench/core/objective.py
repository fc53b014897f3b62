"""The little that the driver needs to know about a problem."""

from typing import Any, Protocol

from workbench.core.arrays import Solution


class Objective(Protocol):
    """Algorithms always minimise; users see costs through `reported`."""

    name: str
    kind: str
    maximise: bool
    infeasible_message: str

    @property
    def labels(self) -> tuple[str, ...]: ...

    def reported(self, cost: float) -> float: ...

    def to_dict(self, solution: Solution) -> dict[str, Any]: ...
