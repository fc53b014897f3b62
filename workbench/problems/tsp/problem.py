"""The shortest closed tour through n cities."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, Solution
from workbench.core.errors import InputError, unknown
from workbench.core.panels import Graph, Matrix, Panel, Role
from workbench.core.stream import Stream
from workbench.problems import checks
from workbench.problems.base import Links
from workbench.problems.layout import layout
from workbench.problems.neighbourhood import Neighbourhood
from workbench.problems.permutations.problem import Permutations
from workbench.problems.tsp.distances import (
    MATRIX,
    METRICS,
    Distances,
    distance,
    distance_matrix,
    tour_length,
)
from workbench.problems.tsp.moves import TOUR_MOVES, append_near_city, double_bridge, tour_lengths
from workbench.problems.tsp.relinking import arcs_missing, price_links, take_arc

# Beyond this many points, distances are computed when needed instead of being kept in a matrix.
MATRIX_CITIES = 1500
LARGEST_MATRIX = 20_000


class TSP(Permutations):
    """The travelling salesman problem on a matrix, where row a, column b is from a to b.

    The diagonal is ignored. `points` only places the cities in pictures.
    """

    kind = "tsp"
    element = "city"
    circular = True
    solution_key = "tour"
    attribute_noun = "arc"
    tabu_axes = "city", "may not be followed again by"
    _append = staticmethod(append_near_city)

    data: Distances
    coordinates: Floats | None = None  # the points that define the distances, under `metric`
    metric: str | None = None

    def __init__(
        self,
        distances: Any,
        *,
        labels: Iterable[Any] | None = None,
        name: str = "",
        points: Any = None,
    ) -> None:
        matrix = checks.numbers(
            checks.aligned(distances), "distances", (None, None), ignore_diagonal=True
        )
        self.size = len(matrix)
        self.data = Distances(matrix, MATRIX, bool((matrix == matrix.T).all()))
        self.labels = checks.labels_for(self.size, labels, distances)
        self.name = name or f"tsp-{self.size}"
        self.points = None
        if points is not None:
            self.points = checks.numbers(points, "points", (self.size, 2), low=None)

    @classmethod
    def from_points(
        cls,
        xy: Any,
        *,
        metric: str = "euclidean",
        labels: Iterable[Any] | None = None,
        name: str = "",
    ) -> Self:
        """Cities at points. Large instances keep no matrix.

        `metric` is "euclidean" (unrounded), "great-circle" (kilometres between latitude, longitude
        pairs) or one of TSPLIB's: "euc_2d", "ceil_2d", "att", "geo".
        """
        if metric not in METRICS:
            raise unknown("metric", metric, METRICS)
        points = checks.numbers(xy, "xy", (None, 2), low=None)
        if metric == "great-circle" and (np.abs(points[:, 0]) > 90).any():
            raise InputError("A latitude is outside -90 to 90; give latitude before longitude.")
        problem = cls.__new__(cls)
        problem.size = len(points)
        if problem.size <= MATRIX_CITIES:
            problem.data = Distances(distance_matrix(points, METRICS[metric]), MATRIX, True)
        else:
            problem.data = Distances(points, METRICS[metric], True)
        problem.labels = checks.labels_for(problem.size, labels, xy)
        problem.name = name or f"tsp-{problem.size}"
        problem.coordinates, problem.metric = points, metric
        problem.points = points[:, ::-1] if metric in ("geo", "great-circle") else points
        return problem

    @classmethod
    def random(cls, size: int, seed: int | None = 0, *, symmetric: bool = True) -> Self:
        """Cities scattered over a square of side 1000, with distances rounded to whole numbers.

        If not `symmetric`, each direction of each road is lengthened by its own 0 to 60 %.
        """
        size = checks.whole(size, "size", 1, 10_000_000 if symmetric else LARGEST_MATRIX)
        source = checks.generator(seed)
        points = source.uniform(0, 1000 * max(1.0, (size / 1000) ** 0.5), (size, 2))
        if symmetric:
            return cls.from_points(points, metric="euc_2d", name=f"tsp-{size}-seed{seed}")
        roads = distance_matrix(points, METRICS["euclidean"]) * source.uniform(1, 1.6, (size, size))
        return cls(roads.round(), points=points, name=f"atsp-{size}-seed{seed}")

    @property
    def symmetric(self) -> bool:
        return self.data.symmetric

    @property
    def distances(self) -> Floats:
        """The read-only matrix of distances, computed on request for a large set of points."""
        if self.size > LARGEST_MATRIX:
            raise InputError(
                f"{self.name} has {self.size:,} cities; a full distance matrix is limited to "
                f'{LARGEST_MATRIX:,}. The algorithm "auto" needs none.'
            )
        table, metric, _ = self.data
        matrix = table.view() if metric == MATRIX else distance_matrix(table, metric)
        matrix.flags.writeable = False
        return matrix

    def evaluate(self, solution: Solution) -> float:
        return tour_length(self.data, solution)

    def evaluate_many(self, solutions: Ints) -> Floats:
        return tour_lengths(self.data, solutions)

    @cached_property
    def neighbourhoods(self) -> tuple[Neighbourhood, ...]:
        effort = 1 if self.data.metric == MATRIX else 4
        return tuple(Neighbourhood(moves, self.data, self.labels, effort) for moves in TOUR_MOVES)

    def perturb(self, solution: Solution, rng: Stream, strength: int = 1) -> float:
        if self.size < 5:
            return super().perturb(solution, rng, strength)
        for _ in range(strength):
            double_bridge(solution, rng.state)
        return self.evaluate(solution)

    def attributes(self, solution: Solution) -> Ints:
        arcs = np.column_stack([solution, np.roll(solution, -1)])
        return np.sort(arcs, axis=1) if self.symmetric and self.size > 2 else arcs

    def attribute_name(self, first: int, second: int) -> str:
        return f"{self.labels[first]}{'–' if self.symmetric else '→'}{self.labels[second]}"

    def placed(self, solution: Solution, drawn: Ints) -> Bools:
        ends = np.isin(self.attributes(solution), drawn)
        return ends[:, 0] & ends[:, 1]

    def distance(self, solution: Solution, other: Solution) -> int:
        return arcs_missing(solution, other, self.symmetric)

    def links(self, solution: Solution, cost: float, guide: Solution) -> Links:
        arcs, deltas = price_links(self.data, solution, guide)
        return Links(arcs, cost + deltas)

    def link(self, solution: Solution, guide: Solution, first: int, second: int) -> float:
        take_arc(solution, guide, first, second, self.symmetric)
        return self.evaluate(solution)

    def to_rows(self, solution: Solution) -> list[dict[str, Any]]:
        legs = zip(super().to_rows(solution), solution, np.roll(solution, -1))
        return [row | {"distance_to_next": distance(self.data, a, b)} for row, a, b in legs]

    @cached_property
    def _map(self) -> Floats | None:
        if self.points is None and self.symmetric:
            return layout(self.data.table)
        return self.points

    def picture(
        self,
        solution: Solution,
        roles: Sequence[Role] = (),
        legend: Mapping[Role, str] | None = None,
    ) -> Panel:
        arcs = np.column_stack([solution, np.roll(solution, -1)])
        roles = roles or ["current"] * self.size
        if self._map is not None:
            return Graph(
                "The tour",
                self._map,
                arcs,
                edge_roles=roles,
                labels=self.labels,
                directed=not self.symmetric,
                legend=legend or {},
            )
        costs = self.data.table.copy()
        np.fill_diagonal(costs, np.nan)
        return Matrix(
            "The tour's arcs on the cost matrix: good ones sit on faint cells",
            costs,
            value_label="cost",
            role="plain",
            row_labels=self.labels,
            column_labels=self.labels,
            marks=[(int(a), int(b), role) for (a, b), role in zip(arcs, roles)],
            legend=legend or {"current": "arc of the tour"},
            x_label="to city",
            y_label="from city",
        )
