"""Thirteen agents in a ternary tree, each with a pocket and a current tour."""

from collections.abc import Iterator
from operator import attrgetter

from workbench.algorithms.memetic.records import Restructuring
from workbench.algorithms.memetic.tours import Tour
from workbench.algorithms.memetic.vocabulary import Vocabulary
from workbench.core.costs import better
from workbench.core.stream import Stream

AGENTS = 13
SUPPORTERS = {leader: range(3 * leader + 1, 3 * leader + 4) for leader in range(4)}

by_cost = attrgetter("cost")


class Population:
    """Agent 0 is the root. `pocketed` and `risen` log the changes of this generation."""

    def __init__(self, pockets: list[Tour], currents: list[Tour]) -> None:
        self.pockets = pockets
        self.currents = currents
        self.vocabulary: Vocabulary | None = None
        self.generation = 0
        self.pocketed: list[int] = []
        self.risen: list[tuple[int, int]] = []

    @property
    def best(self) -> Tour:
        return min(self.pockets + self.currents, key=by_cost)

    @property
    def summary(self) -> Restructuring:
        return Restructuring(list(self.pocketed), list(self.risen), self.best)

    def next_generation(self) -> None:
        self.generation += 1
        self.pocketed, self.risen = [], []

    def update_pockets(self) -> list[int]:
        """Swap each better current with its pocket, unless another pocket has that cost.

        Returns the agents that swapped.
        """
        pockets, swapped = self.pockets, []
        for agent, tour in enumerate(self.currents):
            if better(tour.cost, pockets[agent].cost) and all(
                better(tour.cost, other.cost) or better(other.cost, tour.cost) for other in pockets
            ):
                pockets[agent], self.currents[agent] = tour, pockets[agent]
                swapped.append(agent)
        self.pocketed += swapped
        return swapped

    def raise_pockets(self) -> list[tuple[int, int]]:
        """Swap pockets until no supporter's beats its leader's: the (supporter, leader) swaps."""
        pockets, swaps = self.pockets, []
        unsettled = list(SUPPORTERS)
        while unsettled:
            leader = unsettled.pop()
            supporter = min(SUPPORTERS[leader], key=lambda agent: pockets[agent].cost)
            if pockets[supporter].cost < pockets[leader].cost:
                pockets[leader], pockets[supporter] = pockets[supporter], pockets[leader]
                swaps.append((supporter, leader))
                if supporter in SUPPORTERS:
                    unsettled.append(supporter)
        self.risen += swaps
        return swaps

    def matings(self, rng: Stream) -> Iterator[tuple[int, int]]:
        """Each agent, whose pocket is one parent, with the agent whose current is the other.

        In each family the leader and its supporters, named at random, form a ring.
        """
        for leader, supporters in SUPPORTERS.items():
            first, second, third = (supporters[place] for place in rng.permutation(3).tolist())
            # A leader in the middle has had its child as a supporter of the root.
            if leader == 0:
                yield leader, first
            yield from ((third, leader), (first, second), (second, third))
