"""A small valid file of every format, with the options that it needs."""

import random
from typing import NamedTuple

from workbench.core.bundled import bundled


class Sample(NamedTuple):
    text: str
    options: dict
    table: bool = False


def shipped(path, **options):
    return Sample((bundled("instances") / path).read_text("utf-8"), options, path.endswith(".csv"))


def weighted_tardiness(jobs):
    draw = random.Random(1).randint
    blocks = ([draw(1, high) for _ in range(jobs)] for _ in range(125) for high in (99, 10, 300))
    return "".join(" ".join(map(str, block)) + "\n" for block in blocks)


def robinx(mode="M", most=3):
    lengths = [[0, 7, 6, 9], [7, 0, 1.5, 3], [6, 1.5, 0, 4], [9, 3, 4, 0]]
    distances = [
        f'<distance dist="{lengths[a][b]}" team1="{a}" team2="{b}"/>'
        for a in (2, 0, 3, 1)
        for b in range(4)
    ]
    teams = [f'<team id="{k}" name="{name}"/>' for k, name in enumerate(["Ré", "B", "C", "D"])]
    rule = '<CA3 intp="4" max="{}" min="0" mode1="{}" mode2="GAMES" type="HARD"/>'
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<Instance>", f"<gameMode>{mode}</gameMode>"]
    lines += ["<Distances>", *distances, "</Distances>", "<Teams>", *teams, "</Teams>"]
    lines += ["<Constraints>", rule.format(most, "H"), rule.format(3, "A"), "</Constraints>"]
    return "\n".join([*lines, "</Instance>\n"])


TSPLIB = """NAME: five
TYPE: TSP
DIMENSION: 5
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0.5 0
2 30.25 4e1
3 60 10.5
4 45.5 -20
5 10 -15.75
EOF
"""
WTSDS = """Problem Instance: 1
Problem Size: 2
Begin Problem Specification
Process Times:
10
20
Weights:
0
3
Duedates:
5
25
Setup Times:
-1 0 4
-1 1 7
0 1 2
1 0 9
End Problem Specification
"""
SAMPLES = {
    "tsplib": Sample(TSPLIB, {}),
    "atsp": shipped("generated/roads-15.atsp"),
    "windows": shipped("generated/windows-8.dat"),
    "wt": Sample(weighted_tardiness(5), {"index": 2}),
    "sch": Sample("2\n2\n5 1 2\n6 3 4\n3\n40 1 2\n35 3 4\n25 5 6\n", {"index": 2, "h": 0.29}),
    "wtsds": Sample(WTSDS, {}),
    "upmsp": shipped("generated/machines-10.txt"),
    "pmed": Sample("4 5 2\n1 2 5\n2 3 3.5\n1 4 3\n2 4 7\n2 1 6\n", {}),
    "graph": shipped("generated/tree-15.txt"),
    "estein": Sample(
        "2\n3\n.1 .25\n.5 .75\n.9 .1\n3\n0 0\n.3 .4\n.6 .8\n", {"index": 2, "diameter": 2}
    ),
    "robinx": Sample(robinx(), {}),
    "bare matrix": shipped("generated/teams-6.txt", problem="tournament"),
    "places": shipped("own-data/places.csv", p=2),
    "degrees": shipped("own-data/capitals.csv"),
    "matrix": shipped("own-data/distances.csv"),
    "clients": shipped("own-data/clients.csv", p=2),
    "jobs": shipped("own-data/jobs.csv"),
    "edges": shipped("own-data/edges.csv", diameter=4),
    "machines": shipped("own-data/machines.csv"),
}
