"""The panels made of cells: heat maps and grids of text."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgb, to_rgba

from workbench.core.panels import COLOURS, Facts, Grid, Matrix, Role
from workbench.views.figures.lettering import LETTER_WIDTH, SMALL, literal, name_ticks, room

SMALLEST_TEXT = 5


def draw_matrix(axes: Axes, panel: Matrix) -> None:
    values = np.ma.masked_invalid(np.asarray(panel.values, float))
    if not values.count():
        values = np.ma.masked_all(np.maximum(values.shape, 1))
    known = values.compressed() if values.count() else np.zeros(1)
    low = known.min() if panel.low is None else panel.low
    high = known.max() if panel.high is None else panel.high
    colour = np.array(to_rgb(COLOURS[panel.role]))
    shades = LinearSegmentedColormap.from_list("", [0.95 + 0.05 * colour, colour])
    high = high if high > low else low + 1
    image = axes.imshow(values, shades, vmin=low, vmax=high, aspect="auto", interpolation="none")
    scale = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    scale.set_label(literal(panel.value_label), size=SMALL)
    scale.ax.tick_params(labelsize=SMALL)
    scale.ax.locator_params("y", nbins=4, integer=not np.any(known % 1))
    scale.outline.set_visible(False)
    (rows, columns), (width, height) = values.shape, room(axes)
    width *= 0.8
    name_ticks(axes.xaxis, list(panel.column_labels) or range(columns), width)
    name_ticks(axes.yaxis, list(panel.row_labels) or range(rows), height)
    _outline(axes, panel.marks)
    if width / columns > 2.6 * SMALL and height / rows > 1.4 * SMALL:
        for row, column in np.argwhere(values.filled(0)):
            value = values[row, column]
            text = f"{value:.0f}" if abs(value) >= 100 else f"{value:.2g}"
            axes.text(column, row, text, ha="center", va="center", size=SMALL - 1)


def draw_grid(axes: Axes, panel: Grid) -> None:
    rows, columns = max(1, len(panel.cells)), max([1, *map(len, panel.cells)])
    cells = [(r, c, text) for r, row in enumerate(panel.cells) for c, text in enumerate(row)]
    colours = []
    for row, column, _ in cells:
        tinted = row < len(panel.roles) and column < len(panel.roles[row])
        role = panel.roles[row][column] if tinted else "faint"
        colours.append(to_rgba(COLOURS[role], 0.1 if role == "faint" else 0.45))
    width, height = room(axes)
    slots = max(rows, height / (3.5 * SMALL))
    boxes = [_cell(row, column) for row, column, _ in cells]
    gap = min(1, width / columns / 10)
    axes.add_collection(PolyCollection(boxes, fc=colours, ec="white", linewidths=gap))
    longest = max([1, *(len(str(text)) for _, _, text in cells)])
    size = min(SMALL + 1, width / columns / (LETTER_WIDTH * longest + 0.3), 0.8 * height / slots)
    for row, column, text in cells if size >= SMALLEST_TEXT else ():
        axes.text(column, row, literal(text), ha="center", va="center", size=size)
    axes.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, rows - 0.5 - slots))
    if slots > rows:
        axes.set_ylim(rows - 0.5, -0.5)
        axes.set_box_aspect(height * rows / slots / width)
        axes.set_anchor("N")
    name_ticks(axes.xaxis, panel.column_labels, width)
    name_ticks(axes.yaxis, panel.row_labels, height)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    _outline(axes, panel.marks)


def draw_facts(axes: Axes, panel: Facts) -> None:
    text = "\n".join(f"{name}: {value}" for name, value in panel.values.items())
    axes.text(0.5, 0.5, literal(text), ha="center", va="center", transform=axes.transAxes)
    axes.set_axis_off()


def _cell(row: int, column: int) -> np.ndarray:
    return np.array([(-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5), (0.5, -0.5)]) + (column, row)


def _outline(axes: Axes, marks: Sequence[tuple[int, int, Role]]) -> None:
    boxes = [_cell(row, column) for row, column, _ in marks]
    colours = [COLOURS[role] for _, _, role in marks]
    outlines = PolyCollection(boxes, fc="none", ec=colours, linewidths=1.8, clip_on=False)
    outlines.set_in_layout(False)
    axes.add_collection(outlines, autolim=False)
