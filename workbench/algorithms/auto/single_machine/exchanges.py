"""Annealing by exchanging two blocks of jobs, for due windows."""

import math

import numpy as np

from workbench.algorithms.auto.single_machine.bounds import (
    blank_timing,
    cost_below,
    retime,
    stretch_bound,
)
from workbench.core.arrays import Ints, Solution
from workbench.core.costs import NOISE
from workbench.core.jit import inline, jit
from workbench.core.stream import below, next_word, uniform
from workbench.problems.single_machine.timing import Jobs


@inline
def _length(state: Ints, most: int) -> int:
    """From 1 to `most`, with short lengths much the likelier."""
    share = uniform(state)
    return 1 + int(share * share * share * most)


@inline
def _propose(
    sequence: Solution, position: Ints, followers: Ints, reach: int, state: Ints
) -> tuple[int, int, int, int]:
    """Blocks [a, b) and [c, d) to exchange; d may be past the end, which is no move."""
    n, kind = len(sequence), next_word(state) & 7
    a = below(state, n)
    if kind < 4 and followers.shape[1]:
        # Bring a job with a short setup, and some after it, behind the job at position a.
        at = position[followers[sequence[a], _length(state, followers.shape[1]) - 1]]
        if a + 1 < at <= a + 2 * reach:
            return a + 1, at, at, at + _length(state, n - at)
        if a - 2 * reach <= at < a:
            cut = at + _length(state, a - at)
            return at, cut, cut, a + 1
    short, far = _length(state, 6), _length(state, reach)
    if kind & 3 == 0:
        return a, a + 1, a + far, a + far + 1
    if kind & 3 == 1:
        return a, a + short, a + short + far, a + short + far + _length(state, 6)
    if kind & 3 == 2:
        return a, a + short, a + short, a + short + far
    return a, a + far, a + far, a + far + short


@jit
def anneal_exchanges(
    jobs: Jobs,
    followers: Ints,
    reach: int,
    sequence: Solution,
    record: Solution,
    record_cost: float,
    temperature: float,
    proposals: int,
    state: Ints,
) -> tuple[float, float, int, int]:
    """Metropolis moves that keep the best in `record`: both costs, moves accepted and uphill.

    Most proposals fall to a bound, in O(their span); only the others are timed in full.
    """
    n, timing = len(sequence), blank_timing(jobs)
    trial, position = sequence.copy(), np.empty(len(sequence), np.int64)
    for k in range(n):
        position[sequence[k]] = k
    cost = retime(jobs, sequence, timing)
    accepted = uphill = 0
    for _ in range(proposals):
        a, b, c, d = _propose(sequence, position, followers, reach, state)
        if d > n:
            continue
        threshold = -temperature * math.log(1.0 - uniform(state))
        k = a
        for first, end in ((c, d), (b, c), (a, b)):
            for source in range(first, end):
                trial[k] = sequence[source]
                k += 1
        if (
            stretch_bound(jobs, sequence, timing, a, d, trial) >= threshold
            or cost_below(jobs, trial, timing, cost + threshold) >= cost + threshold
        ):
            for k in range(a, d):
                trial[k] = sequence[k]
            continue
        for k in range(a, d):
            sequence[k], position[trial[k]] = trial[k], k
        before, cost = cost, retime(jobs, sequence, timing)
        accepted += 1
        uphill += cost > before + NOISE * before
        if cost + NOISE * cost < record_cost:
            record_cost = cost
            for k in range(n):
                record[k] = sequence[k]
    return cost, record_cost, accepted, uphill
