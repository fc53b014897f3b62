"""Descent by moving blocks of jobs, for weighted tardiness with setups.

A move shifts up to four runs of jobs in time. A run's cost is convex in its shift, so three lines
bound it from below in O(1): as if none of its jobs were late, as if all were, and as if the same
ones were as now. Only moves whose bound promises a gain are evaluated.

A job is `stale` from when one of its neighbours changes until no move of it improves. Only stale
jobs are tried, so a local kick has a local repair.
"""

from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, Solution
from workbench.core.costs import NOISE
from workbench.core.jit import inline, inner, jit
from workbench.core.stream import below
from workbench.problems.permutations.rearrangements import shift
from workbench.problems.single_machine.timing import PROCESSING, TARDINESS_COST, WINDOW_END, Jobs

Totals = tuple[float, float, float, float]


class Sums(NamedTuple):
    """At k, totals over the first k jobs. `lateness` is weighted and signed."""

    time: Floats
    cost: Floats
    late_weight: Floats
    weight: Floats
    lateness: Floats


@inline
def _duration(jobs: Jobs, previous: int, job: int) -> float:
    return jobs.setup[previous, job] + jobs.table[job, PROCESSING]


@inner
def add_up(jobs: Jobs, sequence: Solution, sums: Sums, first: int) -> None:
    """Renew the sums from position `first` on. O(n)."""
    for k in range(first, len(sequence)):
        job = sequence[k]
        sums.time[k + 1] = sums.time[k] + _duration(jobs, sequence[k - 1] if k else -1, job)
        weight, late = (
            jobs.table[job, TARDINESS_COST],
            sums.time[k + 1] - jobs.table[job, WINDOW_END],
        )
        sums.cost[k + 1] = sums.cost[k] + weight * max(late, 0.0)
        sums.late_weight[k + 1] = sums.late_weight[k] + (weight if late > 0 else 0.0)
        sums.weight[k + 1] = sums.weight[k] + weight
        sums.lateness[k + 1] = sums.lateness[k] + weight * late


@inline
def _totals(sums: Sums, cut: int) -> Totals:
    at = np.uint64(cut)  # With no test for a negative index, the callers' loops can be vectorised.
    return sums.cost[at], sums.late_weight[at], sums.weight[at], sums.lateness[at]


@inline
def _run_bound(before: Totals, after: Totals, moved_by: float) -> float:
    now = after[0] - before[0]
    all_late = after[3] - before[3] + moved_by * (after[2] - before[2])
    same_late = now + moved_by * (after[1] - before[1])
    higher = all_late if all_late > same_late else same_late
    return (higher if higher > 0 else 0.0) - now


@inner
def insertion_bounds(
    jobs: Jobs, sequence: Solution, sums: Sums, a: int, b: int, into: Floats, bounds: Floats
) -> None:
    """For each cut outside [a, b], a bound on the delta of moving the block [a, b) there. O(n).

    `into[cut]` is how much later the block would end if it were put at that cut.
    """
    n, time, one = len(sequence), sums.time, np.uint64(1)
    tail = sequence[b - 1]
    for cut in range(n):
        bounds[cut] = _duration(jobs, np.uint64(tail), np.uint64(sequence[cut])) + time[b]
    bounds[n] = 0.0
    closing = 0.0
    if b < n:
        closing = time[a] + _duration(jobs, sequence[a - 1] if a else -1, sequence[b]) - time[b + 1]
    at_a, at_b, at_end = _totals(sums, a), _totals(sums, b), _totals(sums, n)
    for cut in range(np.uint64(a)):
        between = bounds[cut] + into[cut] - time[cut + one]
        bounds[cut] = (
            _run_bound(at_a, at_b, into[cut])
            + _run_bound(_totals(sums, cut), at_a, between)
            + _run_bound(at_b, at_end, between + closing)
        )
    for cut in range(np.uint64(b + 1), np.uint64(n + 1)):
        at_cut, block = _totals(sums, cut), into[cut] + closing
        bounds[cut] = (
            _run_bound(at_b, at_cut, closing)
            + _run_bound(at_a, at_b, block)
            + _run_bound(at_cut, at_end, bounds[cut] + block - time[cut + one])
        )
    for cut in range(a, b + 1):
        bounds[cut] = np.inf


