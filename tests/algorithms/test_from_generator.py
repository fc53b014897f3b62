from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

import workbench as wb

PROBLEM = wb.TSP.random(10)


def climb(problem, rng, start=None, kicks=1):
    best = problem.random_solution(rng) if start is None else start
    seen = []
    while True:
        yield "climb", best, {"seen": seen, "kicks": kicks}
        trial = best.copy()
        seen.append(problem.perturb(trial, rng, kicks))
        best = min(best, trial, key=problem.evaluate)


def test_a_generator_is_an_algorithm_like_any_other():
    steps = list(wb.steps(PROBLEM, climb, seed=1, iterations=30))
    result = wb.solve(PROBLEM, climb, seed=1, iterations=30)
    assert (result.algorithm, result.cost) == ("climb", steps[-1].cost)
    assert result.cost < steps[0].cost
    assert [len(step.state.seen) for step in steps] == list(range(31))


def test_its_source_is_its_pseudocode():
    step = list(wb.steps(PROBLEM, climb, iterations=2))[-1]
    lines, (lit,) = step.state.listing(step)
    assert lines[lit].strip().startswith('yield "climb"')
    assert [panel.title for panel in step.state.panels(PROBLEM, step)] == ["Values", "seen"]


def test_it_can_take_a_start_and_parameters():
    result = wb.solve(PROBLEM, partial(climb, kicks=2), start=range(10), iterations=0)
    assert (result.solution.tolist(), result.parameters) == (list(range(10)), {"kicks": 2})


def test_a_declared_default_stands_for_its_value():
    def declared(problem, rng, alpha=wb.parameter(0.0, "Greed.", 0, 1)):  # noqa: B008
        yield "construct", problem.construct(rng, alpha), {"alpha": alpha}

    assert next(wb.steps(PROBLEM, declared)).state.alpha == 0


def test_a_generator_without_rng_is_told_how_it_is_called():
    def lonely(problem):
        yield range(10)

    with pytest.raises(wb.InputError, match=r"called as lonely\(problem, rng\)"):
        wb.solve(PROBLEM, lonely)


def test_a_slip_in_a_solution_is_an_error():
    def careless(problem, rng):
        yield list(range(10))
        yield [0] * 10

    with pytest.raises(wb.InputError, match="Step 1 of careless.*more than once"):
        wb.solve(PROBLEM, careless)


def test_a_generator_that_yields_nothing_is_an_error():
    def silent(problem, rng):
        yield from ()

    with pytest.raises(wb.InputError, match="without yielding"):
        wb.solve(PROBLEM, silent)


def test_a_users_dataclass_gets_validation_and_a_fit():
    @dataclass(frozen=True)
    class Once(wb.Algorithm[wb.SingleMachine]):
        alpha: float = wb.parameter(0.5, "Greed.", 0, 1)

        def search(self, problem, rng, start):
            solution = problem.construct(rng, self.alpha)
            yield "construct", solution, problem.evaluate(solution), None

    assert wb.solve(wb.SingleMachine.random(5), Once).stopped == "finished"
    with pytest.raises(wb.InputError, match="Once works on SingleMachine"):
        wb.solve(PROBLEM, Once(alpha=0))


@pytest.mark.parametrize(
    "slip, message",
    [
        (lambda problem, rng: problem.evaluate(np.arange(10) * 10**9), "indices run from 0 to 9"),
        (lambda problem, rng: problem.perturb(list(range(10)), rng), "problem.checked"),
        (lambda problem, rng: problem.neighbourhoods[0].shake(np.arange(3), rng), "must list 10"),
        (
            lambda problem, rng: problem.neighbourhoods[0].apply(np.arange(10), None),
            "not a reverse",
        ),
        (lambda problem, rng: (np.arange(10), 5.0), "Yield a solution"),
    ],
)
def test_the_tools_check_what_a_generator_gives_them(slip, message):
    def careless(problem, rng):
        yield slip(problem, rng)

    with pytest.raises(wb.InputError, match=message):
        wb.solve(PROBLEM, careless)


@pytest.mark.parametrize(
    "problem",
    [
        PROBLEM,
        wb.SingleMachine.random(6),
        wb.ParallelMachines.random(8),
        wb.PMedian.random(12, p=3),
        wb.MirroredTournament.random(6),
        wb.BoundedTree.random(15, diameter=5, density=0.3),
    ],
)
def test_every_tool_of_the_manual_works_on_every_problem(problem):
    def sampler(given, rng):
        assert isinstance(given, type(problem))
        solution = given.crossover(given.random_solution(rng), given.construct(rng, 0.5), rng)
        given.perturb(solution, rng)
        for neighbourhood in given.neighbourhoods:
            yield solution
            cost = neighbourhood.shake(solution, rng)
            if move := neighbourhood.improving_move(solution, cost):
                cost = neighbourhood.apply(solution, move)
            assert neighbourhood.descend(solution, cost, rng) == given.evaluate(solution)
        assert given.distance(solution, solution) == 0

    assert list(wb.steps(problem, sampler))[-1].iteration == len(problem.neighbourhoods) - 1
