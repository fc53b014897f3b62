"""The outcome of a run."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from workbench.core.arrays import Solution
from workbench.core.costs import plain, written
from workbench.core.objective import Objective
from workbench.core.version import __version__

RESULT_FORMAT = 1


class Improvement(NamedTuple):
    """A new best cost, and when it was found."""

    iteration: int
    seconds: float
    cost: float


class Stage(NamedTuple):
    """Where a part of a recipe ended, and the best cost by then."""

    name: str
    iteration: int
    seconds: float
    cost: float


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best solution of a run, with what is needed to repeat the run.

    `stopped` is "finished" (the algorithm's own rule), "seconds", "iterations", "patience",
    "target" or "interrupted". `seconds` leaves out `compile_seconds`.
    """

    problem: Objective
    algorithm: str
    parameters: dict[str, Any]
    seed: int
    cost: float
    solution: Solution
    seconds: float
    compile_seconds: float
    iterations: int
    stopped: str
    history: list[Improvement]
    stages: list[Stage] = field(default_factory=list)
    notes: dict[str, float] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON. Indices in the solution count from 0 and index `labels`."""
        return {
            "format": RESULT_FORMAT,
            "version": __version__,
            "instance": self.problem.name,
            "problem": self.problem.kind,
            "algorithm": self.algorithm,
            "parameters": dict(self.parameters),
            "seed": self.seed,
            "cost": plain(self.cost),
            "solution": self.problem.to_dict(self.solution),
            "labels": list(self.problem.labels),
            "seconds": self.seconds,
            "compile_seconds": self.compile_seconds,
            "iterations": self.iterations,
            "stopped": self.stopped,
            "history": [entry._asdict() for entry in self.history],
            "stages": [stage._asdict() for stage in self.stages],
            "notes": dict(self.notes),
        }

    def __repr__(self) -> str:
        measure = "value" if self.problem.maximise else "cost"
        return (
            f"{self.algorithm} on {self.problem.name}: {measure} {written(self.cost)} after "
            f"{self.iterations:,} steps and {self.seconds:.3g} s "
            f"(seed {self.seed}, stopped: {self.stopped})"
        )
