"""Points joined by edges."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from workbench.core.panels import COLOURS, Graph, Role
from workbench.views.figures.lettering import LETTER_WIDTH, SMALL, literal, room

MOST_LABELS = 60
SIDES = np.array([(0, 1), (1, 0), (0, -1), (-1, 0)])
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
            x, y = points[nodes].T
            axes.scatter(x, y, s=area, color=colour, linewidths=0, zorder=3)
    axes.margins(0.08)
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
    """Name each point on its first side that is free of points and names, if there is one."""
    stretch = np.array(room(axes)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    places = points * (stretch if panel.diagram else stretch.min())
    taken = [(x, y, 3 * size, 3 * size) for (x, y), size in zip(places, sizes)]
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for label, point, place, size in zip(panel.labels, points, places, sizes):
        half = np.array([len(str(label)) * LETTER_WIDTH, 1]) * SMALL / 2
        for offset in SIDES * (half + 3 * size + 1):
            boxes = np.array(taken)
            if (abs(boxes[:, :2] - place - offset) >= boxes[:, 2:] + half).any(axis=1).all():
                taken.append((*(place + offset), *half))
                name = axes.annotate(literal(label), point, offset, textcoords="offset points")
                name.set(ha="center", va="center", size=SMALL, path_effects=halo, in_layout=False)
                break
