"""Sequencing jobs on one machine so that each ends within its due window."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from workbench.core.arrays import Floats, Solution
from workbench.core.costs import plain, written
from workbench.core.errors import InputError
from workbench.core.panels import Gantt, Panel, Role, Span
from workbench.core.parameters import Parameter
from workbench.problems import checks
from workbench.problems.neighbourhood import Neighbourhood
from workbench.problems.permutations.problem import Permutations
from workbench.problems.single_machine.moves import SEQUENCE_MOVES, append_urgent_job
from workbench.problems.single_machine.timing import (
    COMMON_DUE_DATE,
    GENERAL,
    TARDINESS,
    Jobs,
    sequence_cost,
    start_times,
)

PUNCTUALITY: Mapping[Role, str] = {"other": "early", "current": "on time", "tabu": "late"}


class SingleMachine(Permutations):
    """Jobs cost `earliness_cost` a unit before their window and `tardiness_cost` a unit after it.

    The machine may stand idle, and a sequence is timed optimally. `setup[a][b]` separates job a
    from a following job b, and `initial_setup[b]` comes before a first job b. A single number
    stands for the same value for every job.
    """

    kind = "single-machine"
    element = "job"
    tabu_axes = "job", "may not be followed again by"
    _append = staticmethod(append_urgent_job)

    data: Jobs

    def __init__(
        self,
        processing: Any,
        window_start: Any,
        window_end: Any,
        earliness_cost: Any,
        tardiness_cost: Any,
        setup: Any = None,
        *,
        initial_setup: Any = None,
        labels: Iterable[Any] | None = None,
        name: str = "",
    ) -> None:
        times = checks.numbers(processing, "processing", (None,))
        self.size = n = len(times)
        self.labels = checks.labels_for(n, labels, processing)
        self.name = name or f"single-machine-{n}"

        def column(values: Any, title: str, low: float | None = 0.0) -> Floats:
            return checks.numbers(
                [values] * n if np.isscalar(values) else values, title, (n,), low=low
            )

        starts = column(window_start, "window_start", None)
        ends = column(window_end, "window_end", None)
        if (starts > ends).any():
            job = int(np.argmax(starts > ends))
            raise InputError(
                f"The window of job {self.labels[job]} starts at {starts[job]:g}, "
                f"after its end at {ends[job]:g}."
            )
        early, late = (
            column(earliness_cost, "earliness_cost"),
            column(tardiness_cost, "tardiness_cost"),
        )
        setups = np.zeros((0, 0))
        if setup is not None or initial_setup is not None:
            setups = np.zeros((n + 1, n))
            if setup is not None:
                setup = checks.aligned(setup, self.labels)
                setups[:n] = checks.numbers(setup, "setup", (n, n), ignore_diagonal=True)
            if initial_setup is not None:
                setups[n] = column(initial_setup, "initial_setup")
        if not setups.any():
            setups = np.zeros((0, 0))

        case = GENERAL
        if not ((early > 0) & (starts > times)).any():
            case = TARDINESS
        elif not setups.size and starts.min() == ends.max():
            case = COMMON_DUE_DATE
        self.data = Jobs(np.column_stack([times, starts, ends, early, late]), setups, case)

    @classmethod
    def random(
        cls,
        size: int,
        seed: int | None = 0,
        *,
        tardiness_factor: float = 0.25,
        due_range: float = 1.0,
    ) -> Self:
        """Jobs with due windows and symmetric setups, like the instances of Gomes Jr. et al.

        With P the total processing time, windows are centred within P * (1 - tardiness_factor
        -/+ due_range / 2) and are up to 2P / size wide.
        """
        n = checks.whole(size, "size", 1, 10_000)
        factor = Parameter("tardiness_factor", 0.0, "", 0, 1).checked(tardiness_factor)
        spread = Parameter("due_range", 0.0, "", 0, 10).checked(due_range)
        source = checks.generator(seed)
        processing = source.integers(1, 101, n)
        total = processing.sum()
        centres = total * (1 - factor + spread * source.uniform(-0.5, 0.5, n))
        reach = source.uniform(0, total / n, n)
        tardiness = source.integers(20, 101, n)
        setup = np.triu(source.integers(0, 50, (n, n)), 1)
        return cls(
            processing,
            (centres - reach).round(),
            (centres + reach).round(),
            source.integers(0, tardiness),
            tardiness,
            setup + setup.T,
            name=f"windows-{n}-seed{seed}",
        )

    def evaluate(self, solution: Solution) -> float:
        return sequence_cost(self.data, solution)

    def starts(self, solution: Any) -> Floats:
        """The optimal start times of a sequence's jobs, in sequence order."""
        return start_times(self.data, self.checked(solution))

    @cached_property
    def neighbourhoods(self) -> tuple[Neighbourhood, ...]:
        effort = self.size * (2 if self.data.case == GENERAL else 0.5)
        return tuple(Neighbourhood(kind, self.data, self.labels, effort) for kind in SEQUENCE_MOVES)

    def to_dict(self, solution: Solution) -> dict[str, Any]:
        starts = [plain(start) for start in self.starts(solution)]
        return {"sequence": solution.tolist(), "starts": starts}

    def to_rows(self, solution: Solution) -> list[dict[str, Any]]:
        rows = super().to_rows(solution)
        for row, job, start in zip(rows, solution, self.starts(solution)):
            processing, opens, closes, early_cost, late_cost = self.data.table[job]
            end = start + processing
            early, late = max(0, opens - end), max(0, end - closes)
            values = start, end, early, late, early * early_cost + late * late_cost
            row.update(zip(("start", "end", "earliness", "tardiness", "cost"), map(plain, values)))
        return rows

    def picture(
        self,
        solution: Solution,
        roles: Sequence[Role] = (),
        legend: Mapping[Role, str] | None = None,
    ) -> Panel:
        spans = []
        for position, (job, row) in enumerate(zip(solution, self.to_rows(solution))):
            opens, closes = self.data.table[job, 1:3]
            punctual: Role = (
                "tabu" if row["tardiness"] else "other" if row["earliness"] else "current"
            )
            note = f"job {row['job']}, {PUNCTUALITY[punctual]}, costs {written(row['cost'])}"
            spans.append(
                Span(position, max(opens, 0), max(closes, 0), "plain", "window", "", "window")
            )
            if self.data.setup.size:
                setup = self.data.setup[solution[position - 1] if position else -1, job]
                spans.append(Span(position, row["start"] - setup, row["start"], "plain", "setup"))
            role = roles[position] if roles else punctual
            spans.append(Span(position, row["start"], row["end"], role, "job", "", note))
        return Gantt(
            "The schedule: each job should end inside its window",
            [self.labels[job] for job in solution],
            spans,
            legend=(legend or {}) if roles else PUNCTUALITY,
            x_label="time",
            y_label="job",
        )
