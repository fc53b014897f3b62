"""Pictures as plain data.

Problems and algorithms describe what to show with these; the player, the HTML export and the
matplotlib figures draw them. Colours are asked for by meaning, through a role.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from numpy.typing import ArrayLike

Role: TypeAlias = Literal[
    "current",  # the solution in hand; a first parent; a home game
    "best",  # the best so far; an improvement
    "tabu",  # forbidden, late, worst, a bottleneck
    "guide",  # a guiding solution; a second parent
    "changed",  # what this step did; the choice made
    "other",  # a second neutral kind: early, the mean
    "plain",  # context; an away game
    "faint",  # absent, not yet placed, passed over
]

# From Okabe and Ito's palette for colour-blind readers; legible on white and on near-black.
COLOURS: Mapping[Role, str] = {
    "current": "#1f7fc4",
    "best": "#009e73",
    "tabu": "#d55e00",
    "guide": "#cc79a7",
    "changed": "#e69f00",
    "other": "#56b4e9",
    "plain": "#858585",
    "faint": "#8585854d",
}


@dataclass(frozen=True, eq=False)
class Panel:
    """A picture whose title says what to look at. `legend` says what its colours mean."""

    title: str
    _: KW_ONLY
    legend: Mapping[Role, str] = field(default_factory=dict)
    x_label: str = ""
    y_label: str = ""


class Level(NamedTuple):
    """A labelled line across a chart, such as a threshold."""

    value: float
    name: str
    role: Role = "plain"


class Curve(NamedTuple):
    """Points of a `Series`. A band is filled between `y` and `low`; a name goes in the legend."""

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    role: Role = "current"
    style: Literal["line", "steps", "dashed", "dots", "rings", "band"] = "line"
    low: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Series(Panel):
    """Curves and points on two numeric axes. Values that are not finite are left out."""

    curves: Sequence[Curve]
    levels: Sequence[Level] = ()
    x_range: tuple[float, float] | None = None
    x_reversed: bool = False


@dataclass(frozen=True, eq=False)
class Bars(Panel):
    """One bar a value. With `from_zero` off the axis fits the values, to show small differences."""

    values: ArrayLike
    labels: Sequence[str] = ()
    roles: Sequence[Role] = ()
    levels: Sequence[Level] = ()
    horizontal: bool = False
    from_zero: bool = True


@dataclass(frozen=True, eq=False)
class Matrix(Panel):
    """A heat map, shaded in one role's colour from `low` to `high`, with some cells marked.

    Cells that are not finite stay blank. Large matrices are summarised when drawn.
    """

    values: ArrayLike
    value_label: str = ""
    role: Role = "current"
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    marks: Sequence[tuple[int, int, Role]] = ()
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Graph(Panel):
    """Points joined by edges: a route, a map of assignments, a tree.

    Labels are written beside the points when there is room, and always shown on hover with `notes`.
    Sizes are multiples of the usual one. A diagram, unlike a map, may be stretched to fit.
    """

    points: ArrayLike
    edges: ArrayLike
    edge_roles: Sequence[Role] = ()
    node_roles: Sequence[Role] = ()
    node_sizes: ArrayLike | None = None
    labels: Sequence[str] = ()
    notes: Sequence[str] = ()
    directed: bool = False
    diagram: bool = False


class Span(NamedTuple):
    """A stretch of time in a row of a `Gantt` chart; `note` is shown on hover."""

    row: int
    start: float
    end: float
    role: Role = "current"
    style: Literal["job", "setup", "window"] = "job"
    label: str = ""
    note: str = ""


@dataclass(frozen=True, eq=False)
class Gantt(Panel):
    """Jobs, setups and windows along a time axis. Levels are vertical."""

    rows: Sequence[str]
    spans: Sequence[Span]
    levels: Sequence[Level] = ()


@dataclass(frozen=True, eq=False)
class Grid(Panel):
    """A table of short texts on tinted cells, some outlined. Rows may differ in length."""

    cells: Sequence[Sequence[str]]
    roles: Sequence[Sequence[Role]] = ()
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    marks: Sequence[tuple[int, int, Role]] = ()


@dataclass(frozen=True, eq=False)
class Facts(Panel):
    """A few named values, such as the phase and the denominator, shown as one line of text."""

    values: Mapping[str, str]