@inline
def exchange_delta(
    jobs: Jobs, sequence: Solution, sums: Sums, cuts: tuple[int, int, int, int], exact: bool
) -> float:
    """The delta of exchanging [a, b) with [c, d): in O(n) if `exact`, else a bound in O(1)."""
    a, b, c, d = cuts
    change, time, previous = 0.0, sums.time[a], sequence[a - 1] if a else -1
    for first, end in ((c, d), (b, c), (a, b), (d, len(sequence))):
        if first == end:
            continue
        moved_by = time + _duration(jobs, previous, sequence[first]) - sums.time[first + 1]
        if exact:
            for k in range(np.uint64(first), np.uint64(end)):
                job = np.uint64(sequence[k])
                late = sums.time[k + np.uint64(1)] + moved_by - jobs.table[job, WINDOW_END]
                change += jobs.table[job, TARDINESS_COST] * max(late, 0.0)
            change -= sums.cost[end] - sums.cost[first]
        else:
            change += _run_bound(_totals(sums, first), _totals(sums, end), moved_by)
        time, previous = sums.time[end] + moved_by, sequence[end - 1]
    return change


@inner
def _best_move(
    jobs: Jobs, sequence: Solution, sums: Sums, at: int, longest: int, into: Floats, bounds: Floats
) -> tuple[int, int, int, int]:
    """The best improving swap of the job at `at`, or move of a block that it leads; else -1s."""
    n = len(sequence)
    best, lowest = (-1, -1, -1, -1), -NOISE * sums.cost[n]
    for cut in range(n + 1):
        arrival = sums.time[cut] + _duration(jobs, sequence[cut - 1] if cut else -1, sequence[at])
        into[cut] = arrival - sums.time[at + 1]
    for end in range(at + 1, min(at + longest, n) + 1):
        insertion_bounds(jobs, sequence, sums, at, end, into, bounds)
        for cut in range(n + 1):
            if bounds[cut] < lowest:
                cuts = (cut, at, at, end) if cut < at else (at, end, end, cut)
                change = exchange_delta(jobs, sequence, sums, cuts, True)
                if change < lowest:
                    best, lowest = cuts, change
    for other in range(n):
        first, last = min(at, other), max(at, other)
        cuts = first, first + 1, last, last + 1
        if last > first + 1 and exchange_delta(jobs, sequence, sums, cuts, False) < lowest:
            change = exchange_delta(jobs, sequence, sums, cuts, True)
            if change < lowest:
                best, lowest = cuts, change
    return best


@inner
def _exchange(sequence: Solution, stale: Bools, cuts: tuple[int, int, int, int]) -> None:
    a, b, c, d = cuts
    for cut in cuts:
        stale[sequence[max(cut - 1, 0)]] = stale[sequence[min(cut, len(sequence) - 1)]] = True
    shift(sequence, c, d - c, a)
    shift(sequence, a + d - c, b - a, d - (b - a))


@jit
def descend_blocks(
    jobs: Jobs, sequence: Solution, stale: Bools, longest: int, budget: int, state: Ints
) -> tuple[float, bool]:
    """Improve until no job is stale, or for `budget` moves. The cost, and whether none is stale."""
    n, rows = len(sequence), np.zeros((7, len(sequence) + 2))
    sums = Sums(rows[0], rows[1], rows[2], rows[3], rows[4])
    add_up(jobs, sequence, sums, np.int64(0))
    at, quiet = below(state, n), 0
    while quiet < n and budget > 0:
        quiet += 1
        if stale[sequence[at]]:
            stale[sequence[at]] = False
            cuts, before = (
                _best_move(jobs, sequence, sums, at, longest, rows[5], rows[6]),
                sums.cost[n],
            )
            budget -= n * longest
            if cuts[0] >= 0 and before > 0:
                _exchange(sequence, stale, cuts)
                add_up(jobs, sequence, sums, cuts[0])
                quiet = 0 if sums.cost[n] < before else quiet
        at = at + 1 if at + 1 < n else 0
    return sums.cost[n], quiet >= n


@inner
def kick_blocks(sequence: Solution, stale: Bools, reach: int, state: Ints) -> None:
    """Exchange two short blocks that lie apart, which one move of the descent cannot undo."""
    n = len(sequence)
    if n < 3:
        return
    most = max(1, min(reach // 4, n // 3))
    first, second = 1 + below(state, most), 1 + below(state, most)
    gap = 1 + below(state, min(reach, n - first - second))
    a = below(state, n - first - second - gap + 1)
    _exchange(sequence, stale, (a, a + first, a + first + gap, a + first + gap + second))
