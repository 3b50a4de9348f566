"""Times the mean update and solve of a series, at equal accuracy."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from suite.check import judge
from suite.child import ChildError, SetLimit, run_in_child
from suite.comparison import Row, record
from suite.layout import Layout
from suite.problem import Kind, Problem
from suite.resolves.models import MODELS
from suite.resolves.solvers import FOLLOWERS
from suite.solvers import OURS, SOLVERS, solvers_of
from suite.solvers.interface import Request
from suite.store import Store
from suite.timing import Rules, Timing, best_timing

# Every solver, innerpath too, gets the loosest of these at which all its answers pass the check.
_TOLERANCES = [10.0**-digits for digits in range(3, 11)]


def _follow(
    solver: str, series: list[Problem], request: Request, limit: float, set_limit: SetLimit
) -> Timing:
    """The first solve, which sets up, is checked and not timed."""
    set_limit(limit)
    about = Timing("passed", variant=request.variant, tolerance=request.tolerance)
    answers = []
    for problem, answer in zip(series, FOLLOWERS[solver](series, request), strict=True):
        excess, error = judge(problem, answer.point, None)
        if excess > 1 or (solver == OURS and not answer.claims_optimal):
            return replace(about, verdict="failed", excess=excess, note=f"{answer.status}, {error}")
        answers.append(answer)
    timed = answers[1:]
    seconds = sum(each.seconds for each in timed) / len(timed)
    return replace(
        about, seconds=seconds, iterations=round(sum(each.iterations for each in timed) / len(timed))
    )


def _attempt(solver: str, series: list[Problem], request: Request, limit: float) -> Timing:
    try:
        return run_in_child(partial(_follow, solver, series, request, limit), request.threads)
    except (TimeoutError, ChildError) as error:
        return Timing(
            "failed", variant=request.variant, note=str(error) or f"over {limit:g} s for the series"
        )


def _loosest_pass(solver: str, series: list[Problem], request: Request, limit: float) -> Timing:
    for tolerance in _TOLERANCES:
        timing = _attempt(solver, series, replace(request, tolerance=tolerance), limit)
        if timing.verdict == "passed" or not timing.excess:
            break
    return timing


def run_resolves(
    only: re.Pattern[str], solvers: list[str], threads: int, rules: Rules, layout: Layout, store: Store
) -> None:
    request = Request(Path(), layout.modules, "", 0, threads)
    for name, make in MODELS.items():
        if not only.search(name):
            continue
        series = make()
        kind: Kind = "QCQP series" if series[0].kind == "QCQP" else "QP series"
        timings = {
            solver: best_timing(
                [
                    _loosest_pass(solver, series, replace(request, variant=variant), rules.limit)
                    for variant in SOLVERS[solver].variants
                ]
            )
            for solver in solvers_of(kind)
            if solver in solvers
        }
        for _ in range(1, rules.rounds):
            for solver, best in timings.items():
                if best.verdict == "passed":
                    again = replace(request, variant=best.variant, tolerance=best.tolerance)
                    timings[solver] = best_timing([best, _attempt(solver, series, again, rules.limit)])
        record(Row(name, kind, len(series[0].c), timings), threads, store)
