"""The picture of a solution about which nothing else is known."""

import math
from collections.abc import Mapping, Sequence

from workbench.core.panels import Grid, Role


def tiles(
    title: str, texts: Sequence[str], roles: Sequence[Role], legend: Mapping[Role, str] | None
) -> Grid:
    """Tinted texts, wrapped into rows."""
    width = max(5, math.ceil(math.sqrt(len(texts))))
    rows = [slice(first, first + width) for first in range(0, len(texts), width)]
    return Grid(
        title, [texts[row] for row in rows], [roles[row] for row in rows], legend=legend or {}
    )
