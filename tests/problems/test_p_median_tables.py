import numpy as np
import pytest

from tests.oracles import p_median as oracle
from tests.problems.test_p_median import rectangular
from workbench.core.stream import Stream
from workbench.problems.p_median import ledger as ledgers
from workbench.problems.p_median.tables import delta, swap

# No shortlists, whole ones, and ones that end before some clients' second median.
SHAPES = [(9, 5, 1), (12, 9, 3), (15, 20, 8), (25, 90, 12), (20, 60, 30)]


def assert_tables_match_the_plain_pricing(problem, ledger):
    medians = ledger.medians
    assert ledger.cost == pytest.approx(oracle.cost(problem, problem.to_dict(medians)))
    plain = problem.neighbourhoods[0].deltas(medians)
    cells = np.argwhere(plain < np.inf)
    kept = [delta(ledger.tables, site, slot) for site, slot in cells.tolist()]
    np.testing.assert_allclose(kept, plain[plain < np.inf], atol=1e-9)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("longest", [16, 1024])
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_tables_kept_through_swaps_price_as_find_out_does(shape, longest, whole, monkeypatch):
    monkeypatch.setattr(ledgers, "LONGEST_LIST", longest)
    problem, rng = rectangular(*shape, whole=whole), Stream(1)
    ledger = problem.ledger(problem.random_solution(rng))
    for _ in range(20):
        closed = np.flatnonzero(~problem.members(ledger.medians))
        swap(ledger.tables, int(closed[rng.below(len(closed))]), rng.below(problem.p))
        assert_tables_match_the_plain_pricing(problem, ledger)


@pytest.mark.parametrize("swaps", [0, 2, 40])
def test_a_ledger_moves_to_a_near_or_a_far_solution(swaps):
    problem, rng = rectangular(20, 60, 30), Stream(2)
    target = problem.random_solution(rng)
    ledger = problem.ledger(target)
    problem.neighbourhoods[0].shake(target, rng, swaps)
    ledger.move_to(target[::-1].copy())
    assert set(ledger.medians) == set(target)
    assert_tables_match_the_plain_pricing(problem, ledger)


def test_a_path_takes_the_best_link_at_each_step_and_reaches_the_guide():
    problem, rng = rectangular(30, 25, 9), Stream(3)
    ledger, guide = problem.ledger(problem.random_solution(rng)), problem.random_solution(rng)
    before = ledger.medians.copy()
    for opened, closed in ledger.path_to(guide):
        cheapest = problem.links(before, problem.evaluate(before), guide).costs.min()
        assert ledger.cost == pytest.approx(cheapest)
        assert set(before) ^ set(ledger.medians) == {opened, closed}
        before = ledger.medians.copy()
    assert set(ledger.medians) == set(guide)
