"""When a run ends."""

import math
from dataclasses import dataclass

from workbench.core.parameters import Parameter

RULES = (
    Parameter("seconds", 1.0, "Search time, not counting compilation.", 0),
    Parameter("iterations", 1, "Steps after the starting one.", 0),
    Parameter("patience", 1, "Steps in a row without a new best.", 1),
    Parameter("target", 1.0, "A cost that is good enough."),
)


@dataclass(frozen=True)
class Stop:
    """Limits, of which the first reached ends the run. It holds no state, so it can be reused."""

    seconds: float | None = None
    iterations: int | None = None
    patience: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        for rule in RULES:
            value = getattr(self, rule.name)
            if value is not None:
                unlimited = rule.name != "target" and value == math.inf
                object.__setattr__(self, rule.name, value if unlimited else rule.checked(value))

    @property
    def has_budget(self) -> bool:
        """Whether anything but the target, which may be out of reach, limits the run."""
        return (self.seconds, self.iterations, self.patience) != (None, None, None)
