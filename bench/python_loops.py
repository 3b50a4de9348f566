"""Times the update-and-solve loops as a Python program sees them: wall time around each solver's own calls.

    bench/run --parts re-solves && ./dev wheel && build/bench-venv/bin/pip install build/dist/*.whl
    build/bench-venv/bin/python bench/python_loops.py build/bench-results/full/results.jsonl

Each solver takes the tolerance and the variant with which it passed that run's check.
"""

from __future__ import annotations

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import innerpath
import numpy as np
import scipy.sparse as sp

from suite.cones import to_cones
from suite.problem import Array, Problem
from suite.resolves.models import MODELS
from suite.resolves.solvers import osqp_sides, set_up_osqp
from suite.solvers import OURS, conic, quadratic
from suite.solvers.interface import Request

Ticks = list[Callable[[], object]]
REPEATS = 3


def _ticks(step: Callable[[dict[str, Array]], object], changes: list[dict[str, Array]]) -> Ticks:
    return [partial(step, change) for change in changes]


def _has_new_costs(series: list[Problem]) -> bool:
    return not np.array_equal(series[0].c, series[1].c)


def _innerpath(series: list[Problem], request: Request) -> Ticks:
    first, squares = series[0], {}
    for row in np.unique(first.Q.row).tolist():
        own = first.Q.row == row
        squares[row] = sp.csr_array((first.Q.value[own], (first.Q.i[own], first.Q.j[own])), first.P.shape)
    data = {
        name: getattr(first, name) for name in ("P", "c", "A", "row_lower", "row_upper", "lower", "upper")
    }
    problem = innerpath.Problem(Q=squares, **data)
    solver = innerpath.Solver(
        warm_start=True, threads=1, tol_abs=request.tolerance, tol_rel=request.tolerance
    )
    names = ["c"] if _has_new_costs(series) else ["row_lower", "row_upper"]
    changes = [{name: getattr(each, name) for name in names} for each in series]
    return _ticks(lambda change: (problem.update(**change), solver.solve(problem).x), changes)


def _piqp(series: list[Problem], request: Request) -> Ticks:
    solver = quadratic.set_up_piqp(series[0], request)()
    changes = [{"c": each.c} if _has_new_costs(series) else {"b": each.row_upper} for each in series]
    return _ticks(lambda change: (solver.update(**change), solver.solve(), solver.result.x), changes)


def _qoco(series: list[Problem], request: Request) -> Ticks:
    form = to_cones(series[0])
    solver = conic.set_up_qoco(series[0], form, request)()
    changes = [
        {"c": each.c} if _has_new_costs(series) else {"b": to_cones(each).h[: form.equalities]}
        for each in series
    ]
    return _ticks(lambda change: (solver.update_vector_data(**change), solver.solve().x), changes)


def _clarabel(series: list[Problem], request: Request) -> Ticks:
    solver = conic.set_up_clarabel(series[0], to_cones(series[0]), request)()
    changes = [{"q": each.c} if _has_new_costs(series) else {"b": to_cones(each).h} for each in series]
    return _ticks(lambda change: (solver.update(**change), solver.solve().x), changes)


def _osqp(series: list[Problem], request: Request) -> Ticks:
    solver = set_up_osqp(series[0], request)
    changes = [{"q": each.c} if _has_new_costs(series) else osqp_sides(each) for each in series]
    return _ticks(lambda change: (solver.update(**change), solver.solve(raise_error=False).x), changes)


LOOPS = {OURS: _innerpath, "piqp": _piqp, "qoco": _qoco, "clarabel": _clarabel, "osqp": _osqp}


def _mean_seconds(ticks: Ticks) -> float:
    """The first tick sets up, and is not timed."""
    ticks[0]()
    started = time.perf_counter()
    for tick in ticks[1:]:
        tick()
    return (time.perf_counter() - started) / (len(ticks) - 1)


def main() -> None:
    rows = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
    timings = {(row["name"], row["solver"]): row["timing"] for row in rows if row["table"] == "comparison"}
    ratios = []
    for name, make in MODELS.items():
        series, seconds = make(), {}
        for solver, loop in LOOPS.items():
            timing = timings.get((name, solver))
            if timing and timing["verdict"] == "passed":
                request = Request(Path(), Path(), timing["variant"], timing["tolerance"], 1)
                seconds[solver] = min(_mean_seconds(loop(series, request)) for _ in range(REPEATS))
        ratios.append(min(own for solver, own in seconds.items() if solver != OURS) / seconds[OURS])
        print(
            f"{name:20}",
            *(f"{solver} {1e3 * own:.3g} ms," for solver, own in seconds.items()),
            f"{ratios[-1]:.2f}",
        )
    print(f"{statistics.geometric_mean(ratios):.2f} times the fastest peer's speed; least {min(ratios):.2f}")


if __name__ == "__main__":
    main()
