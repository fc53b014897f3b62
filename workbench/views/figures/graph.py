"""Points joined by edges."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from workbench.core.panels import COLOURS, Graph, Role
from workbench.views.figures.lettering import LETTER_WIDTH, SMALL, literal, room

MOST_LABELS = 60
# Later roles are drawn over earlier ones, with lines of these relative widths.
WEIGHTS: dict[Role, float] = {"faint": 0.8, "plain": 0.7, "other": 1, "guide": 1, "current": 1}
WEIGHTS |= {"best": 1.1, "tabu": 1.3, "changed": 1.7}


def draw_graph(axes: Axes, panel: Graph) -> None:
    points = np.asarray(panel.points, float).reshape(-1, 2)
    edges = np.asarray(panel.edges, int).reshape(-1, 2)
    scale = float(np.clip(8 / np.sqrt(max(1, len(points))), 0.3, 1))
    edge_roles = np.array(list(panel.edge_roles) or ["current"] * len(edges))
    node_roles = np.array(list(panel.node_roles) or ["plain"] * len(points))
    sizes = np.ones(len(points)) if panel.node_sizes is None else np.asarray(panel.node_sizes)
    for role, weight in WEIGHTS.items():
        lines, nodes, colour = points[edges[edge_roles == role]], node_roles == role, COLOURS[role]
        if len(lines):
            width = 1.8 * weight * max(scale, 0.5)
            axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=width))
        if len(lines) and panel.directed:
            _add_arrows(axes, lines, colour, scale)
        if nodes.any():
            area = (5.5 * scale * sizes[nodes]) ** 2
            axes.scatter(*points[nodes].T, s=area, color=colour, linewidths=0, zorder=3)
    axes.margins(0.06)
    if not panel.diagram:
        axes.set_aspect("equal", adjustable="datalim")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    if 0 < len(panel.labels) <= MOST_LABELS:
        _add_labels(axes, panel, points, sizes * scale)


def _add_arrows(axes: Axes, lines: np.ndarray, colour: str, scale: float) -> None:
    head = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 13 * scale, "lw": 0}
    for tail, tip in lines[:300]:
        axes.annotate("", 0.4 * tail + 0.6 * tip, tail, arrowprops=head)


def _add_labels(axes: Axes, panel: Graph, points: np.ndarray, sizes: np.ndarray) -> None:
    """Name each point, unless its name would cover one already written."""
    stretch = np.array(room(axes)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    places = points * (stretch if panel.diagram else stretch.min())
    taken: list[tuple[float, float, float]] = []
    for label, point, (x, y), size in zip(panel.labels, points, places, sizes):
        half = len(str(label)) * LETTER_WIDTH * SMALL / 2
        if all(abs(x - u) > half + other or abs(y - v) > SMALL for u, v, other in taken):
            taken.append((x, y, half))
            above = (0, 2 + 3 * size)
            axes.annotate(
                literal(label), point, above, textcoords="offset points", ha="center", size=SMALL
            )
