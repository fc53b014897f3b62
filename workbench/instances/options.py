"""What a user says about a file that the file does not say itself."""

import dataclasses
import os
from typing import Any

from workbench.core.errors import InputError, unknown
from workbench.core.parameters import Parameter
from workbench.problems.checks import whole

KINDS = "tsp", "single-machine", "parallel-machines", "p-median", "tournament", "bounded-tree"
SPELLINGS = {kind.replace("-", ""): kind for kind in KINDS} | {
    "atsp": "tsp",
    "mirroredtournament": "tournament",
    "ttp": "tournament",
    "tree": "bounded-tree",
}


def give(option: str, example: object) -> str:
    """Advice to set an option, worded for Python and for the command line."""
    if not isinstance(example, str):
        return f"give {option} ({option}={example}, or --{option} {example})"
    typed = example if example.replace("-", "").isalnum() else f'"{example}"'
    return f'give {option} ({option}="{example}", or --{option} {typed})'


@dataclasses.dataclass
class Options:
    """The checked keywords of `load`; None where the user gave none."""

    problem: str | None = None
    format: str | None = None
    index: int | None = None
    p: int | None = None
    diameter: int | None = None
    h: float | None = None
    jobs: int | None = None
    metric: str | None = None
    setups: str | None = None
    sheet: str | None = None
    columns: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    first: int | None = None  # the catalogue's alone: keep only so many cities

    def __post_init__(self) -> None:
        for option, value in self.given().items():
            if option in ("index", "p", "diameter", "jobs", "first"):
                setattr(self, option, whole(value, option, 1))
            elif option == "h":
                self.h = Parameter("h", 0.0, "", 0, 1000).checked(value)
            elif option == "setups" and isinstance(value, os.PathLike):
                self.setups = os.fspath(value)
            elif not isinstance(value, str):
                raise InputError(f"{option} must be text, not {value!r}.")
        if self.problem is not None:
            letters = "".join(filter(str.isalpha, self.problem.lower()))
            if letters not in SPELLINGS:
                raise unknown("problem", self.problem, KINDS)
            self.problem = SPELLINGS[letters]
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {self.decimal!r}.')
        for option, kind in ("p", "p-median"), ("diameter", "bounded-tree"):
            if getattr(self, option) is not None:
                self.problem = self.problem or kind
                if self.problem != kind:
                    raise InputError(f"{option} is for the {kind} problem, not {self.problem}.")

    def given(self) -> dict[str, Any]:
        """The options that are set."""
        return {option: value for option, value in vars(self).items() if value is not None}
