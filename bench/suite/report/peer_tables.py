"""A set's summary: each solver's outcomes, and where innerpath loses."""

from __future__ import annotations

from statistics import median

from suite.comparison import Row
from suite.report.markdown import figure, table
from suite.report.ratios import mean_speedup, speedups
from suite.solvers import OURS, SOLVERS

_MOST_NAMED = 12


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def outcomes(rows: list[Row]) -> str:
    lines = []
    for name, solver in SOLVERS.items():
        timings = [row.timings[name] for row in rows if name in row.timings]
        verdicts = [timing.verdict for timing in timings]
        iterations = [timing.iterations for timing in timings if timing.verdict == "passed"]
        if timings:
            counts = (str(verdicts.count(each)) for each in ("passed", "limit", "failed"))
            speed = "" if name == OURS else mean_speedup(speedups(rows, [name]))
            lines.append([solver.title, *counts, f"{median(iterations):g}" if iterations else "", speed])
    return table(
        ["solver", "passed", "stopped", "failed", "median iterations", "innerpath's speed over it"], lines
    )


def times(rows: list[Row]) -> str:
    """For a set of a few problems. A solver that does not take one has an empty cell."""
    solvers = [name for name in SOLVERS if any(name in row.timings for row in rows)]

    def cell(row: Row, solver: str) -> str:
        if not (timing := row.timings.get(solver)):
            return ""
        return (
            f"{figure(1e3 * timing.seconds)} ({timing.iterations})"
            if timing.verdict == "passed"
            else "failed"
        )

    return table(
        ["milliseconds (iterations)", "variables", *(SOLVERS[name].title for name in solvers)],
        ([row.name, f"{row.variables:,}", *(cell(row, name) for name in solvers)] for row in rows),
    )


def losses(rows: list[Row]) -> str:
    lost = sorted((each for each in speedups(rows) if each.ratio < 1), key=lambda each: each.ratio)
    slower = [f"{each.problem.split('/')[-1]} ({each.ratio:.2f})" for each in lost]
    unsolved = [
        row.name.split("/")[-1]
        for row in rows
        if OURS in row.timings and row.timings[OURS].verdict != "passed"
    ]
    sentences = (
        f"innerpath is slower on {len(lost)} of {len(rows)}: {_listed(slower)}." if lost else "",
        f"It does not pass {_listed(unsolved)}." if unsolved else "",
    )
    return " ".join(filter(None, sentences))
