from itertools import combinations, pairwise

import numpy as np
import pytest

import workbench as wb
from workbench.problems.neighbourhood import Move


@pytest.mark.parametrize(
    "kind, i, j, neighbour, marked",
    [
        ("swap", 1, 4, [2, 5, 4, 1, 3], (3, 4)),
        ("relocate", 0, 3, [3, 4, 1, 2, 5], (2, 3)),
        ("relocate", 2, 0, [4, 2, 3, 1, 5], (4, 1)),
        ("relocate", 4, 0, [5, 2, 3, 4, 1], (1, 5)),
    ],
)
def test_the_thesis_examples_mark_their_pairs(kind, i, j, neighbour, marked):
    (neighbourhood,) = wb.SingleMachine.random(5).neighbourhoods_named(kind)
    sequence = np.array([2, 3, 4, 1, 5]) - 1
    _, row, column = neighbourhood.apply_and_name(sequence, Move(i, j, 0.0))
    assert (sequence + 1).tolist() == neighbour
    assert (row + 1, column + 1) == marked


def test_the_four_job_example_goes_15_9_5():
    problem = wb.SingleMachine([6, 4, 8, 2], 0, [9, 12, 15, 8], 0, 1)
    search = wb.TabuSearch(tenure=3, attribute="move", moves="swap")
    steps = list(wb.steps(problem, search, start=[0, 1, 2, 3], iterations=2))
    assert [step.cost for step in steps] == [15, 9, 5]
    assert [step.state.marked for step in steps[1:]] == [(1, 3), (2, 3)]


def neighbours(order, kind):
    if kind == "swap":
        for i, j in combinations(range(len(order)), 2):
            yield [*order[:i], order[j], *order[i + 1 : j], order[i], *order[j + 1 :]]
    else:
        for element in order:
            rest = [other for other in order if other != element]
            yield from ([*rest[:place], element, *rest[place:]] for place in range(len(order)))


@pytest.mark.parametrize(
    "problem",
    [wb.SingleMachine.random(7, 2), wb.TSP.random(8, 2), wb.TSP.random(8, 2, symmetric=False)],
)
def test_each_move_is_the_best_that_a_naive_search_allows(problem):
    def pairs(order):
        return set(pairwise(order + order[:1] if problem.circular else order))

    forbidden = 0
    for before, step in pairwise(
        wb.steps(problem, wb.TabuSearch(tenure=10), seed=1, iterations=120)
    ):
        order, expiry = before.solution.tolist(), before.state.tabu
        kind = "swap" if step.iteration % 2 else "relocate"
        costs = [
            (problem.cost(other), any(expiry[pair] >= step.iteration for pair in new))
            for other in neighbours(order, kind)
            if (new := pairs(other) - pairs(order))
        ]
        allowed = [cost for cost, is_tabu in costs if not is_tabu or cost < before.best_cost]
        assert step.cost == min(allowed, default=before.cost)
        assert bool(step.state.forbidden) == (not allowed or min(costs)[0] < step.cost)
        forbidden += step.state.forbidden_count
    assert forbidden > 0


def test_tenures_are_drawn_within_ten_percent():
    steps = list(wb.steps(wb.TSP.random(30), wb.TabuSearch(tenure=20), iterations=300))[1:]
    assert {step.state.remaining[step.state.marked] for step in steps} == {18, 19, 20, 21, 22}


def test_aspiration_lets_through_only_new_bests_and_can_be_switched_off():
    problem = wb.TSP.random(30)
    aspired = [s for s in wb.steps(problem, "tabu", iterations=300) if s.event == "aspiration"]
    assert aspired and all(step.improved for step in aspired)
    strict = wb.steps(problem, wb.TabuSearch(aspiration=False), iterations=300)
    assert "aspiration" not in {step.event for step in strict}
