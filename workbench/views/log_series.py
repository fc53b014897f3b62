"""The one kind of panel that only views make."""

from dataclasses import dataclass

from workbench.core.panels import Series


@dataclass(frozen=True, eq=False)
class LogSeries(Series):
    """Curves over a logarithmic x axis, on which a search's quick start and slow end both show."""
