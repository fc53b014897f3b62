"""What makes a dataclass an algorithm."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Generic, TypeVar, get_args

from workbench.core.arrays import Solution
from workbench.core.parameters import parameters_of
from workbench.core.step import Search
from workbench.core.stop import Stop
from workbench.core.stream import Stream
from workbench.problems.base import Problem

Fit = TypeVar("Fit", bound=Problem)


@dataclass(frozen=True)
class Algorithm(ABC, Generic[Fit]):
    """Parameters and a search. `Algorithm[TSP]` says that it runs only on that kind of problem."""

    name: ClassVar[str] = ""
    needs: ClassVar[type[Problem]] = Problem  # type: ignore[type-abstract]
    # How `solve` ends the search when given no budget; None if it ends by itself.
    default_stop: ClassVar[Stop | None] = Stop(patience=1000)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" not in vars(cls):
            cls.name = cls.__name__
        for base in vars(cls).get("__orig_bases__", ()):
            for argument in get_args(base):
                if isinstance(argument, type):
                    cls.needs = argument

    def __post_init__(self) -> None:
        for name, declared in parameters_of(self).items():
            object.__setattr__(self, name, declared.checked(getattr(self, name)))

    @property
    def settings(self) -> dict[str, Any]:
        """The value of every parameter."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def label(self) -> str:
        """The name, with the parameters that differ from their defaults."""
        changed = [
            f"{field.name}={getattr(self, field.name)}"
            for field in fields(self)
            if field.repr and getattr(self, field.name) != field.default
        ]
        return f"{self.name}({', '.join(changed)})" if changed else self.name

    @abstractmethod
    def search(self, problem: Fit, rng: Stream, start: Solution | None) -> Search:
        """Yield (event, solution, cost, state) for the starting solution and for each step.

        `start`, if given, is checked and may be changed in place.
        """
