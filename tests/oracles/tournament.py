from itertools import groupby, permutations, product


def travel(distances, rounds):
    """Each team's travel, after asserting every constraint."""
    teams = len(distances)
    half = teams - 1
    assert len(rounds) == 2 * half, "a double round robin has 2(n - 1) rounds"
    for games in rounds:
        playing = sorted(team for game in games for team in game)
        assert playing == list(range(teams)), "each team plays once a round"
    played = sorted(tuple(game) for games in rounds for game in games)
    assert played == sorted(permutations(range(teams), 2)), "each team hosts each other once"
    for first, second in zip(rounds[:half], rounds[half:]):
        assert {(a, b) for a, b in first} == {(b, a) for a, b in second}, "the halves mirror"
    totals = []
    for team in range(teams):
        venues = [game[0] for games in rounds for game in games if team in game]
        runs = [len(list(run)) for _, run in groupby(venue == team for venue in venues)]
        assert max(runs) <= 3, "at most three home or away games in a row"
        route = [team, *venues, team]
        totals.append(sum(distances[a][b] for a, b in zip(route, route[1:]) if a != b))
    return totals


def optimum_of_four(distances):
    """Four teams have one set of rounds, in any order and with any venues."""
    costs = []
    for order in permutations([[(0, 1), (2, 3)], [(0, 2), (1, 3)], [(0, 3), (1, 2)]]):
        for turns in product((1, -1), repeat=6):
            turn = iter(turns)
            first = [[game[:: next(turn)] for game in games] for games in order]
            second = [[game[::-1] for game in games] for games in first]
            costs.append(sum(travel(distances, first + second)))
    return min(costs)


def cost(problem, solution):
    return sum(travel(problem.distances.tolist(), solution["rounds"]))
