"""Clarabel, QOCO and ECOS: a quadratic objective as it is, and quadratic rows as second-order cones."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from pathlib import Path

import clarabel
import ecos
import numpy as np
import qoco
import scipy.sparse as sp

from suite import cones, factors
from suite.cache import refresh
from suite.problem import Array, Problem
from suite.solvers.interface import Answer, Request, Solve
from suite.standard_cones import Block, Shape


def cone_form(problem: Problem, problem_file: Path) -> cones.ConeForm:
    """Kept on disk where quadratic rows must be factorised."""
    if not len(problem.Q.row):
        return cones.to_cones(problem)
    file = problem_file.with_suffix(".cones")
    sources = [problem_file, Path(cones.__file__), Path(factors.__file__)]
    refresh(file, sources, lambda draft: draft.write_bytes(pickle.dumps(cones.to_cones(problem))))
    form: cones.ConeForm = pickle.loads(file.read_bytes())
    return form


def _blocks(problem: Problem, shape: Shape) -> list[Block]:
    return [block for block in problem.cones.blocks if block.shape == shape] if problem.cones else []


def _second_order_sizes(problem: Problem, form: cones.ConeForm) -> list[int]:
    own = [block.size for block in _blocks(problem, "second-order") for _ in range(block.count)]
    return [*form.cone_sizes.tolist(), *own]


def _row_order(problem: Problem, form: cones.ConeForm, exponential: list[int]) -> Array:
    """The rows of the form, with those of each exponential cone in a solver's own order."""
    order = np.arange(len(form.h))
    if problem.cones:
        own = order[-len(problem.cones.g) :]
        for block in _blocks(problem, "exponential"):
            own[block.span] = block.rows(own)[:, exponential].ravel()
    return order


def set_up_clarabel(
    problem: Problem, form: cones.ConeForm, request: Request
) -> Callable[[], clarabel.DefaultSolver]:
    order = _row_order(problem, form, [2, 1, 0])
    G, h, hessian = form.G[order].sorted_indices(), form.h[order], sp.triu(problem.P, format="csc")
    cone_list = [clarabel.ZeroConeT(form.equalities), clarabel.NonnegativeConeT(form.inequalities)]
    cone_list += [clarabel.SecondOrderConeT(size) for size in _second_order_sizes(problem, form)]
    cone_list += [clarabel.ExponentialConeT()] * sum(block.count for block in _blocks(problem, "exponential"))
    for block in _blocks(problem, "power"):
        for a in block.exponents.tolist():
            is_plain = (len(a), block.size) == (2, 3)
            cone_list.append(
                clarabel.PowerConeT(a[0]) if is_plain else clarabel.GenPowerConeT(a, block.size - len(a))
            )
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = request.threads
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = request.tolerance
    return lambda: clarabel.DefaultSolver(hessian, problem.c, G, h, cone_list, settings)


def prepare_clarabel(problem: Problem, request: Request) -> Solve:
    form = cone_form(problem, request.problem_file)
    order, set_up = _row_order(problem, form, [2, 1, 0]), set_up_clarabel(problem, form, request)

    def solve() -> Answer:
        result = set_up().solve()
        point = form.point(np.array(result.x), np.array(result.z)[np.argsort(order)])
        status = str(result.status)
        return Answer(point, result.solve_time, result.iterations, status, status == "Solved")

    return solve


def _split(G: sp.csc_array, h: Array, equalities: int) -> list[sp.csc_matrix | Array | None]:
    """The matrix and the right side of the equalities, then of the rest; None for a part without rows."""
    parts = (sp.csc_matrix(G[:equalities]), h[:equalities]), (sp.csc_matrix(G[equalities:]), h[equalities:])
    return [each for part in parts for each in (part if len(part[1]) else (None, None))]


def set_up_qoco(problem: Problem, form: cones.ConeForm, request: Request) -> Callable[[], qoco.QOCO]:
    p, m = form.equalities, len(form.h) - form.equalities
    hessian = sp.csc_matrix(problem.P) if problem.P.nnz else None
    rows, sizes = _split(form.G, form.h, p), _second_order_sizes(problem, form)
    settings = {"abstol": request.tolerance, "reltol": request.tolerance, "verbose": 0}

    def set_up() -> qoco.QOCO:
        solver = qoco.QOCO()
        solver.setup(
            len(problem.c), m, p, hessian, problem.c, *rows, form.inequalities, len(sizes), sizes, **settings
        )
        return solver

    return set_up


def prepare_qoco(problem: Problem, request: Request) -> Solve:
    form = cone_form(problem, request.problem_file)
    set_up = set_up_qoco(problem, form, request)

    def solve() -> Answer:
        solver = set_up()  # the result's arrays are the solver's
        result = solver.solve()
        point = form.point(np.array(result.x), np.r_[result.y, result.z])
        seconds = result.setup_time_sec + result.solve_time_sec
        return Answer(point, seconds, result.iters, result.status, result.status == "QOCO_SOLVED")

    return solve


def prepare_ecos(problem: Problem, request: Request) -> Solve:
    if problem.P.nnz:
        raise ValueError("ECOS takes no quadratic objective")
    form = cone_form(problem, request.problem_file)
    order = _row_order(problem, form, [2, 0, 1])
    A, b, G, h = _split(form.G[order].sorted_indices(), form.h[order], form.equalities)
    exponentials = sum(block.count for block in _blocks(problem, "exponential"))
    sizes = {"l": form.inequalities, "q": _second_order_sizes(problem, form), "e": exponentials}
    tolerances = dict.fromkeys(("abstol", "reltol", "feastol"), request.tolerance)

    def solve() -> Answer:
        result = ecos.solve(problem.c, G, h, sizes, A, b, verbose=False, **tolerances)
        info = result["info"]
        point = form.point(result["x"], np.r_[result["y"], result["z"]][np.argsort(order)])
        seconds = info["timing"]["tsetup"] + info["timing"]["tsolve"]
        return Answer(point, seconds, info["iter"], info["infostring"], info["exitFlag"] == 0)

    return solve
