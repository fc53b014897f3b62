from itertools import combinations


def cost(problem, solution):
    medians = solution["medians"]
    assert len(medians) == len(set(medians)) == problem.p
    assert all(type(site) is int and 0 <= site < problem.distances.shape[1] for site in medians)
    return sum(
        demand * min(row)
        for demand, row in zip(problem.demand.tolist(), problem.distances[:, medians].tolist())
    )


def optimum(problem):
    choices = combinations(range(problem.size), problem.p)
    return min(cost(problem, {"medians": list(medians)}) for medians in choices)
