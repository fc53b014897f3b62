"""Between the fixture grid and a season written as rounds of [home, away] games."""

from typing import Any

import numpy as np

from workbench.core.arrays import Solution
from workbench.core.errors import InputError
from workbench.problems import checks
from workbench.problems.tournament.fixtures import LONGEST_RUN


def both_halves(grid: Solution) -> Solution:
    """The grid with the second half written out."""
    return np.hstack([grid, ~grid])


def rounds_of(grid: Solution) -> list[list[list[int]]]:
    """Every round's [home, away] games."""
    return [
        [[home, away] for home, away in enumerate(column) if away >= 0]
        for column in both_halves(grid).T.tolist()
    ]


def grid_of_rounds(rounds: Any, labels: tuple[str, ...]) -> Solution:
    """The checked grid of a whole season."""
    teams = len(labels)
    games = checks.indices(rounds, "rounds", teams)
    if games.shape != (2 * teams - 2, teams // 2, 2):
        raise InputError(
            f"rounds must list {2 * teams - 2} rounds of {teams // 2} [home, away] games, "
            f"not have shape {games.shape}."
        )
    season = np.empty((teams, len(games)), np.int64)
    for round_, (home, away) in enumerate(games.transpose(0, 2, 1)):
        if len(idle := np.setdiff1d(np.arange(teams), games[round_])):
            raise InputError(f"Team {labels[idle[0]]} has no game in round {round_ + 1}.")
        season[home, round_], season[away, round_] = away, ~home
    first, second = np.hsplit(season, 2)
    if len(unmirrored := np.flatnonzero((first != ~second).any(axis=0))):
        round_ = unmirrored[0] + 1
        raise InputError(
            f"The season is not mirrored: round {round_ + teams - 1} must repeat round {round_} "
            "with the venues swapped."
        )
    return checked_grid(first, labels)


def checked_grid(cells: Any, labels: tuple[str, ...]) -> Solution:
    """A copy of a fixture grid that meets every constraint. Messages count rounds from 1."""
    teams = len(labels)
    values = checks.numbers(cells, "The fixture grid", (teams, teams - 1), low=-teams)
    if (values != values.round()).any() or values.max() >= teams:
        raise InputError(f"The fixture grid must hold whole numbers from {-teams} to {teams - 1}.")
    grid = values.astype(np.int64)
    opponents, own = np.where(grid < 0, ~grid, grid), np.arange(teams)[:, None]
    replies = np.take_along_axis(grid, opponents, axis=0)
    for team, round_ in np.argwhere(replies != np.where(grid < 0, own, ~own))[:1]:
        raise InputError(
            f"Teams {labels[team]} and {labels[opponents[team, round_]]} disagree about their game "
            f"in round {round_ + 1}."
        )
    met = np.sort(opponents, axis=1)
    for team, place in np.argwhere(met[:, 1:] == met[:, :-1])[:1]:
        raise InputError(
            f"Teams {labels[team]} and {labels[met[team, place]]} meet twice in the first half."
        )
    if teams > 2:
        runs = np.lib.stride_tricks.sliding_window_view(both_halves(grid) < 0, LONGEST_RUN + 1, 1)
        for team, round_ in np.argwhere(runs.all(axis=2) | ~runs.any(axis=2))[:1]:
            venue = "away" if runs[team, round_, 0] else "home"
            raise InputError(
                f"Team {labels[team]} plays more than {LONGEST_RUN} {venue} games in a row, "
                f"from round {round_ + 1}."
            )
    return grid
