"""innerpath as a solver for CVXPY.

    from innerpath.cvxpy import INNERPATH
    problem.solve(solver=INNERPATH(), tol_abs=1e-9)

Further keywords are `innerpath.Options`, and so are those of `INNERPATH(...)`. `problem.solver_stats.extra_stats` is the `innerpath.Result`.
"""

from collections.abc import Iterator, Mapping
from itertools import groupby
from types import MappingProxyType
from typing import Any, ClassVar, TypedDict, Unpack

import numpy as np
import scipy.sparse
from cvxpy import settings
from cvxpy.constraints import SOC, ExpCone, PowCone3D, PowConeND, SvecPSD
from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeDims
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.utilities.psd_utils import TriangleKind
from numpy.typing import ArrayLike, NDArray

from . import Cone, Options, Problem, Result, Solver, __version__
from ._parts import ConeKind

__all__ = ["INNERPATH"]

_FEW_CONES = 32
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "inaccurate": settings.OPTIMAL_INACCURATE,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
    "interrupted": settings.USER_LIMIT,
    "numerical_failure": settings.SOLVER_ERROR,
}


class INNERPATH(ConicSolver):  # type: ignore[misc]
    """Takes a quadratic objective, and second-order, exponential, power and semidefinite cones.

    The keywords are options for each solve, which those of `solve` override. This is the only way to give
    `method`, a keyword that CVXPY keeps for itself.
    """

    MIP_CAPABLE = False
    # Bounds arrive as rows, which presolve turns back. With this flag CVXPY 1.9 also derives bounds for its
    # auxiliary variables, and those are false wherever it has multiplied zero by infinity.
    BOUNDED_VARIABLES = False
    SUPPORTED_CONSTRAINTS: ClassVar = [
        *ConicSolver.SUPPORTED_CONSTRAINTS,
        SOC,
        ExpCone,
        PowCone3D,
        PowConeND,
        SvecPSD,
    ]
    EXP_CONE_ORDER: ClassVar = [0, 1, 2]
    # CVXPY packs each matrix, and unpacks its dual, in the way that these name.
    PSD_TRIANGLE_KIND = TriangleKind.LOWER
    PSD_SQRT2_SCALING = True
    _options: Mapping[str, Any] = MappingProxyType({})  # for a subclass that does not call __init__

    def __init__(self, **options: Unpack[Options]) -> None:
        super().__init__()
        self._options = dict(Solver(**options).options)

    # CVXPY drops its compiled problem and its solver_cache when the solver differs from the last one, and
    # callers write a new INNERPATH() in each call. Otherwise it goes on with the last one, and its options.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, INNERPATH) and type(other) is type(self) and other._options == self._options

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "INNERPATH"

    def import_solver(self) -> None:
        """There is nothing to import: this module is part of the solver."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Mapping[str, Any]) -> str:
        return f"@misc{{innerpath,\n  title = {{innerpath}},\n  note = {{Version {__version__}}}\n}}"

    def apply(self, problem: object) -> tuple[dict[str, Any], dict[str, Any]]:
        """Adds the numbers of linear rows, under the names that CVXPY's interface to QP solvers gives them."""
        data, inverse_data = super().apply(problem)
        data["n_eq"], data["n_ineq"] = data[self.DIMS].zero, data[self.DIMS].nonneg
        return data, inverse_data

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any] | None,
        solver_cache: dict[str, "_Cached"] | None = None,
    ) -> Result:
        """The cached solver keeps its analysis. With `warm_start`, it also starts from its last result."""
        # Without parameters a first solve is as a rule the only one, so presolve need not keep the pattern.
        is_only = self.name() not in (solver_cache or {}) and not data[settings.PARAM_PROB].parameters
        cache = {} if solver_cache is None else solver_cache
        if self.name() not in cache:
            cache[self.name()] = _Cached()
        cached = cache[self.name()]
        solver = cached.solver
        options = {
            **dict.fromkeys(solver.options),
            "warm_start": warm_start and not is_only,
            "verbose": verbose,
            **self._options,
            **(solver_opts or {}),
        }
        options.pop("use_quad_obj", None)  # CVXPY's own
        solver.set_options(**options)
        return solver.solve(cached.problem_for(data))

    def invert(self, solution: Result, inverse_data: Mapping[str, Any]) -> Solution:
        """The row duals have CVXPY's signs as they are, at an optimum and in a certificate."""
        status = _STATUSES[solution.status]
        attributes = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.all_iterations,
            settings.EXTRA_STATS: solution,
        }
        if status not in (*settings.SOLUTION_PRESENT, settings.INFEASIBLE):
            return failure_solution(status, attributes)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = utilities.get_dual_values(solution.row_duals, utilities.extract_dual_value, constraints)
        if status == settings.INFEASIBLE:
            return failure_solution(status, attributes, duals)
        value = solution.objective + inverse_data[settings.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: solution.x}, duals, attributes)


