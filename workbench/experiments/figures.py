"""Figures for a paper. They are drawn without pyplot, so they need no display and never pile up."""

import io
import math
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from workbench.core.arrays import Floats

WIDTH = 6.5  # inches: the text width of a page
# Okabe and Ito's colours, each with its own dashes so that a figure survives greyscale.
PALETTE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"
DASHES = "-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2))
Styles = Mapping[str, dict[str, Any]]


class PaperFigure(Figure):
    """A figure that shows itself in a notebook and embeds fonts as publishers ask."""

    @staticmethod
    def embedded_fonts() -> AbstractContextManager[None]:
        return matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42})

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with self.embedded_fonts():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def literal(name: object) -> str:
    """A name that matplotlib will not read as a formula."""
    return str(name).replace("$", r"\$")


def styles(algorithms: Sequence[str]) -> Styles:
    """The colour and dashes of each algorithm, as arguments for `plot`."""
    return {
        name: {"color": colour, "linestyle": dashes}
        for name, colour, dashes in zip(algorithms, cycle(PALETTE), cycle(DASHES))
    }


def new_figure(title: str, panels: int = 1, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    """A figure of page width with up to three panels a row; `height` is that of a row."""
    columns = 2 if panels == 4 else min(panels, 3)
    rows = math.ceil(panels / columns)
    figure = PaperFigure(figsize=(WIDTH, height * rows + 0.5), layout="constrained")
    figure.suptitle(literal(title), fontsize=11, wrap=True)
    panes = [figure.add_subplot(rows, columns, place + 1) for place in range(panels)]
    for axes in panes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e6e6e6", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=8)
        axes.xaxis.label.set_fontsize(9)
        axes.yaxis.label.set_fontsize(9)
    return figure, panes


def add_legend(figure: Figure, looks: Styles) -> None:
    """One legend under all the panels."""
    names = [literal(name) for name in looks]
    widths = sorted((len(name) + 8 for name in names), reverse=True)
    columns = max(1, int(np.sum(np.cumsum(widths) <= 88)))  # characters across the page
    lines = [Line2D([], [], **look) for look in looks.values()]
    legend = figure.legend(
        lines,
        ["x"] * len(names),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=9,
    )
    for text, name in zip(legend.get_texts(), names):
        text.set_text(name)  # Passed to `legend`, a name that starts with "_" may be dropped.


def convergence(
    bands: Mapping[str, Mapping[str, tuple[Floats, Floats]]],
    references: Mapping[str, float],
    looks: Styles,
    x_label: str,
    y_label: str,
) -> Figure:
    """For each instance and algorithm, a grid and the quartiles of the best cost along it."""
    title = f"Best {y_label} so far: median and middle half of the runs"
    figure, panes = new_figure(title, len(bands), 3.2 if len(bands) == 1 else 2.3)
    for axes, (instance, curves) in zip(panes, bands.items()):
        for name, (grid, (low, median, high)) in curves.items():
            axes.step(grid, median, where="post", linewidth=1.4, **looks[name])
            colour = looks[name]["color"]
            axes.fill_between(grid, low, high, step="post", color=colour, alpha=0.18, linewidth=0)
        if math.isfinite(references[instance]):
            axes.axhline(references[instance], color="#858585", linewidth=0.8)
        _zoom_past_the_start(axes, [quartiles for _, quartiles in curves.values()])
        axes.set(xlabel=x_label, ylabel=y_label if _leads_its_row(axes) else "")
        axes.locator_params(axis="y", nbins=5)
        axes.set_title(literal(instance), fontsize=9)
        logarithmic_x(axes)
    known = any(math.isfinite(references[instance]) for instance in bands)
    add_legend(figure, {**looks, "best known": {"color": "#858585", "lw": 0.8}} if known else looks)
    return figure


def _leads_its_row(axes: Axes) -> bool:
    place = axes.get_subplotspec()
    return place is None or place.is_first_col()


def _zoom_past_the_start(axes: Axes, bands: list[Floats]) -> None:
    """A random start is so far off that it would flatten the part that tells algorithms apart."""
    late = np.concatenate(
        [band[:, 2 * band.shape[1] // 3 :].ravel() for band in bands] or [np.empty(0)]
    )
    late = late[np.isfinite(late)]
    if len(late) and (spread := np.ptp(late)) > 0:
        low, high = (
            max(axes.dataLim.y0, late.min() - spread),
            min(axes.dataLim.y1, late.max() + spread),
        )
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))


def logarithmic_x(axes: Axes) -> None:
    """A logarithmic axis with plain numbers, labelled even when it spans less than a decade."""
    if not axes.dataLim.x1 > 0:
        return
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    if high / low < 4:
        axes.set_xscale("linear")
        return
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if high / low < 30 else (1,), numticks=5)
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_locator(NullLocator())


