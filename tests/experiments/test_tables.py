import csv
import io
import shutil
import subprocess

import mistune
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from tests.needs import missing
from workbench.experiments.tables import Table

NAMES = [
    "<script>alert(1)</script>",
    "=1+1",
    "@sum",
    r"\input{absent} 100% a_b & #1 ~^ $",
    "[a](b) *c* | `d`",
    'say "x", y',
    "São João ąþ αΩ 東京 🙂",
    "*",
]


@pytest.fixture
def named():
    values = np.arange(len(NAMES) * 2).reshape(-1, 2) - 3.5
    frame = pd.DataFrame(values, pd.Index(NAMES, name=NAMES[3]), NAMES[:2])
    return Table(frame, NAMES[0] + NAMES[3], lowest=NAMES[:2])


@pytest.mark.parametrize("form", ["html", "markdown"])
def test_names_stay_text_on_a_page(named, form):
    page = named.to_html() if form == "html" else mistune.html(named.to_markdown())
    soup = BeautifulSoup(page, "html.parser")
    assert [row.td.text for row in soup.tbody.find_all("tr")] == NAMES
    assert not soup.find_all(["script", "a", "em", "code"])
    assert len(soup.find_all(["b", "strong"])) == len(NAMES)


def test_csv_disarms_formulas_and_keeps_numbers_whole(named):
    header, *rows = csv.reader(io.StringIO(named.to_csv()))
    assert header[2] == "'=1+1" and [row[0] for row in rows[1:3]] == ["'=1+1", "'@sum"]
    assert [row[0].lstrip("'") for row in rows] == NAMES and rows[0][1] == "-3.5"


def test_cells_are_rounded_by_column_and_the_best_is_bold():
    columns = pd.MultiIndex.from_product([["cost", "hits"], ["a", "b"]])
    frame = pd.DataFrame([[1.234, 2.0, 3, 7], [np.nan, -0.001, 5, 5]], ["x", "y"], columns)
    latex = Table(frame, lowest=["cost"], highest=["hits"], digits={"cost": 1}).to_latex()
    assert r"x & \textbf{1.2} & 2.0 & 3 & \textbf{7} \\" in latex
    assert r"y & – & \textbf{0.0} & \textbf{5} & \textbf{5} \\" in latex
    assert r"\cmidrule(lr){2-3} \cmidrule(lr){4-5}" in latex


def test_a_column_of_medians_called_p_is_not_a_p_value():
    assert "| 5 |" in Table(pd.DataFrame({"p": [5, 1]})).to_markdown()
    assert "&lt;0.001" in Table(pd.DataFrame({"p": [1e-9, 0.5]})).to_markdown()


def test_latex_compiles_whatever_the_names_and_the_length(named, tmp_path):
    if not shutil.which("pdflatex"):
        missing("pdflatex is not installed")
    grouped = pd.concat({NAMES[3]: named.frame, "b": named.frame}, axis=1)
    prose = pd.DataFrame({"claim": ["a long sentence " * 9], "evidence": ["more words " * 20]})
    tables = [named, Table(grouped), Table(pd.concat([grouped] * 9), "Long"), Table(prose)]
    for number, table in enumerate(tables):
        table.save(tmp_path / f"table{number}")
    inputs = "".join(rf"\input{{table{number}}}" for number in range(len(tables)))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,longtable}"
        rf"\begin{{document}}{inputs}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
