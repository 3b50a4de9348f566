"""Each solver is set up once, on the first problem of a series, and then updated. Its own clock is read."""

from __future__ import annotations

import ctypes
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import osqp
import piqp
import scipy.sparse as sp

from suite.check import Point
from suite.cones import to_cones
from suite.problem import Array, Problem
from suite.solvers import OURS, conic, quadratic
from suite.solvers.interface import Answer, Request

Follow = Callable[[list[Problem], Request], Iterator[Answer]]
_OBJECTIVE, _FULL = -1, 2


class _Matrix(ctypes.Structure):
    """innerpath_matrix, as triplets."""

    _fields_ = (("layout_and_counts", ctypes.c_int32 * 4), ("arrays", ctypes.c_void_p * 3))

    def __init__(self, matrix: sp.csr_array) -> None:
        entries = matrix.tocoo()
        self.kept = entries.row.astype(np.int32), entries.col.astype(np.int32), entries.data
        super().__init__((0, *entries.shape, entries.nnz), tuple(each.ctypes.data for each in self.kept))


class _Library:
    """The public C interface."""

    def __init__(self, file: Path) -> None:
        self._library = ctypes.CDLL(str(file))

    def get(self, kind: type, name: str, *arguments: object) -> Any:  # noqa: ANN401 - as `kind` says
        function = getattr(self._library, f"innerpath_{name}")
        function.restype = kind
        return function(*(each.ctypes if isinstance(each, np.ndarray) else each for each in arguments))

    def handle(self, name: str, *arguments: object) -> ctypes.c_void_p:
        return ctypes.c_void_p(self.get(ctypes.c_void_p, name, *arguments))

    def array(self, name: str, result: ctypes.c_void_p, size: int) -> Array:
        return np.array(self.get(ctypes.POINTER(ctypes.c_double), name, result)[:size])

    def call(self, name: str, *arguments: object) -> None:
        if code := self.get(ctypes.c_int, name, *arguments):
            raise RuntimeError(f"innerpath_{name} returned {code}")


def follow_innerpath(series: list[Problem], request: Request) -> Iterator[Answer]:
    library = _Library(request.modules.parent / "lib" / "libinnerpath.so")
    first, (m, n) = series[0], series[0].A.shape
    model, solver = library.handle("problem_create"), library.handle("solver_create")
    library.call("problem_reset", model, n, m)
    library.call("problem_set_linear", model, ctypes.byref(_Matrix(first.A)))
    library.call("problem_set_quadratic", model, _OBJECTIVE, ctypes.byref(_Matrix(first.P)), _FULL)
    for row in np.unique(first.Q.row).tolist():
        own = first.Q.row == row
        square = sp.csr_array((first.Q.value[own], (first.Q.i[own], first.Q.j[own])), shape=(n, n))
        library.call("problem_set_quadratic", model, row, ctypes.byref(_Matrix(square)), _FULL)
    library.call("problem_set_bounds", model, first.lower, first.upper)
    library.call("solver_set_tolerances", solver, *[ctypes.c_double(request.tolerance)] * 2)
    library.call("solver_set_threads", solver, request.threads)
    library.call("solver_set_warm_start", solver, 1)
    for problem in series:
        library.call("problem_set_costs", model, problem.c)
        library.call("problem_set_row_bounds", model, problem.row_lower, problem.row_upper)
        library.call("solver_solve", solver, model)
        result = library.handle("solver_result", solver)
        parts = ("result_x", n), ("result_row_duals", m), ("result_bound_duals", n)
        x, row_duals, bound_duals = (library.array(name, result, size) for name, size in parts)
        status = library.get(
            ctypes.c_char_p, "status_name", library.get(ctypes.c_int, "result_status", result)
        ).decode()
        seconds = library.get(ctypes.c_double, "result_seconds", result)
        iterations = sum(
            library.get(ctypes.c_int, f"result_{name}iterations", result) for name in ("", "fallback_")
        )
        yield Answer(Point(x, row_duals, bound_duals), seconds, iterations, status, status == "optimal")
    library.get(ctypes.c_int, "solver_destroy", solver)
    library.get(ctypes.c_int, "problem_destroy", model)


def follow_piqp(series: list[Problem], request: Request) -> Iterator[Answer]:
    solver = quadratic.set_up_piqp(series[0], request)()
    for problem in series:
        solver.update(c=problem.c, b=problem.row_upper)
        status = solver.solve()
        info = solver.result.info
        point = quadratic.piqp_point(problem, solver.result)
        yield Answer(
            point, info.update_time + info.solve_time, info.iter, status.name, status == piqp.PIQP_SOLVED
        )


def follow_qoco(series: list[Problem], request: Request) -> Iterator[Answer]:
    """It has no clock for an update, which is therefore free."""
    solver = conic.set_up_qoco(series[0], to_cones(series[0]), request)()
    for problem in series:
        form = to_cones(problem)
        solver.update_vector_data(c=problem.c, b=form.h[: form.equalities])
        result = solver.solve()
        point = form.point(np.array(result.x), np.r_[result.y, result.z])
        yield Answer(
            point, result.solve_time_sec, result.iters, result.status, result.status == "QOCO_SOLVED"
        )


def follow_clarabel(series: list[Problem], request: Request) -> Iterator[Answer]:
    """It has no clock for an update either. Its own clock keeps the first set-up, so the solve is timed here."""
    solver = conic.set_up_clarabel(series[0], to_cones(series[0]), request)()
    for problem in series:
        form = to_cones(problem)
        solver.update(q=problem.c, b=form.h)
        started = time.perf_counter()
        result = solver.solve()
        seconds, status = time.perf_counter() - started, str(result.status)
        yield Answer(
            form.point(np.array(result.x), np.array(result.z)),
            seconds,
            result.iterations,
            status,
            status == "Solved",
        )


def _bounds_as_rows(problem: Problem) -> sp.csr_array:
    return sp.eye_array(len(problem.c), format="csr")[np.isfinite(problem.lower) | np.isfinite(problem.upper)]


def osqp_sides(problem: Problem) -> dict[str, Array]:
    bounded = np.isfinite(problem.lower) | np.isfinite(problem.upper)
    return {
        "l": np.r_[problem.row_lower, problem.lower[bounded]],
        "u": np.r_[problem.row_upper, problem.upper[bounded]],
    }


def set_up_osqp(first: Problem, request: Request) -> osqp.OSQP:
    solver = osqp.OSQP()
    solver.setup(
        P=sp.csc_matrix(first.P),
        q=first.c,
        A=sp.csc_matrix(sp.vstack([first.A, _bounds_as_rows(first)])),
        **osqp_sides(first),
        eps_abs=request.tolerance,
        eps_rel=request.tolerance,
        polishing=request.variant == "polished",
        max_iter=100_000,
        verbose=False,
    )
    return solver


def follow_osqp(series: list[Problem], request: Request) -> Iterator[Answer]:
    solver, select, m = set_up_osqp(series[0], request), _bounds_as_rows(series[0]), series[0].A.shape[0]
    for problem in series:
        solver.update(q=problem.c, **osqp_sides(problem))
        result = solver.solve(raise_error=False)
        info = result.info
        point = Point(np.array(result.x), -result.y[:m], -(select.T @ result.y[m:]))
        yield Answer(point, info.run_time, info.iter, info.status, info.status == "solved")


FOLLOWERS: dict[str, Follow] = {
    OURS: follow_innerpath,
    "piqp": follow_piqp,
    "qoco": follow_qoco,
    "clarabel": follow_clarabel,
    "osqp": follow_osqp,
}
