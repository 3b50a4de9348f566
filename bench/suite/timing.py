"""Solvers on one problem: timed in turns, checked, and given every fair chance."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from suite.check import Reference, judge
from suite.child import ChildError, SetLimit, peak_memory, reset_peak_memory, run_in_child
from suite.problem import load_problem
from suite.solvers import OURS, SOLVERS, Solver
from suite.solvers.interface import Request

TOLERANCE = 1e-8
_TIGHTEST_TOLERANCE = 1e-13
_LOOSE_TOLERANCE = 1e-7
_MOST_RETRIES = 3
# In a round, a solve is repeated until it has run this often, or for this long in all.
_MOST_RUNS = 5
_REPEAT_SECONDS = 0.05
# Further rounds are for problems on which a round's solves take less than this share of the time limit.
_ROUND_SHARE = 0.1
# Under a cap, a peer is also stopped at this multiple of the fastest peer's time.
_WELL_BEHIND = 1.5
# A binding's copying is inside the time limit, though outside the solver's clock. This allows for it.
_GRACE_SECONDS = 0.5
_GRACE_FACTOR = 1.1


@dataclass(frozen=True)
class Timing:
    verdict: Literal["passed", "failed", "limit"]
    seconds: float = 0.0  # at the limit, a lower bound
    cpu_seconds: float = 0.0  # with the binding's share
    iterations: int = 0
    variant: str = ""
    tolerance: float = TOLERANCE
    claims_optimal: bool = False
    excess: float = 0.0  # the worst error, as a multiple of what the check allows
    note: str = ""
    added_bytes: float = 0.0  # by the first solve, at its peak, to a process that holds the problem

    def __str__(self) -> str:
        if self.verdict == "limit":
            return f"over {self.seconds:.3g} s"
        cost = f"{self.seconds:10.5f} s {self.iterations:5} iterations  {self.variant}"
        if self.tolerance != TOLERANCE:
            cost += f" at {self.tolerance:.0e}"
        return cost if self.verdict == "passed" else f"{cost}  FAILED: {self.note}"


@dataclass(frozen=True)
class Rules:
    limit: float  # seconds for one solve
    rounds: int
    peer_cap: float  # a multiple of innerpath's time; infinite for none


@dataclass(frozen=True)
class Entrant:
    solver: str
    variants: list[str]
    request: Request


def _measure(
    solver: str, request: Request, reference: Reference | None, limit: float, set_limit: SetLimit
) -> Timing:
    problem = load_problem(request.problem_file)
    prepare = SOLVERS[solver].prepare
    assert prepare is not None
    solve = prepare(problem, request)
    passes: list[Timing] = []
    spent, added = 0.0, 0.0
    at_rest = reset_peak_memory()
    while len(passes) < _MOST_RUNS and spent < _REPEAT_SECONDS:
        # A repeat is allowed longer, so that a passed run is never lost to the limit.
        set_limit(_GRACE_FACTOR * limit + _GRACE_SECONDS + 10 * spent)
        started, cpu_started = time.perf_counter(), time.process_time()
        answer = solve()
        cpu_seconds = time.process_time() - cpu_started
        spent += time.perf_counter() - started
        set_limit(None)
        added = added or peak_memory() - at_rest
        excess, error = judge(problem, answer.point, reference)
        # A peer's good point counts whatever it calls it. Ours must also be called optimal.
        passed = excess <= 1 and (answer.claims_optimal or solver != OURS)
        timing = Timing(
            "passed" if passed else "failed",
            answer.seconds,
            cpu_seconds,
            answer.iterations,
            request.variant,
            request.tolerance,
            answer.claims_optimal,
            excess,
            f"{answer.status}, {error}",
            added,
        )
        if not passed:
            return timing
        passes.append(timing)
    return min(passes, key=lambda timing: timing.seconds)


def attempt(solver: str, request: Request, reference: Reference | None, limit: float) -> Timing:
    try:
        return run_in_child(partial(_measure, solver, request, reference, limit), request.threads)
    except TimeoutError:
        return Timing("limit", limit, variant=request.variant, tolerance=request.tolerance)
    except ChildError as error:
        return Timing("failed", variant=request.variant, note=str(error))


def _next_tolerance(failure: Timing) -> float | None:
    """Solvers scale their errors differently, so another tolerance may be the one that matches the check."""
    if not failure.claims_optimal:
        return _LOOSE_TOLERANCE if failure.tolerance == TOLERANCE else None
    if not _TIGHTEST_TOLERANCE < failure.tolerance <= TOLERANCE or math.isinf(failure.excess):
        return None
    return max(failure.tolerance / 10.0 ** math.ceil(math.log10(failure.excess)), _TIGHTEST_TOLERANCE)


def best_timing(timings: list[Timing]) -> Timing:
    """The fastest pass; else a time limit; else the nearest miss."""
    if finished := [timing for timing in timings if timing.verdict != "failed"]:
        return min(finished, key=lambda timing: (timing.verdict == "limit", timing.seconds))
    return min(timings, key=lambda timing: timing.excess or math.inf)


def best_of(
    run: Callable[[str, float, float], Timing], variants: list[str], limit: float, solver: Solver
) -> Timing:
    """Of run(variant, tolerance, limit). innerpath has one attempt. A peer pays for its best attempt alone."""
    timings = []
    for variant in variants:
        timing = run(variant, TOLERANCE, limit)
        timings.append(timing)
        for _ in range(0 if solver.name == OURS else _MOST_RETRIES):
            if timing.verdict != "failed" or (tolerance := _next_tolerance(timing)) is None:
                break
            timing = run(variant, tolerance, limit)
            timings.append(timing)
        if timing.verdict == "passed":
            limit = min(limit, timing.seconds)
        if timing.verdict == "limit" and solver.fastest_variant_first:
            break
    return best_timing(timings)


def peer_limit(rules: Rules, earlier: dict[str, Timing]) -> float:
    """A peer that is stopped counts as having finished then, so a cap can only understate innerpath's lead."""
    if math.isinf(rules.peer_cap):
        return rules.limit
    caps = (
        (rules.peer_cap if solver == OURS else _WELL_BEHIND) * timing.seconds
        for solver, timing in earlier.items()
        if timing.verdict == "passed"
    )
    return min([rules.limit, *caps])


def time_in_turns(
    entrants: list[Entrant],
    reference: Reference | None,
    rules: Rules,
    run: Callable[[str, Request, Reference | None, float], Timing] = attempt,
) -> list[Timing]:
    """The first round finds each entrant's best variant and tolerance, and later ones repeat those that passed.

    So a machine whose speed drifts treats all alike.
    """

    def once(entrant: Entrant, variant: str, tolerance: float, limit: float) -> Timing:
        return run(
            entrant.solver, replace(entrant.request, variant=variant, tolerance=tolerance), reference, limit
        )

    timings: list[Timing] = []
    for entrant in entrants:
        earlier = {each.solver: timing for each, timing in zip(entrants, timings, strict=False)}
        limit = rules.limit if entrant.solver == OURS else peer_limit(rules, earlier)
        timings.append(best_of(partial(once, entrant), entrant.variants, limit, SOLVERS[entrant.solver]))
    is_quick = sum(timing.seconds for timing in timings) < _ROUND_SHARE * rules.limit
    for _ in range(1, rules.rounds if is_quick else 1):
        for k, (entrant, best) in enumerate(zip(entrants, timings, strict=True)):
            if best.verdict == "passed":
                timings[k] = best_timing([best, once(entrant, best.variant, best.tolerance, rules.limit)])
    return timings
