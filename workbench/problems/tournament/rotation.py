"""Game rotation: force a game into a round, and rehouse what it ejects (Ribeiro and Urrutia)."""

import numpy as np

from workbench.core.arrays import Ints, Solution
from workbench.core.jit import inner, jit
from workbench.core.stream import below
from workbench.problems.tournament.fixtures import book, copy_grid, opponent, round_of
from workbench.problems.tournament.venues import repair_venues

ATTEMPTS = 50


@inner
def _rehouse(grid: Solution, chain: Ints, length: int, team: int, round_: int, cell: int) -> int:
    book(grid, team, round_, cell)
    chain[length, 0], chain[length, 1] = team, round_
    return length + 1


@inner
def force_game(source: Solution, grid: Solution, a: int, b: int, target: int, chain: Ints) -> int:
    """In `grid`, a copy of `source`, move the game of a and b to another round. O(n).

    Their opponents there, c and d, now play each other. That leaves a-c and b-d without a round,
    a and b free in one round, and c and d in another. The game a-c goes where a is free, which
    ejects c's game there to the round where c is free, and so on. If the chain reaches b or d, b-d
    fits in the last gap. If it comes back to a, it fails: the result is 0 and `grid` is spoilt.

    Otherwise returns the number of games moved, listed in `chain` (n + 4 rows) as (team, round).
    Games keep their venues, which may no longer be feasible.
    """
    c, d = opponent(source[a, target]), opponent(source[b, target])
    here, there = round_of(source, a, b), round_of(source, c, d)
    length = _rehouse(grid, chain, 0, a, target, source[a, here])
    length = _rehouse(grid, chain, length, c, target, source[c, there])
    length = _rehouse(grid, chain, length, a, here, source[a, target])
    team = c
    while here != there and team != b and team != d:
        if team == a:
            return 0
        length = _rehouse(grid, chain, length, team, there, source[team, here])
        team, here, there = opponent(source[team, here]), there, here
    return _rehouse(grid, chain, length, b, there, source[b, target])


@jit
def rotate_game(grid: Solution, state: Ints) -> Ints:
    """Force a random game into a random round, and repair the venues. O(n^2) with the repair.

    Returns the games moved as (team, new round), in the chain's order; none with only two teams.
    """
    teams, rounds = grid.shape
    source, chain = np.empty((teams, rounds), np.int64), np.empty((teams + 4, 2), np.int64)
    copy_grid(grid, source)
    for _ in range(ATTEMPTS if rounds > 1 else 0):
        team, round_ = below(state, teams), below(state, rounds)
        target = (round_ + 1 + below(state, rounds - 1)) % rounds
        length = force_game(source, grid, team, opponent(source[team, round_]), target, chain)
        if length:
            repair_venues(grid, source, state)
            return chain[:length]
        copy_grid(source, grid)
    return chain[:0]
