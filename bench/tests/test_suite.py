"""The parts of the suite that decide what a result means: the check, the cones, the attempts, the ratios."""

from __future__ import annotations

import os
import tempfile
import time
import unittest
from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from suite.check import Point, Reference, judge, optimality_errors
from suite.child import ChildError, SetLimit, run_in_child
from suite.comparison import Row
from suite.cones import to_cones
from suite.factors import factorise
from suite.layout import ROOT
from suite.micro import Key, Measurement
from suite.problem import Array, Curvature, Problem
from suite.report.page import Results, publish
from suite.report.ratios import speedup
from suite.report.targets import Target, against_peers, growth, methods
from suite.resolves.models import masses
from suite.resolves.solvers import FOLLOWERS
from suite.solvers import DEFAULT_METHOD, OURS, SOLVERS, peers_of
from suite.solvers.interface import Request
from suite.standard_cones import standardise
from suite.store import Store
from suite.timing import TOLERANCE, Entrant, Rules, Timing, best_of, time_in_turns


def one_row(Q: Array, a: Array, lower: float, upper: float) -> Problem:
    """Minimise -x[0] subject to lower <= a'x + x'Qx/2 <= upper."""
    n = len(a)
    i, j = np.nonzero(Q)
    free = np.full(n, np.inf)
    curvature = Curvature(np.zeros(len(i), int), i, j, Q[i, j])
    return Problem(
        sp.csr_array((n, n)),
        -np.eye(n)[0],
        sp.csr_array(a[None]),
        curvature,
        np.r_[lower],
        np.r_[upper],
        -free,
        free,
    )


DISC = one_row(2 * np.eye(2), np.zeros(2), -np.inf, 1)
OPTIMUM = Point(np.r_[1.0, 0], np.r_[-0.5], np.zeros(2))


class Check(unittest.TestCase):
    def test_passes_the_optimum(self) -> None:
        self.assertEqual(judge(DISC, OPTIMUM, Reference(-1))[0], 0)

    def test_names_each_kind_of_fault(self) -> None:
        self.assertGreater(optimality_errors(DISC, replace(OPTIMUM, x=np.r_[2.0, 0]))["primal"], 0.1)
        self.assertGreater(optimality_errors(DISC, replace(OPTIMUM, row_duals=np.r_[-1.0]))["dual"], 0.1)
        self.assertIn("gap", judge(DISC, Point(np.r_[0.5, 0], np.r_[-1.0], np.zeros(2)), None)[1])
        self.assertIn("objective", judge(DISC, OPTIMUM, Reference(-1.1))[1])

    def test_fails_nan_and_a_dual_on_no_bound(self) -> None:
        self.assertGreater(judge(DISC, replace(OPTIMUM, x=np.r_[np.nan, 0]), None)[0], 1)
        self.assertGreater(judge(DISC, Point(np.zeros(2), np.zeros(1), DISC.c), None)[0], 1)

    def test_takes_a_cone_dual_only_from_inside_its_cone(self) -> None:
        form = to_cones(DISC)
        z = np.r_[1, -1, 0] / np.sqrt(2)
        self.assertLess(judge(DISC, form.point(OPTIMUM.x, z), None)[0], 1e-6)
        self.assertGreater(judge(DISC, form.point(np.zeros(2), z * [0, 1, 1]), None)[0], 1)


class Cones(unittest.TestCase):
    def test_a_factor_has_the_rank_of_its_row(self) -> None:
        root = np.random.default_rng(1).normal(size=(3, 8))
        Q = sp.block_diag([root.T @ root, [[4.0]]]).toarray()
        problem = one_row(Q, np.zeros(9), -np.inf, 1)
        F = factorise(problem.Q, problem.A).F
        self.assertEqual(F.shape, (4, 9))
        np.testing.assert_allclose((F.T @ F).toarray(), Q, atol=1e-12)

    def test_a_cone_holds_just_the_points_that_meet_its_row(self) -> None:
        rng = np.random.default_rng(2)
        root = rng.normal(size=(2, 4))
        Q, in_range, outside = root.T @ root, root.sum(0), rng.normal(size=4)
        for problem, size in (
            (one_row(Q, in_range, -np.inf, 2), 3),
            (one_row(Q, outside, -np.inf, 2), 4),
            (one_row(-Q, outside, -2, np.inf), 4),
        ):
            form = to_cones(problem)
            self.assertEqual(form.cone_sizes.tolist(), [size])
            points = rng.normal(size=(50, 4))
            meets = [
                problem.row_lower[0] <= problem.linearise(x)[0][0] <= problem.row_upper[0] for x in points
            ]
            inside = [s[0] >= np.linalg.norm(s[1:]) for s in (form.h - form.G @ x for x in points)]
            self.assertEqual(meets, inside)
            self.assertEqual(set(meets), {True, False})


