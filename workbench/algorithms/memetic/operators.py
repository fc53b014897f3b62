"""Making a tour from others: crossover, mutation, local search and nearest neighbour."""

import numpy as np

from workbench.algorithms.memetic.kernels.arc_insertion import insert_arcs
from workbench.algorithms.memetic.kernels.links import Roads, splice
from workbench.algorithms.memetic.kernels.strings import grow_strings, join_strings
from workbench.algorithms.memetic.tours import CALL_BUDGET, Tour
from workbench.core.arrays import Ints
from workbench.core.context import checkpoint
from workbench.core.stream import Stream


def crossover(roads: Roads, mother: Tour, father: Tour, rng: Stream) -> tuple[Tour, Ints]:
    """Strategic arc crossover: the child, and the first and last city of each of its strings."""
    links, ends = np.empty_like(mother.links), np.empty((len(mother.order), 2), np.int64)
    ends = ends[: grow_strings(mother.links, father.links, links, ends, rng.state)]
    join_strings(roads, links, ends, 0)
    return Tour.linked(roads, links), ends


def mutate(roads: Roads, tour: Tour, rng: Stream) -> tuple[Tour, Ints]:
    """Relocate a random city of three or more: the tour, and the cities touched, that one first."""
    size = len(tour.order)
    position = rng.below(size)
    city, place = tour.order[position], tour.order[(position + 1 + rng.below(size - 2)) % size]
    before, after = tour.predecessor[city], tour.successor[city]
    links = tour.links.copy()
    splice(links, before, after, place)
    return Tour.linked(roads, links), np.array([city, before, after, place, tour.successor[place]])


def improve(roads: Roads, tour: Tour, critical: Ints, rng: Stream, whole: bool = True) -> Tour:
    """Recursive arc insertion from the critical cities, which may repeat.

    A tour that is not `whole` belongs to a contracted graph, so it is no answer for the run.
    """
    size = len(tour.order)
    if size < 3:
        return tour
    links, pending = tour.links.copy(), critical.size
    stack = np.empty(size + pending, np.int64)
    stack[:pending] = critical.ravel()
    while pending := insert_arcs(roads, links, stack, pending, rng.state, CALL_BUDGET):
        if whole:
            checkpoint(*Tour.linked(roads, links)[1:])
        else:
            checkpoint()
    return Tour.linked(roads, links)


def nearest_neighbour(roads: Roads, first: int) -> Tour:
    """From the first city, always go to the nearest one not yet visited."""
    size = len(roads.leaving)
    links = np.empty((2, size), np.int64)
    join_strings(roads, links, np.arange(size, dtype=np.int64).repeat(2).reshape(size, 2), first)
    return Tour.linked(roads, links)
