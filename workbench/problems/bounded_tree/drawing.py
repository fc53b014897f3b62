"""The picture of a tree: its centre, the depth of each vertex and a longest path."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, Solution
from workbench.core.panels import Graph, Role
from workbench.problems.bounded_tree.shape import shape_of


def longest_path(parent: Solution) -> list[int]:
    """The vertices of a longest path, in order."""
    neighbours: list[set[int]] = [set() for _ in parent]
    for vertex, above in enumerate(parent.tolist()):
        neighbours[vertex].add(above)
        neighbours[above].add(vertex)
    end = 0
    for _ in range(2):  # The vertex farthest from any other is an end of a longest path.
        came_from, queue = {end: end}, [end]
        for vertex in queue:
            for other in sorted(neighbours[vertex] - came_from.keys()):
                came_from[other] = vertex
                queue.append(other)
        end = queue[-1]
    path = [end]
    while came_from[path[-1]] != path[-1]:
        path.append(came_from[path[-1]])
    return path


def _layers(parent: Solution) -> Floats:
    """A row for each depth, with every vertex above the middle of its leaves."""
    shape = shape_of(parent)
    leaves = (shape.height == 0).astype(np.float64)
    for vertex in shape.order[::-1]:
        if shape.depth[vertex]:
            leaves[parent[vertex]] += leaves[vertex]
    left, used, used_by_centres = np.zeros(len(parent)), np.zeros(len(parent)), 0.0
    for vertex in shape.order:
        if shape.depth[vertex]:
            left[vertex] = left[parent[vertex]] + used[parent[vertex]]
            used[parent[vertex]] += leaves[vertex]
        else:
            left[vertex] = used_by_centres
            used_by_centres += leaves[vertex]
    return np.column_stack([left + leaves / 2, -shape.depth])


def tree_picture(
    parent: Solution,
    edges: Ints,
    artificial: Bools,
    points: Floats | None,
    labels: Sequence[str],
    bound: int,
    roles: Sequence[Role],
    legend: Mapping[Role, str],
) -> Graph:
    """The tree on its map, or in rows by depth. Edges that `roles` picks out keep that colour."""
    depth, path = shape_of(parent).depth, longest_path(parent)
    key: dict[Role, str] = dict(legend)
    edge_roles: list[Role] = list(roles) or ["current"] * len(edges)
    node_roles: list[Role] = ["plain"] * len(parent)
    title = "The tree, in rows by depth" if points is None else "The tree, deeper vertices smaller"

    def mark(role: Role, meaning: str, chosen: Bools) -> None:
        if role not in legend:
            for edge in np.flatnonzero(chosen):
                if edge_roles[edge] == "current" or role == "tabu" and edge_roles[edge] != "faint":
                    edge_roles[edge], key[role] = role, meaning

    if "faint" not in roles:  # A tree that is still being built has no longest path yet.
        title += f": diameter {len(path) - 1}, at most {bound}"
        if legend.get("current", "kept") == "kept":
            mark("guide", "a longest path", np.isin(edges[:, 0], path) & np.isin(edges[:, 1], path))
    mark("tabu", "not in the graph", artificial)
    if "best" not in legend:
        key["best"] = "centre"
        node_roles = ["plain" if level else "best" for level in depth]
    return Graph(
        title,
        _layers(parent) if points is None else points,
        edges,
        edge_roles=edge_roles,
        node_roles=node_roles,
        node_sizes=0.7 + 1.3 * (1 - depth / max(1, depth.max())) ** 1.5,
        labels=labels,
        notes=[f"depth {level}" for level in depth],
        diagram=points is None,
        legend=key,
    )
