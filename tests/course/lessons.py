"""The course's notebooks, and what a kernel does with one after it has run to its end."""

import ast
import re
from pathlib import Path

import nbformat

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def solution_code(cell):
    (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
    return code


class Lesson:
    """A notebook that has been run. Its variables are attributes."""

    def __init__(self, path, namespace):
        self.cells = nbformat.read(path, 4).cells
        self.namespace = namespace
        self.values = list(namespace["Out"].values())

    def __getattr__(self, name):
        return self.namespace[name]

    def shown(self, kind):
        """The cells' values of that type, in order."""
        return [value for value in self.values if type(value).__name__ == kind]

    def watched(self, number, last):
        """The steps of a player, up to `last` or the end of its run."""
        player = self.shown("Player")[number]
        return [player.seek(step) for step in range(player.seek(last).iteration + 1)]

    def says(self, *phrases):
        text = "\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        for phrase in phrases:
            assert phrase in text, f"The run gives {phrase!r}, which the text does not say."

    def check_exercises(self):
        """Each is unanswered as it stands, right with its solution, and wrong with nonsense."""
        pairs = [pair for pair in zip(self.cells, self.cells[1:]) if tagged(pair[0], "exercise")]
        assert [each.status for each in self.shown("Verdict")] == ["unanswered"] * len(pairs)
        for exercise, solution in pairs:
            call = ast.parse(exercise.source).body[-1].value
            check, answer = ast.unparse(call), call.args[0].id
            scope = dict(self.namespace)
            exec(solution_code(solution), scope)
            verdict = eval(check, scope)
            assert verdict, f"{answer}: {verdict}"
            scope[answer] = (lambda *_: -1) if callable(scope[answer]) else -1
            verdict = eval(check, scope)
            assert verdict.status == "wrong" and "Hint: " in verdict.remark, f"{answer}: {verdict}"
