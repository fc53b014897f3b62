"""Tells a file's format from its content."""

import re

from workbench.instances.notation import looks_numeric
from workbench.instances.options import Options
from workbench.instances.source import Source

SIGNATURES = {
    "robinx": r"^\s*<[?!a-z]",
    "tsplib": r"^[ \t\"]*(dimension[\s;,\"]*[:=\d]|(node_coord|edge_weight|tour)_|type\s*:\s*a?tsp)",
    "wtsds": r"^[ \t\"]*(problem\W+(size|instance)\s*:|begin\W+problem\W+specification)",
}


def recognised(source: Source, options: Options) -> str:
    """The name of the format. A damaged file goes to the reader that can best say what is wrong."""
    for name, signature in SIGNATURES.items():
        if re.search(signature, source.text[:20_000], re.IGNORECASE | re.MULTILINE):
            return name
    return _by_shape(source, options) or "matrix"


def _by_shape(source: Source, options: Options) -> str | None:
    """The benchmark format whose first lines hold as many numbers as these do."""
    body = source.body
    match [len(row.cells) for row in body[:3]]:
        case [1, 6, *_]:
            return "windows"
        case [1, 1, 3] | [1, 3, *_]:
            return "sch"
        case [1, 1, 2] | [1, 2, 2]:
            return "estein"
        case [3, 1, *_] if body[0].cells[0] != "0":
            return "upmsp"
        case [3, 3, *_] if all(map(str.isdecimal, body[0].cells)):
            return _counted_edges(source)
        case [width, *_] if options.jobs or (width > 3 and len(body) > 2 * width):
            if options.index or options.jobs or (options.problem != "p-median" and len(body) > 99):
                return "wt" if all(map(looks_numeric, body[0].cells)) else None
    return None


def _counted_edges(source: Source) -> str | None:
    """ "pmed" or "graph", if the first line is a header `n m k`, by how the nodes are numbered."""
    (_, header), *edges = source.body
    nodes, count = float(header[0]), float(header[1])
    ends = [float(cell) for _, cells in edges for cell in cells[:2] if cell.isdecimal()]
    if nodes < 2 or not ends or (count != len(edges) and (max(ends) > nodes or count < nodes - 1)):
        return None
    return "graph" if ends.count(0) > ends.count(nodes) else "pmed"
