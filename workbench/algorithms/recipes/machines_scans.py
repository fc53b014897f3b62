"""Tozzo's three first-improvement searches (section 3.5), as one resumable kernel.

Whether a move is accepted depends on its two machines alone. So a job is not tried again against
a machine while neither has changed, and bounds skip hopeless places; neither alters the outcome.
"""

from workbench.core.arrays import Floats, Ints, Solution
from workbench.core.costs import NOISE
from workbench.core.jit import inline, inner, jit
from workbench.problems.parallel_machines.schedules import (
    NOBODY,
    Shop,
    added,
    between,
    length,
    load_of,
    loads_of,
    put,
    swapped,
    take,
)

INSERT, EXCHANGE, SWAP = 0, 1, 2


@inline
def acceptable(home: float, at_home: float, target: float, at_target: float) -> bool:
    """Whether two loads fall by more than they rise, and their maximum does not grow."""
    highest = max(home, target)
    if at_home + at_target >= -NOISE * highest:
        return False
    return max(home + at_home, target + at_target) <= highest


@inline
def insert_first(
    shop: Shop, schedule: Solution, loads: Floats, home: int, place: int, target: int
) -> bool:
    """Move a job to the first acceptable place of another machine, if any. O(its jobs)."""
    job = schedule[home, place]
    at_home = -added(shop, home, schedule[home, place - 1], job, schedule[home, place + 1])
    there, before = 0, NOBODY
    while True:
        after = schedule[target, there]
        at_least = shop.processing[target, job] - shop.setup[target, before, after]
        if at_home + at_least < 0:
            at_target = added(shop, target, before, job, after)
            if acceptable(loads[home], at_home, loads[target], at_target):
                take(schedule[home], place)
                put(schedule[target], there, job)
                return True
        if after == NOBODY:
            return False
        there, before = there + 1, after


@inline
def exchange_first(
    shop: Shop, schedule: Solution, loads: Floats, home: int, place: int, target: int
) -> bool:
    """Swap a job with the first acceptable one of another machine, if any. O(its jobs)."""
    before, job, after = schedule[home, place - 1], schedule[home, place], schedule[home, place + 1]
    occupied = between(shop, home, before, job, after)
    there = 0
    while schedule[target, there] != NOBODY:
        previous, other = schedule[target, there - 1], schedule[target, there]
        following = schedule[target, there + 1]
        at_home = between(shop, home, before, other, after) - occupied
        vacated = between(shop, target, previous, other, following)
        if at_home + shop.processing[target, job] < vacated:
            at_target = between(shop, target, previous, job, following) - vacated
            if acceptable(loads[home], at_home, loads[target], at_target):
                schedule[home, place], schedule[target, there] = other, job
                return True
        there += 1
    return False


@inner
def swap_first(shop: Shop, schedule: Solution, loads: Floats, home: int, place: int) -> bool:
    """Swap a job with the first later one that lowers their machine's load, if any. O(its jobs)."""
    row = schedule[home]
    for there in range(place + 1, length(row)):
        if swapped(shop, schedule, home, place, there) < -NOISE * loads[home]:
            row[place], row[there] = row[there], row[place]
            return True
    return False


@jit
def scan(shop: Shop, schedule: Solution, kind: int, memory: Ints, budget: int) -> bool:
    """Go on with a search for at most `budget` jobs; True once it is at a local optimum.

    `memory` starts as n + m + 4 zeros. It counts time in moves made: for each job, one more than
    when it was last tried in vain; when each machine last changed; and where the search stopped.
    O(n + m) a job.
    """
    machines, jobs = shop.processing.shape
    tried, changed, cursor = memory[:jobs], memory[jobs:-4], memory[-4:]
    home, place, now, pass_began = cursor[0], cursor[1], cursor[2], cursor[3]
    loads = loads_of(shop, schedule)
    for _ in range(budget):
        job, moved = schedule[home, place], False
        if job == NOBODY:
            home, place = home + 1, 0
            if home == machines:
                if now == pass_began:
                    return True
                home, pass_began = 0, now
            continue
        for target in range(machines):
            if (target == home) != (kind == SWAP):
                continue
            if max(changed[home], changed[target]) < tried[job]:
                continue
            if kind == INSERT:
                moved = insert_first(shop, schedule, loads, home, place, target)
            elif kind == EXCHANGE:
                moved = exchange_first(shop, schedule, loads, home, place, target)
            else:
                moved = swap_first(shop, schedule, loads, home, place)
            if moved:
                now += 1
                changed[home] = changed[target] = now
                loads[home] = load_of(shop, schedule, home)
                loads[target] = load_of(shop, schedule, target)
                break
        if not moved:
            tried[job] = now + 1
        if not (moved and kind == INSERT):  # After an insertion the next job is in this place.
            place += 1
    cursor[0], cursor[1], cursor[2], cursor[3] = home, place, now, pass_began
    return False
