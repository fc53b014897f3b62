"""Tuning: the wait from a slider's move to its finished picture

Measured in a real JupyterLab, in Chromium, in a window of 1366 × 768.
"""

import tempfile
from statistics import median

import pandas as pd

from benchmarks.harness import Table, Target
from tests.browser.lab import chromium, jupyter_lab

# An instance, an algorithm, a parameter with a linear slider, and values other than its default.
CASES = [
    ("TSP.random(50, seed=1)", "tabu", "tenure", range(31, 100, 7)),
    ("TSP.random(50, seed=1)", "genetic", "population", range(15, 200, 19)),
    ("SingleMachine.random(30, seed=1)", "roll-and-improve", "omega", range(12, 50, 4)),
    ("PMedian.random(100, seed=1)", "vns", "depth", range(6, 16)),
]

MOVE = """async (slider, [value, label]) => {
  const tuner = slider.closest(".wb-tuner");
  const started = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  while (!tuner.querySelector(`[data-drawn="${label}"]`) && performance.now() - started < 60000) {
    await new Promise(requestAnimationFrame);
  }
  await new Promise(requestAnimationFrame);
  return (performance.now() - started) / 1000;
}"""


def run(quick: bool) -> list[Table | Target]:
    rows = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, jupyter_lab(folder) as lab:
        notebook = lab.open(browser, ["import workbench as wb"])
        notebook.run(0)
        for instance, algorithm, name, values in CASES[: 1 if quick else None]:
            output = notebook.run(0, f"wb.tune(wb.{instance}, {algorithm!r})")
            output.locator('[data-drawn="defaults"]').wait_for()
            slider = output.get_by_label(f"{name} slider")
            waits = [
                slider.evaluate(MOVE, [value, f"{name}={value}"])
                for value in values[: 3 if quick else None]
            ]
            row = {"instance": instance, "algorithm": algorithm, "slider": name}
            figures = {"median s": round(median(waits), 2), "slowest s": round(max(waits), 2)}
            rows.append({**row, "moves": len(waits), **figures})
        notebook.close()
    table = pd.DataFrame(rows)
    slowest = table["slowest s"].max()
    method = (
        "From the slider's event to the frame after all five seeds are drawn, with the default "
        "budget. Each move is to a setting not yet run. The defaults are already on screen, so "
        "starting the worker and compiling are not counted."
    )
    return [
        Table("A slider's move", method, table),
        Target(
            "A slider move on a lesson-sized instance redraws within 1 s",
            f"{slowest:.2f} s for the slowest of {table.moves.sum()} moves",
            bool(slowest <= 1),
        ),
    ]
