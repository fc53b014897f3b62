"""The three ways to fill the tree."""

import numpy as np

from workbench.algorithms.memetic.kernels.links import Roads
from workbench.algorithms.memetic.operators import nearest_neighbour
from workbench.algorithms.memetic.population import AGENTS, SUPPORTERS, Population
from workbench.algorithms.memetic.tours import Tour, links_of
from workbench.core.arrays import Ints
from workbench.core.context import checkpoint
from workbench.core.stream import Stream

FAMILIAR_SHARE = 0.15
DRAWS = 30
# The assignment takes up to cubic time and cannot be interrupted.
LARGEST_ASSIGNMENT = 2000


def patched(roads: Roads) -> Tour:
    """Karp and Steele's patching: give each city its successor by an optimal assignment, then join
    the two largest cycles by the cheapest exchange of two arcs until one is left."""
    from scipy.optimize import linear_sum_assignment

    costs = roads.leaving.copy()
    if len(costs) > 1:
        np.fill_diagonal(costs, np.inf)
    successor = linear_sum_assignment(costs)[1]
    joined, *others = sorted(_cycles(successor), key=len, reverse=True)
    for cycle in others:
        tails, other_tails = joined[:, None], cycle[None, :]
        added = costs[tails, successor[other_tails]] + costs[other_tails, successor[tails]]
        removed = costs[tails, successor[tails]] + costs[other_tails, successor[other_tails]]
        row, column = divmod(int(np.argmin(added - removed)), len(cycle))
        pair = [joined[row], cycle[column]]
        successor[pair] = successor[pair[::-1]]
        joined = np.concatenate((joined, cycle))
        checkpoint()
    return Tour.through(roads, _cycles(successor)[0])


def _cycles(successor: Ints) -> list[Ints]:
    unvisited, cycles = dict(enumerate(successor.tolist())), []
    for city in range(len(successor)):
        cycle = []
        while city in unvisited:
            cycle.append(city)
            city = unvisited.pop(city)
        if cycle:
            cycles.append(np.array(cycle, np.int64))
    return cycles


def constructive(roads: Roads, rng: Stream) -> Population:
    """Patching for the root's pocket and nearest neighbour elsewhere. Supporters start from the
    last three cities of their leader's tour, which that tour reached by its dearest arcs."""
    size = len(roads.leaving)
    layers = []
    for is_pocket in (True, False):
        tours, firsts = [], [rng.below(size)]
        for agent in range(AGENTS):
            if is_pocket and agent == 0 and size <= LARGEST_ASSIGNMENT:
                tour = patched(roads)
            else:
                tour = nearest_neighbour(roads, firsts[agent])
            tours.append(tour)
            checkpoint(tour.order, tour.cost)
            city = firsts[agent]
            for _ in SUPPORTERS.get(agent, ()):
                city = int(tour.predecessor[city])
                firsts.append(city)
        layers.append(tours)
    return Population(*layers)


def random(roads: Roads, rng: Stream) -> Population:
    """Random tours."""
    tours = [Tour.through(roads, rng.permutation(len(roads.leaving))) for _ in range(2 * AGENTS)]
    return Population(tours[:AGENTS], tours[AGENTS:])


def diversified(roads: Roads, rng: Stream) -> Population:
    """Random tours with under 15 % of their arcs in earlier ones, or else the freshest drawn."""
    size = len(roads.leaving)
    tours, successors = [], np.empty((2 * AGENTS, size), np.int64)
    for count in range(2 * AGENTS):
        draws = []
        for _ in range(DRAWS):
            order = rng.permutation(size)
            familiar = np.count_nonzero((successors[:count] == links_of(order)[0]).any(axis=0))
            draws.append((familiar, order))
            if familiar < FAMILIAR_SHARE * size:
                break
        tours.append(Tour.through(roads, min(draws, key=lambda draw: draw[0])[1]))
        successors[count] = tours[-1].successor
    return Population(tours[:AGENTS], tours[AGENTS:])


INITIALISATIONS = {"constructive": constructive, "random": random, "diversified": diversified}
