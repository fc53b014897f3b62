"""Places for items that have distances but no coordinates."""

import numpy as np

from workbench.core.arrays import Floats

LANDMARKS = 200


def layout(distances: Floats) -> Floats:
    """Points whose spacing resembles a square matrix of finite distances.

    Classical scaling of evenly spread landmarks, with the other items placed by their distances
    to those (de Silva and Tenenbaum), so the cost is linear in the number of items.
    """
    count = len(distances)
    marks = np.linspace(0, count - 1, min(count, LANDMARKS)).astype(np.int64)
    squares = ((distances[:, marks] + distances[marks].T) / 2) ** 2
    among = squares[marks]
    centred = among - among.mean(0) - among.mean(1)[:, None] + among.mean()
    spreads, axes = np.linalg.eigh(-centred / 2)
    if count < 3 or spreads[-2] <= 1e-6 * spreads[-1] or spreads[-1] <= 0:
        # Items on a line would hide each other's edges.
        angles = 2 * np.pi * np.arange(count) / count
        return np.column_stack([np.cos(angles), np.sin(angles)])
    return (among.mean(0) - squares) @ (axes[:, [-1, -2]] / np.sqrt(spreads[[-1, -2]])) / 2