def box_plot(
    panels: Mapping[str, Mapping[str, Floats]], looks: Styles, title: str, label: str
) -> Figure:
    """For each panel, a box of each algorithm's values."""
    figure, panes = new_figure(title, len(panels), 0.9 + 0.32 * len(looks))
    for axes, (heading, samples) in zip(panes, panels.items()):
        boxes = axes.boxplot(
            [samples.get(name, []) for name in looks],
            orientation="horizontal",
            widths=0.6,
            patch_artist=True,
            medianprops={"color": "black"},
            flierprops={"markersize": 3, "markeredgewidth": 0.6},
        )["boxes"]
        for box, look in zip(boxes, looks.values()):
            box.set(facecolor=(look["color"], 0.55), edgecolor=look["color"])
        first = _leads_its_row(axes)
        axes.set_yticks(range(1, len(looks) + 1), [literal(n) if first else "" for n in looks])
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.locator_params(axis="x", nbins=8 if len(panels) == 1 else 3)
        medians = [np.median(sample) for sample in samples.values() if len(sample)]
        if len(panels) == 1 and medians and max(medians) > 20 * max(min(map(abs, medians)), 1):
            # One far-off algorithm would squeeze the others' boxes to lines.
            axes.set_xscale("symlog", linthresh=1, linscale=0.5)
            axes.set_xlim(left=min(axes.dataLim.x0 * 1.2, 0) - 0.1)
            axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlabel(literal(label))
        axes.set_title(literal(heading), fontsize=9)
    return figure


def distributions(
    samples: Mapping[str, Floats], looks: Styles, end: float, title: str, x_label: str, y_label: str
) -> Figure:
    """The share of each sample at or below x, up to `end`. Infinite values never count."""
    figure, (axes,) = new_figure(title)
    for name, sample in samples.items():
        reached = np.sort(sample[np.isfinite(sample)])
        if len(reached):
            shares = 100 * np.arange(len(reached) + 1) / len(sample)
            x = [reached[0], *reached, max(end, reached[-1])]
            axes.step(x, [*shares, shares[-1]], where="post", linewidth=1.6, **looks[name])
    axes.set(xlabel=x_label, ylabel=y_label, ylim=(-2, 102))
    logarithmic_x(axes)
    never = [name for name, sample in samples.items() if not np.isfinite(sample).any()]
    add_legend(figure, {f"{n} (never)" if n in never else n: look for n, look in looks.items()})
    return figure


def critical_difference(ranks: pd.Series, p: pd.DataFrame, alpha: float, looks: Styles) -> Figure:
    """Mean ranks on an axis, with a bar over each group that the tests do not tell apart."""
    from scikit_posthocs import critical_difference_diagram

    title = f"Mean rank (1 is best); bars join algorithms that do not differ at level {alpha:g}"
    figure, (axes,) = new_figure(title, height=0.7 + 0.22 * len(ranks))
    axes.grid(False)
    axes.spines.top.set_visible(True)
    critical_difference_diagram(
        ranks.rename(literal),
        p.rename(index=literal, columns=literal),
        alpha=alpha,
        ax=axes,
        label_fmt_left="{label} ({rank:.2f}) ",
        label_fmt_right=" ({rank:.2f}) {label}",
        label_props={"fontsize": 9},
        crossbar_props={"color": "black", "linewidth": 3, "marker": "|"},
        color_palette={literal(name): look["color"] for name, look in looks.items()},
    )
    return figure