class _Cached:
    """A solver and its last problem. While the matrices stay the same, that problem is updated in place."""

    def __init__(self) -> None:
        self.solver = Solver()
        self._problem = Problem()
        self._matrices: list[NDArray[Any]] = []
        self._offsets = np.empty(0)

    def problem_for(self, data: Mapping[str, Any]) -> Problem:
        matrices, self._matrices = self._matrices, []  # so that bad data leave nothing to compare with
        given, offsets = _matrices_of(data), data[settings.B][data["n_eq"] + data["n_ineq"] :]
        is_same = len(given) == len(matrices) and all(map(np.array_equal, given, matrices))
        if is_same and self._move_cones(data[ConicSolver.DIMS], offsets):
            self._problem.update(c=data[settings.C], **_row_limits_of(data))
        else:
            self._problem, matrices = _problem_of(data), [each.copy() for each in given]
        self._matrices, self._offsets = matrices, offsets.copy()
        return self._problem

    def _move_cones(self, dims: ConeDims, offsets: NDArray[np.float64]) -> bool:
        """False unless a few second-order or semidefinite cones are all that has moved; many calls are slow."""
        moved = np.flatnonzero(offsets != self._offsets)
        if len(moved) == 0:
            return True
        sizes = [*dims.soc, *_packed_sizes(dims)]
        ends = np.cumsum(sizes)
        cones = np.unique(np.searchsorted(ends, moved, side="right"))
        if len(cones) > _FEW_CONES or cones[-1] == len(ends):
            return False
        for cone in cones:
            self._problem.set_cone_offsets(cone, offsets[ends[cone] - sizes[cone] : ends[cone]])
        return True


def _packed_sizes(dims: ConeDims) -> list[int]:
    return [order * (order + 1) // 2 for order in dims.psd]


def _matrices_of(data: Mapping[str, Any]) -> list[NDArray[Any]]:
    """All of a problem but its vectors, as arrays."""
    dims = data[ConicSolver.DIMS]
    sizes = [*data[settings.A].shape, dims.zero, dims.nonneg, dims.exp, *dims.soc]
    arrays = [np.array(each) for each in (sizes, dims.psd, dims.p3d, *dims.pnd)]
    for matrix in (data[name].tocsc() for name in (settings.A, settings.P) if name in data):
        arrays += [matrix.indptr, matrix.indices, matrix.data]
    return arrays


class _RowLimits(TypedDict):
    row_lower: NDArray[np.float64]
    row_upper: NDArray[np.float64]


def _row_limits_of(data: Mapping[str, Any]) -> _RowLimits:
    b, equalities = data[settings.B], data["n_eq"]
    linear_rows = equalities + data["n_ineq"]
    row_lower, row_upper = np.full(len(b), -np.inf), np.full(len(b), np.inf)
    row_lower[:linear_rows] = -b[:linear_rows]
    row_upper[:equalities] = -b[:equalities]
    return {"row_lower": row_lower, "row_upper": row_upper}


def _problem_of(data: Mapping[str, Any]) -> Problem:
    """CVXPY states b - A x in the zero cone, the orthant and the other cones in turn. The rows are -A x."""
    return Problem(
        c=data[settings.C],
        P=scipy.sparse.triu(data[settings.P]) if settings.P in data else None,
        triangle="upper",
        A=-data[settings.A],
        cones=_cones_of(data, data["n_eq"] + data["n_ineq"]),
        **_row_limits_of(data),
    )


def _cones_of(data: Mapping[str, Any], first_row: int) -> Iterator[Cone]:
    dims = data[ConicSolver.DIMS]
    runs: list[tuple[ConeKind, int, int, ArrayLike]] = [  # the kind, count, size and weights of like cones
        *(("second_order", len(list(run)), size, ()) for size, run in groupby(dims.soc)),
        *(("semidefinite", len(list(run)), size, ()) for size, run in groupby(_packed_sizes(dims))),
        ("exponential", dims.exp, 3, ()),
        ("power", len(dims.p3d), 3, np.column_stack([dims.p3d, np.subtract(1, dims.p3d)])),
        *(("power", 1, len(weights) + 1, weights) for weights in dims.pnd),
    ]
    for kind, count, size, weights in runs:
        rows = np.arange(first_row, first_row + count * size).reshape(count, size)
        if kind == "exponential":
            rows = rows[:, ::-1]  # CVXPY's is v2 >= v1 exp(v0 / v1)
        yield Cone(kind, rows=rows, offsets=data[settings.B][rows], weights=weights)
        first_row += rows.size
