"""Spanning trees checked and priced edge by edge, with no notion of a centre."""

from itertools import combinations
from math import inf


def diameter(size, edges):
    """The most edges between two vertices; inf if some are not connected."""
    neighbours = [[] for _ in range(size)]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    longest = 0
    for source in range(size):
        hops, queue = {source: 0}, [source]
        for vertex in queue:
            for other in neighbours[vertex]:
                if other not in hops:
                    hops[other] = hops[vertex] + 1
                    queue.append(other)
        longest = max(longest, hops[queue[-1]] if len(hops) == size else inf)
    return longest


def cost(problem, solution):
    edges, costs = solution["edges"], problem.costs
    assert len(edges) == problem.size - 1, "a tree has one edge fewer than vertices"
    assert all(0 <= vertex < problem.size for edge in edges for vertex in edge)
    assert all(a != b and costs[a][b] < inf for a, b in edges), "an edge is not in the graph"
    assert diameter(problem.size, edges) <= problem.diameter, "disconnected, or a path is too long"
    return sum(float(costs[a][b]) for a, b in edges)


def optimum(costs, bound):
    """The cost of the best tree by trying every set of edges; inf if there is none."""
    size = len(costs)
    edges = [(a, b) for a, b in combinations(range(size), 2) if costs[a][b] < inf]
    best = inf
    for tree in combinations(edges, size - 1):
        total = sum(costs[a][b] for a, b in tree)
        if total < best and diameter(size, tree) <= bound:
            best = total
    return best
