"""Where the centre of a tree can be, in a graph that lacks some edges.

Finding the cheapest tree is hard, but finding whether there is one is not: a breadth-first tree
from a centre is as shallow as any.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from workbench.core.arrays import Bools
from workbench.core.errors import InputError


def _joined(first: Bools, second: Bools) -> Bools:
    """The Boolean matrix product, by way of floats because those are multiplied fast."""
    return first.astype(np.float32) @ second.astype(np.float32) > 0


def _within(adjacent: Bools, hops: int) -> Bools:
    """Which pairs are at most so many edges apart. `adjacent` is true on its diagonal."""
    near = np.eye(len(adjacent), dtype=np.bool_)
    while hops and not near.all():
        if hops % 2:
            near = _joined(near, adjacent)
        if hops := hops // 2:
            adjacent = _joined(adjacent, adjacent)
    return near


def _centres(adjacent: Bools, diameter: int) -> Bools:
    far = ~_within(adjacent, diameter // 2)
    if diameter % 2 == 0:
        return np.diag(~far.any(axis=1))
    return adjacent & ~_joined(far, far) & ~np.eye(len(far), dtype=np.bool_)


def possible_centres(adjacent: Bools, diameter: int, labels: Sequence[str]) -> Bools:
    """The pairs of vertices that can be the central edge; for an even bound, on the diagonal.

    Refuses a graph that has no tree within the bound, saying why.
    """
    size = len(adjacent)
    if adjacent.all() and (diameter > 1 or size <= 2):
        alone = np.eye(size, dtype=np.bool_)
        return ~alone if diameter % 2 else alone
    if (centres := _centres(adjacent, diameter)).any():
        return centres
    if not (reached := _within(adjacent, size)[0]).all():
        raise InputError(
            f"The graph is disconnected: no path joins {labels[0]} and "
            f"{labels[int(np.argmin(reached))]}, so it has no spanning tree."
        )
    least = bisect_left(range(size), True, key=lambda bound: bool(_centres(adjacent, bound).any()))
    raise InputError(
        f"No feasible tree exists: every spanning tree of this graph has a diameter of at least "
        f"{least}, and the bound is {diameter}. Raise the bound or add edges."
    )
