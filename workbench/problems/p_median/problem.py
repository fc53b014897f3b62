"""Open p sites so that the clients' demand travels the least total distance."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from workbench.core.arrays import Floats, Ints, Solution
from workbench.core.context import checkpoint
from workbench.core.costs import written
from workbench.core.errors import InputError, unknown
from workbench.core.panels import Graph, Role
from workbench.core.stream import Stream
from workbench.problems import checks
from workbench.problems.candidates import DrawLog
from workbench.problems.layout import layout
from workbench.problems.neighbourhood import CALL_BUDGET, Neighbourhood
from workbench.problems.p_median.ledger import Ledger, shortlists
from workbench.problems.p_median.moves import SWAP, bring_closer, draw_site
from workbench.problems.p_median.placement import unfolded
from workbench.problems.p_median.service import Network, serve, total_cost
from workbench.problems.p_median.tables import Shortlists
from workbench.problems.subsets.problem import Subsets
from workbench.problems.tsp.distances import METRICS, distance_matrix

LARGEST_MATRIX = 20_000


class _Swaps(Neighbourhood):
    """One pass over the clients prices a lone swap, but also a whole row of them."""

    def shape(self, solution: Solution) -> tuple[int, int]:
        shape = super().shape(solution)
        self._rows_a_call = max(1, int(CALL_BUDGET / (self.effort + shape[1])))
        return shape


class PMedian(Subsets):
    """The p-median problem on a matrix with a row for each client and a column for each site.

    `labels` name the sites. `points` only places things in pictures: one for each client and then
    one for each site, or one for each place where the clients are the sites.
    """

    kind = "p-median"
    element = "site"
    solution_key = "medians"
    attribute_noun = "median"
    tabu_axes = "", "site that may not reopen"

    data: Network

    def __init__(
        self,
        distances: Any,
        p: int,
        demand: Any = None,
        *,
        labels: Iterable[Any] | None = None,
        client_labels: Iterable[Any] | None = None,
        points: Any = None,
        name: str = "",
    ) -> None:
        table = checks.aligned(distances)
        matrix = checks.numbers(table, "distances", (None, None))
        clients, sites = matrix.shape
        self.labels = checks.labels_for(sites, labels, getattr(table, "T", None))
        one_set = clients == sites and not matrix.diagonal().any()
        if client_labels is None and one_set and labels is not None:
            client_labels = self.labels
        self.client_labels = checks.labels_for(clients, client_labels, table)
        self.points = None
        if points is not None:
            self.points = checks.numbers(points, "points", (None, 2), low=None)
            if len(self.points) != clients + sites and not len(self.points) == clients == sites:
                raise InputError(
                    f"There are {len(self.points)} points for {clients} clients and {sites} sites. "
                    "Give the clients' points and then the sites', or one set if they are the same."
                )
        symmetric = np.array_equal(matrix, matrix.T)
        self._keep(matrix, matrix if symmetric else matrix.T.copy(), p, demand, name)

    def _keep(self, by_client: Floats, by_site: Floats, p: int, demand: Any, name: str) -> None:
        clients, self.size = by_client.shape
        self.choose = checks.whole(p, "p", 1, self.size)
        weights = np.ones(clients)
        if demand is not None:
            weights = checks.numbers(demand, "demand", (clients,))
            names = [str(label) for label in demand.index] if hasattr(demand, "iloc") else []
            if sorted(names) == sorted(self.client_labels):
                by_name = dict(zip(names, weights))
                weights = np.array([by_name[label] for label in self.client_labels])
        farthest = by_client.max(axis=1)
        self.data = Network(by_client, by_site, weights, farthest, self.size, self.choose)
        self.name = name or f"median-{self.size}-p{self.choose}"

    @classmethod
    def from_points(
        cls,
        xy: Any,
        p: int,
        demand: Any = None,
        *,
        metric: str = "euclidean",
        labels: Iterable[Any] | None = None,
        name: str = "",
    ) -> Self:
        """Points that are all both clients and sites. `metric` is as in `TSP.from_points`."""
        if metric not in METRICS:
            raise unknown("metric", metric, METRICS)
        points = checks.numbers(xy, "xy", (None, 2), low=None)
        if metric == "great-circle" and (np.abs(points[:, 0]) > 90).any():
            raise InputError("A latitude is outside -90 to 90; give latitude before longitude.")
        if len(points) > LARGEST_MATRIX:
            raise InputError(
                f"There are {len(points):,} points, and the p-median keeps a matrix of at most "
                f"{LARGEST_MATRIX:,} squared. Give a clients-by-sites matrix with fewer sites."
            )
        problem = cls.__new__(cls)
        problem.labels = problem.client_labels = checks.labels_for(len(points), labels, xy)
        problem.points = points[:, ::-1] if metric in ("geo", "great-circle") else points
        matrix = distance_matrix(points, METRICS[metric])
        problem._keep(matrix, matrix, p, demand, name)
        return problem

    @classmethod
    def random(cls, size: int, p: int | None = None, seed: int | None = 0) -> Self:
        """Points scattered over a square of side 1000, with distances rounded to whole numbers.

        `p` is a tenth of the size unless given, and at least 2 where there is room.
        """
        size = checks.whole(size, "size", 1, LARGEST_MATRIX)
        p = min(size, max(2, size // 10)) if p is None else p
        points = checks.generator(seed).uniform(0, 1000, (size, 2))
        return cls.from_points(points, p, metric="euc_2d", name=f"median-{size}-p{p}-seed{seed}")

    @property
    def p(self) -> int:
        return self.choose

    @property
    def distances(self) -> Floats:
        """The read-only matrix of clients by sites."""
        return _read_only(self.data.by_client)

    @property
    def demand(self) -> Floats:
        """Each client's weight, read-only."""
        return _read_only(self.data.demand)

    def evaluate(self, solution: Solution) -> float:
        return total_cost(self.data, solution)

    def construct(self, rng: Stream, alpha: float, log: DrawLog | None = None) -> Solution:
        """Open sites one at a time, each scored by the cost once it is open."""
        log = log or DrawLog.blank(self.size)
        near, totals = self.data.farthest.copy(), self._lone_costs.copy()
        medians = np.empty(self.p, np.int64)
        budget = 1 + 4 * CALL_BUDGET // self.size
        for turn in range(self.p):
            medians[turn] = site = draw_site(totals, float(alpha), rng.state, log, turn)
            client = 0
            while client < len(near):
                client = bring_closer(self.data, site, near, totals, client, budget)
                checkpoint()
        return medians

    @cached_property
    def _lone_costs(self) -> Floats:
        """The cost of each site as the only median. Not by BLAS, whose rounding varies."""
        return np.einsum("c,cs->s", self.data.demand, self.data.by_client)

    @cached_property
    def neighbourhoods(self) -> tuple[Neighbourhood, ...]:
        return (_Swaps(SWAP, self.data, self.labels, len(self.client_labels)),)

    def ledger(self, solution: Solution) -> Ledger:
        """A copy of the solution with tables that price every swap, for the specialised methods."""
        return Ledger(self.data, self._shortlists, solution)

    @cached_property
    def _shortlists(self) -> Shortlists:
        return shortlists(self.data)

    def _served_by(self, solution: Solution) -> tuple[Ints, Floats]:
        """Each client's slot in the solution, and its distance to the median there."""
        service = serve(self.data, solution)
        return service.nearest, service.near

    def to_rows(self, solution: Solution) -> list[dict[str, Any]]:
        medians = np.sort(solution)
        slots, near = self._served_by(medians)
        rows = zip(self.client_labels, medians[slots], near.tolist(), self.demand.tolist())
        return [
            {"client": client, "median": self.labels[site], "distance": distance, "demand": demand}
            for client, site, distance, demand in rows
        ]

    @cached_property
    def _map(self) -> Floats:
        """Points whose first are the clients and whose last are the sites; they may be the same."""
        if self.points is not None:
            return self.points
        matrix = self.data.by_client
        one_set = len(matrix) == self.size and not matrix.diagonal().any()
        return layout(matrix) if one_set else unfolded(matrix)

    def picture(
        self,
        solution: Solution,
        roles: Sequence[Role] = (),
        legend: Mapping[Role, str] | None = None,
    ) -> Graph:
        points, clients = self._map, len(self.client_labels)
        offset = len(points) - self.size
        roles = roles or ["current"] * self.p
        slots, near = self._served_by(solution)
        ends = offset + solution[slots]
        joined = np.flatnonzero(ends != np.arange(clients))
        node_roles: list[Role] = ["other"] * offset
        node_roles += ["plain"] * self.size
        sizes = np.full(len(points), 0.8)
        if self.demand.min() < self.demand.max():
            sizes[:clients] = 0.5 + np.sqrt(self.demand / self.demand.max())
        notes = [
            f"served by {self.labels[site]} at distance {written(distance)}"
            for site, distance in zip(solution[slots], near)
        ] + ["closed site"] * (len(points) - clients)
        served = np.bincount(slots, self.demand, self.p)
        for site, role, demand in zip(offset + solution, roles, served):
            node_roles[site], sizes[site] = role, 2.0
            notes[site] = f"median serving a demand of {written(demand)}"
        key: dict[Role, str] = {"other": "client", "plain": "closed site"} if offset else {}
        return Graph(
            "Each client goes to its nearest median"
            + (" (places estimated)" if self.points is None else ""),
            points,
            np.column_stack([joined, ends[joined]]),
            edge_roles=[roles[slot] for slot in slots[joined]],
            node_roles=node_roles,
            node_sizes=sizes,
            labels=self.client_labels[:offset] + self.labels,
            notes=notes,
            legend={**key, **(legend or {"current": "median"})},
        )


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
