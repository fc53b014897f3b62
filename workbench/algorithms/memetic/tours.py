"""Tours and the costs that they are priced on."""

from typing import NamedTuple, Self

import numpy as np

from workbench.algorithms.memetic.kernels.arc_insertion import NEIGHBOURS
from workbench.algorithms.memetic.kernels.links import (
    NEXT,
    PREVIOUS,
    Roads,
    chain,
    rank_nearest,
    trace,
)
from workbench.core.arrays import Floats, Ints, Solution
from workbench.core.context import checkpoint
from workbench.core.stream import Stream

# Cells of the cost matrix that one kernel call may read.
CALL_BUDGET = 2_000_000


class Tour(NamedTuple):
    """A tour that is never changed, so agents and records can share it."""

    links: Ints
    order: Solution
    cost: float

    @classmethod
    def linked(cls, roads: Roads, links: Ints) -> Self:
        order = np.empty(links.shape[1], np.int64)
        return cls(links, order, trace(roads.leaving, links, order))

    @classmethod
    def through(cls, roads: Roads, order: Solution) -> Self:
        return cls.linked(roads, links_of(order))

    @property
    def successor(self) -> Ints:
        return self.links[NEXT]

    @property
    def predecessor(self) -> Ints:
        return self.links[PREVIOUS]


def links_of(order: Solution) -> Ints:
    """The successor and the predecessor of each city."""
    links = np.empty((2, len(order)), np.int64)
    chain(order, links)
    return links


def roads_of(costs: Floats, rng: Stream, symmetric: bool = False) -> Roads:
    """Prepare a matrix with a zero diagonal for the operators."""
    size = len(costs)
    leaving = costs.view()
    entering = leaving if symmetric else costs.T.copy()
    # Always read-only, as a problem's matrix is: each kernel is then compiled once.
    leaving.flags.writeable = entering.flags.writeable = False
    nearest = np.empty((2, size, min(NEIGHBOURS, size - 1)), np.int64)
    rows = max(1, CALL_BUDGET // size)
    for first in range(0, size, rows):
        rank_nearest(leaving, nearest[0], first, min(first + rows, size), rng.state)
        rank_nearest(entering, nearest[1], first, min(first + rows, size), rng.state)
        checkpoint()
    return Roads(leaving, entering, nearest[0], nearest[1])
