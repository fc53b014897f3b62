"""Words: short paths that remember how they were put together."""

from collections.abc import Sequence
from typing import NamedTuple


class Split(NamedTuple):
    """A node of a word's split tree: where the second part begins, whether that city also ends the
    first part, and the parts' own trees."""

    at: int
    agglutinated: bool
    first: "Split | None"
    second: "Split | None"


class Word(NamedTuple):
    """Distinct cities in order. A single arc has no tree."""

    cities: tuple[int, ...]
    tree: Split | None = None

    def combined(self, other: "Word") -> "Word | None":
        """The two as one word: agglutinated if one begins where the other ends, juxtaposed if they
        are disjoint, and None if they overlap in any other way."""
        common = len(set(self.cities) & set(other.cities))
        for first, second in ((self, other), (other, self)):
            if common == 0 or (common == 1 and first.cities[-1] == second.cities[0]):
                at = len(first.cities) - common
                tree = Split(at, common == 1, first.tree, second.tree)
                return Word(first.cities[:at] + second.cities, tree)
        return None

    def parts(self) -> "tuple[Word, Word]":
        """The two words that a compound one was made of."""
        assert self.tree is not None
        at, agglutinated, first, second = self.tree
        return Word(self.cities[: at + agglutinated], first), Word(self.cities[at:], second)

    def spelt(self, labels: Sequence[str]) -> str:
        """The word with its history: + joins juxtaposed parts, and & agglutinated ones."""
        if self.tree is None:
            return "→".join(labels[city] for city in self.cities)
        first, second = (
            f"({part.spelt(labels)})" if part.tree else part.spelt(labels) for part in self.parts()
        )
        return f"{first} {'&' if self.tree.agglutinated else '+'} {second}"


class Revision(NamedTuple):
    """A word at a bound of its counter was "combined", "split", "shifted" or "discarded"."""

    action: str
    old: tuple[Word, ...]
    new: tuple[Word, ...]