def one_cone(kind: int, weights: list[float]) -> Problem:
    """Minimise x[0] with (x[0], 2, -1) in a cone of the library's numbering; for a power cone too, -1 is its tail."""
    A = sp.csr_array((0, 3))
    cones = standardise(np.array([[kind, 3, len(weights)]]), np.arange(3), np.zeros(3), np.array(weights), A)
    flat, none = Curvature(*[np.zeros(0, int)] * 3, np.zeros(0)), np.zeros(0)
    return Problem(
        sp.csr_array((3, 3)),
        np.eye(3)[0],
        A,
        flat,
        none,
        none,
        np.r_[-np.inf, 2, -1],
        np.r_[np.inf, 2, -1],
        cones=cones,
    )


class Peers(unittest.TestCase):
    def test_each_kind_of_cone_reaches_each_peer_as_it_is_defined(self) -> None:
        a, b = 0.25, 0.75
        optima = [5**0.5, 1 / 4, 2 * np.exp(-0.5), np.exp(-3), 2 ** (-b / a), a * (2 / b) ** (-b / a)]
        request = Request(Path(), Path(), "", TOLERANCE, 1)
        for kind, optimum in enumerate(optima):
            problem = one_cone(kind, [1, 3] if kind >= 4 else [])
            for peer in peers_of(problem.kind):
                with self.subTest(kind=kind, peer=peer):
                    prepare = SOLVERS[peer].prepare
                    assert prepare is not None
                    point = prepare(problem, request)().point
                    self.assertLessEqual(judge(problem, point, Reference(optimum))[0], 1)
                    outside = replace(point, x=point.x - [0.01, 0, 0])
                    self.assertGreater(optimality_errors(problem, outside)["primal"], 1e-4)
                    self.assertGreater(judge(problem, replace(point, cone_duals=None), None)[0], 1)

    def test_a_peer_follows_the_updates_of_a_series(self) -> None:
        series = masses(2, 3)[:4]
        for peer in peers_of("QP series"):
            answers = FOLLOWERS[peer](series, Request(Path(), Path(), SOLVERS[peer].variants[0], 1e-9, 1))
            points = [answer.point for answer in answers]
            self.assertLessEqual(judge(series[-1], points[-1], None)[0], 1, peer)
            self.assertGreater(judge(series[-1], points[0], None)[0], 1, peer)


def overstay(set_limit: SetLimit) -> None:
    set_limit(0.01)
    time.sleep(60)


def crash(_: SetLimit) -> None:
    os._exit(3)


