"""What the searches need to know about an instance, worked out in pieces that can be timed out."""

import numpy as np

from workbench.algorithms.auto.tsp.assignment import assign, patched
from workbench.algorithms.auto.tsp.roads import Roads, extend_tour, list_from_matrix
from workbench.algorithms.auto.tsp.space import LEAF, curve_keys, fit_boxes, list_from_points
from workbench.core.arrays import Floats, Ints, Solution
from workbench.core.context import checkpoint
from workbench.core.stream import Stream
from workbench.problems.tsp.distances import GEO, GREAT_CIRCLE, MATRIX, Distances

CANDIDATES = 8
CLOSEST = 5
SIGHT = 200
WORK = 2_000_000  # of a kernel call, in units of about one distance looked up


def work_for(data: Distances) -> int:
    """The work that takes some milliseconds; trigonometry makes a distance far dearer."""
    return WORK // 8 if data.metric in (GEO, GREAT_CIRCLE) else WORK


def curve_order(points: Floats) -> Ints:
    """The points in the order of a space-filling curve."""
    spare = len(points).bit_length()
    bits = (62 - spare) // 2
    shifted = points - [points[:, 0].min(), points[:, 1].min()]
    cells = (shifted / (shifted.max() or 1) * (2**bits - 1)).astype(np.int64)
    # With its number in the low bits no two keys tie, so every sorting method agrees.
    return np.sort(curve_keys(cells, bits) << spare | np.arange(len(points))) & (2**spare - 1)


def relaxed(matrix: Floats) -> tuple[Floats, Solution]:
    """Reduced costs, which shorten all tours equally, and the patched optimal assignment."""
    n, city = len(matrix), 0
    successor, leaving, entering = np.full(n, -1, np.int64), np.zeros(n), np.zeros(n)
    while city < n:
        city = assign(matrix, successor, leaving, entering, city, WORK)
        checkpoint()
    reduced = matrix - leaving[:, None]
    reduced -= entering
    np.maximum(reduced, 0, out=reduced)
    checkpoint()
    return reduced, patched(reduced, successor)


def roads_of(data: Distances) -> Roads:
    """Every city's candidates. Points must be numbered along the curve."""
    n = len(data.table)
    width = min(CANDIDATES, n - 1)
    roads = Roads(data, np.empty((n, width), np.int64), np.empty((n, width)))
    if data.metric == MATRIX:
        rows = max(1, WORK // (4 * n))
        for first in range(0, n, rows):
            list_from_matrix(roads, first, min(n, first + rows), CLOSEST if data.symmetric else n)
            checkpoint()
        return roads
    places, city = _places(data), 0
    shape = 2 << (n // LEAF).bit_length(), places.shape[1]
    low, high = np.full(shape, np.inf), np.full(shape, -np.inf)
    fit_boxes(places, low, high)
    while city < n:
        checkpoint()
        city = list_from_points(roads, places, low, high, city, WORK // 2)
    return roads


def _places(data: Distances) -> Floats:
    """Points whose straight distances are in the same order as the true ones."""
    degrees = data.table
    if data.metric not in (GEO, GREAT_CIRCLE):
        return data.table
    if data.metric == GEO:
        degrees = np.trunc(degrees) + (degrees - np.trunc(degrees)) * 5 / 3
    north, east = np.radians(degrees).T
    radius = np.cos(north)
    return np.column_stack([radius * np.cos(east), radius * np.sin(east), np.sin(north)])


def neighbourly_tour(roads: Roads, rng: Stream) -> Solution:
    """A randomised nearest-neighbour tour."""
    n, placed = len(roads.near), 1
    tour = np.full(n, rng.below(n), np.int64)
    ring = np.arange(n)[:, None] + np.array([-1, 1])
    ring[0, 0], ring[-1, 1] = n - 1, 0
    sight = n if roads.data.metric == MATRIX else SIGHT
    while placed < n:
        placed = extend_tour(roads, tour, placed, ring, sight, rng.state, work_for(roads.data))
        checkpoint()
    return tour
