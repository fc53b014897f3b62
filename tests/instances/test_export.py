import csv
import json
import os

import pytest

import workbench as wb
from workbench.core.result import Result
from workbench.core.stream import Stream
from workbench.instances.readers.tsplib import read_tour


def result_for(problem):
    solution = problem.random_solution(Stream(1))
    cost = problem.cost(solution)
    return Result(problem, "drawn", {}, 1, cost, solution, 0.0, 0.0, 1, "finished", [])


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "name", ["own-capitals", "own-jobs", "own-machines", "four-sites", "own-edges", "teams-6"]
)
def test_csv_and_json_carry_the_labels_and_the_solution(tmp_path, name):
    problem = wb.load(name)
    result = result_for(problem)
    rows = rows_of(wb.export(result, tmp_path / "out.CSV"))
    assert {cell for row in rows for cell in row.values()} >= set(problem.labels)
    stored = json.loads(wb.export(result, tmp_path / "out.json").read_bytes())
    assert problem.cost(stored) == result.cost
    assert [{key: str(cell) for key, cell in row.items()} for row in stored["rows"]] == rows


def test_a_tour_reads_back(tmp_path):
    result = result_for(wb.load("roads-15"))
    assert read_tour(wb.export(result, tmp_path / "best.tour")) == result.to_dict()["solution"]


def test_labels_that_look_like_formulas_stay_text(tmp_path):
    problem = wb.TSP.from_points([[k, 0] for k in range(4)], labels=["=1+1", "@x", "-5", 'a,"b'])
    rows = rows_of(wb.export(result_for(problem), tmp_path / "out.csv"))
    assert {row["city"] for row in rows} == {"'=1+1", "'@x", "-5", 'a,"b'}


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(wb.WorkbenchError, match="out.csv: No space"):
        wb.export(result_for(wb.load("four-cities")), path)
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["out.csv"])


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.xyz", "must end in"), ("a.tour", "for the TSP"), ("no/a.csv", "no folder")],
)
def test_an_unfit_path_is_refused(tmp_path, name, message):
    with pytest.raises(wb.InputError, match=message):
        wb.export(result_for(wb.load("four-jobs")), tmp_path / name)