class Attempts(unittest.TestCase):
    def test_a_child_is_stopped_at_its_limit_and_may_crash(self) -> None:
        self.assertRaises(TimeoutError, run_in_child, overstay, 1)
        self.assertRaisesRegex(ChildError, "exit code 3", run_in_child, crash, 1)

    def test_only_a_peer_is_retried_and_pays_for_its_pass_alone(self) -> None:
        def run(_variant: str, tolerance: float, _limit: float) -> Timing:
            if tolerance == TOLERANCE:
                return Timing("failed", 1, claims_optimal=True, excess=30)
            return Timing("passed", 2, tolerance=tolerance)

        self.assertEqual(
            best_of(run, ["a"], 10, SOLVERS["highs"]), Timing("passed", 2, tolerance=TOLERANCE / 100)
        )
        self.assertEqual(best_of(run, ["a"], 10, SOLVERS[OURS]).verdict, "failed")

    def test_the_fastest_passing_variant_counts(self) -> None:
        def run(variant: str, _tolerance: float, limit: float) -> Timing:
            seconds = float(variant)
            return Timing("passed", seconds) if seconds <= limit else Timing("limit", limit)

        self.assertEqual(best_of(run, ["20", "5", "3", "4"], 10, SOLVERS["highs"]), Timing("passed", 3))
        self.assertEqual(best_of(run, ["20", "5"], 10, SOLVERS["ipopt"]), Timing("limit", 10))

    def test_solvers_take_turns_and_a_cap_stops_a_slow_peer(self) -> None:
        seconds = {OURS: [0.3, 0.2], "clarabel": [0.5, 0.6], "qoco": [0.9]}
        order = []

        def run(solver: str, _request: Request, _reference: Reference | None, limit: float) -> Timing:
            order.append(solver)
            taken = seconds[solver].pop(0)
            return Timing("passed", taken) if taken <= limit else Timing("limit", limit)

        entrants = [Entrant(solver, ["a"], Request(Path(), Path(), "", TOLERANCE, 1)) for solver in seconds]
        timings = time_in_turns(entrants, None, Rules(20, 2, 10), run)
        self.assertEqual(order, [OURS, "clarabel", "qoco", OURS, "clarabel"])
        self.assertEqual(timings, [Timing("passed", 0.2), Timing("passed", 0.5), Timing("limit", 0.75)])

    def test_a_later_result_replaces_an_earlier(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            for run, key in (("first", "a"), ("first", "b"), ("second", "a")):
                Store(Path(folder), run).add("table", key, {})
            runs = {key: record["run"] for key, record in Store(Path(folder), "").read("table").items()}
        self.assertEqual(runs, {"a": "second", "b": "first"})


def qcqp_row(ours: Timing, *peers: Timing) -> Row:
    return Row("set/name", "QCQP", 1, dict(zip([OURS, *peers_of("QCQP")], [ours, *peers], strict=False)))


def named(targets: list[Target], start: str) -> Target:
    return next(target for target in targets if target.name.startswith(start))


class Page(unittest.TestCase):
    def test_publishing_rewrites_only_the_sets_that_ran_on_an_idle_machine(self) -> None:
        idle = {"key": "2000-01-01", "hardware": "a machine", "versions": {}, "command": "run", "idle": True}
        runs = {"idle": idle, "busy": idle | {"idle": False}}
        qcqp = replace(qcqp_row(Timing("passed", 2), *[Timing("passed", 1)] * 3), runs={"idle"})
        lp = Row("set/other", "LP", 1, {OURS: Timing("passed", 1)}, {"busy"})
        results = Results([qcqp, lp], [], {}, {}, set(), runs, 1)
        manual = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder, "page.md")
            page.write_text(manual, encoding="utf-8")
            self.assertEqual(publish(results, page), {"QCQP": True, "LP": False})
            self.assertRaisesRegex(ValueError, "busy", publish, replace(results, rows=[lp]), page)
            text = page.read_text(encoding="utf-8")
            self.assertTrue(Path(folder, "plots", "performance-profile.png").exists())
            self.assertIn(
                "set/name,QCQP,1,innerpath,passed,2,", Path(folder, "results", "qcqp.csv").read_text()
            )
        changed = [
            new for new, old in zip(text.split("<!--"), manual.split("<!--"), strict=True) if new != old
        ]
        self.assertEqual(len(changed), 1)
        self.assertIn("innerpath is slower on 1 of 1: name (0.50).", changed[0])


class Ratios(unittest.TestCase):
    def test_a_failure_has_no_time_and_a_limit_is_a_bound(self) -> None:
        failed, passed, peers = Timing("failed", 0.1), Timing("passed", 2), peers_of("QCQP")
        self.assertEqual(str(speedup(qcqp_row(passed, failed, Timing("limit", 20), failed), peers)), "≥ 10.0")
        self.assertIsNone(speedup(qcqp_row(failed, passed, passed, passed), peers))
        self.assertIsNone(speedup(qcqp_row(passed, passed), peers))

    def test_speed_is_a_geometric_mean_and_one_loss_shows(self) -> None:
        rows = [
            replace(qcqp_row(Timing("passed", 1), *[Timing("passed", seconds)] * 3), name=str(seconds))
            for seconds in (0.5, 32)
        ]
        targets = against_peers("QCQP", rows)
        self.assertEqual(named(targets, "Speed over the fastest").cells()[1:4], ["4.00", "≥ 7", "**no**"])
        self.assertEqual(named(targets, "The least").cells()[1:4], ["0.500", "≥ 1.5", "**no**"])
        self.assertIs(named(targets, "Problems that").met, True)

    def test_a_failed_solve_misses_the_targets_that_need_it(self) -> None:
        measurements = {
            Key(DEFAULT_METHOD, "banded", 2, 1_000): Measurement(1, 10, added_bytes=1),
            Key(DEFAULT_METHOD, "banded", 2, 10_000): Measurement(error="inaccurate"),
            Key("iri-imai", "banded", 2, 1_000): Measurement(error="inaccurate"),
        }
        self.assertIs(named(methods(measurements), "Greatest time").met, False)
        self.assertIs(named(growth(measurements), "Ten times the size: time").met, False)
