"""One panel of every kind, with awkward labels and values."""

import numpy as np

from workbench.core.panels import Bars, Curve, Gantt, Graph, Grid, Level, Matrix, Series, Span

AWKWARD = ["$5 or $\\x{", "</script><b>", "_São Paulo"]
PANELS = [
    Graph(
        "A route",
        [(0, 0), (1, 0), (1, 1)],
        [(0, 1), (1, 2)],
        edge_roles=["current", "changed"],
        labels=AWKWARD,
        notes=["first", "second", "third"],
        directed=True,
        legend={"changed": "new", "tabu": "absent"},
    ),
    Series(
        "Curves",
        [
            Curve([0, 1, 2], [3, np.inf, 1], AWKWARD[0]),
            Curve([0, 1, 2], [3, 2, 2], "spread", "other", "band", [1, 1, 0]),
            Curve([1], [2], "chosen", "changed", "rings"),
            Curve([], [], "nothing", "tabu", "dots"),
        ],
        [Level(2.5, "threshold")],
        x_reversed=True,
    ),
    Bars("Bars", [-1, 2.5, np.nan], AWKWARD, ["tabu", "best", "plain"], horizontal=True),
    Matrix("Heat", [[1, np.nan, 3]] * 3, "heat", "tabu", AWKWARD, AWKWARD, [(0, 2, "changed")]),
    Gantt(
        "Schedule",
        AWKWARD[:2],
        [Span(0, 0, 4, label="a"), Span(0, 2, np.inf, "plain", "window"), Span(1, 4, 5, "tabu")],
        [Level(5, "makespan", "tabu")],
    ),
    Grid("Table", [AWKWARD, ["x"]], [["current"] * 3, ["other"]], marks=[(1, 0, "changed")]),
]
EMPTY = [
    Graph("A route", np.empty((0, 2)), []),
    Series("Curves", []),
    Bars("Bars", []),
    Bars("Bars", [], horizontal=True),
    Matrix("Heat", np.full((2, 2), np.nan)),
    Gantt("Schedule", [], []),
    Grid("Table", []),
]
