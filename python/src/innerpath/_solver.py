"""Solving problems, once or again and again."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _data, _options, _parts
from ._conflict import Conflict, Relaxation
from ._data import Bounds, Data
from ._derivative import Derivative
from ._options import Options
from ._problem import Problem
from ._result import Progress, Result


class Solver:
    """Solves problems, and keeps its symbolic analysis for as long as their sparsity patterns stay the same.

    To solve again, update the `Problem` and call `solve` on the same solver. The keywords are the `Options`.
    A solver serves one thread at a time, and any number of solvers may solve one problem at once. A pickled
    solver keeps its options alone.
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        self._core = _core.Solver()
        self._options: dict[str, Any] = {}
        self._log: Callable[[str], object] | None = None
        self._callback: Callable[[tuple[Any, ...]], bool] | None = None
        self._solved: tuple[Problem, int] | None = None  # with its revision
        if options:
            self.set_options(**options)

    @property
    def options(self) -> Mapping[str, Any]:
        """The options that have been set."""
        return MappingProxyType(self._options)

    def set_options(self, **options: Unpack[Options]) -> None:
        """Changes the options named, or none if one is bad. None restores a default."""
        _data.require_known(options, _options.KEYWORDS)
        merged: dict[str, Any] = {
            name: value for name, value in {**self._options, **options}.items() if value is not None
        }
        try:
            _options.write(self._core, merged)
        except (ValueError, TypeError):
            _options.write(self._core, self._options)
            raise
        self._options = merged
        self._log = merged.get("log", partial(print, flush=True) if merged.get("verbose") else None)
        self._callback = partial(_goes_on, merged["callback"]) if "callback" in merged else None

    def solve(
        self,
        problem: Problem,
        *,
        x: ArrayLike | None = None,
        row_duals: ArrayLike | None = None,
        bound_duals: ArrayLike | None = None,
    ) -> Result:
        """Solves the problem, from a point that need not be feasible if any part of one is given.

        Other threads run meanwhile, and Ctrl-C raises KeyboardInterrupt at the end of an iteration.
        Infeasibility and limits are not errors; see the result's `status`.

        Raises:
            NonconvexError: The objective or a row is not convex.
            NotApplicableError: The chosen method cannot take this problem.
        """
        _parts.require_type("problem", problem, Problem)
        core = problem._core
        fields = self._core.solve(
            core,
            None if x is None else _arrays.vector("x", x, core.variable_count),
            None if row_duals is None else _arrays.vector("row_duals", row_duals, core.row_count),
            None if bound_duals is None else _arrays.vector("bound_duals", bound_duals, core.variable_count),
            self._log,
            self._callback,
        )
        self._solved = (problem, core.revision)
        return Result(*fields)

    def conflict(self, problem: Problem) -> Conflict:
        """Solves the problem, and if it is infeasible finds a few limits that cannot hold together.

        The time limit holds for all the solves that this takes, and the callback hears of all.
        """
        _parts.require_type("problem", problem, Problem)
        fields, lists, irreducible = self._core.conflict(problem._core, self._log, self._callback)
        self._solved = None
        lower, upper, row_lower, row_upper, cones = lists
        found = Conflict(Result(*fields), lower, upper, row_lower, row_upper, cones, irreducible, Problem())
        if found.result.status == "infeasible":
            found.model._core.copy_conflict(self._core)
            if of_rows := [part for part in problem.functions if part.row is not None]:
                members = (_parts.read_cone(problem._core, k).rows for k in cones)
                rows = np.concatenate([row_lower, row_upper, *(each for each in members if each is not None)])
                found.model._renumber(of_rows, np.unique(rows).tolist())
        return found

    def relax(
        self,
        problem: Problem,
        *,
        lower: Bounds = None,
        upper: Bounds = None,
        row_lower: Bounds = None,
        row_upper: Bounds = None,
    ) -> Relaxation:
        """Finds the least change of the limits that makes the problem feasible, and solves it with that.

        The keywords are positive weights, one for all or one for each limit, and the sum of
        `weight * abs(change)` is least. None or infinity keeps a limit where it is. Without any keyword,
        every limit may move, with weight 1. The problem itself stays as it is.
        """
        _parts.require_type("problem", problem, Problem)
        given = {"lower": lower, "upper": upper, "row_lower": row_lower, "row_upper": row_upper}
        moves_all = all(weights is None for weights in given.values())
        sizes = [problem.variable_count] * 2 + [problem.row_count] * 2
        a, b, c, d = (  # copies, as the changes take their place
            _arrays.vector(name, 1 if moves_all else weights, size, absent=np.inf).copy()
            for (name, weights), size in zip(given.items(), sizes, strict=True)
        )
        fields = self._core.relax(problem._core, a, b, c, d, self._log, self._callback)
        self._solved = None
        return Relaxation(Result(*fields), a, b, c, d)

    def derivative(self, *, lenient: bool = False) -> Derivative:
        """The derivative of the last solution, which must be optimal, with respect to its problem's data.

        It costs one factorisation. Call it before the problem changes; it serves until the next solve or
        the next derivative.

        Args:
            lenient: Where the derivative does not exist, take a value between the two sides of a kink, or
                one of many changes.

        Raises:
            NotDifferentiableError: It does not exist, and `lenient` is off. The message says why.
        """
        if self._solved is None:
            raise ValueError("there is no solution to differentiate: call solve first")
        problem, revision = self._solved
        if problem._core.revision != revision:
            raise ValueError("the problem has changed since it was solved")
        return Derivative(self._core, problem._core, lenient)

    def __reduce__(self) -> tuple[Callable[[], "Solver"], tuple[()]]:
        return partial(type(self), **self._options), ()

    def __repr__(self) -> str:
        return f"innerpath.Solver({', '.join(f'{name}={value!r}' for name, value in self._options.items())})"


def _goes_on(callback: Callable[[Progress], object], fields: tuple[Any, ...]) -> bool:
    reply = callback(Progress(*fields))
    return reply is None or bool(reply)


class Keywords(Data, Options, total=False):
    """The keywords of `solve`."""

    variable_count: int
    row_count: int


def solve(problem: Problem | None = None, /, **keywords: Unpack[Keywords]) -> Result:
    """Solves a problem in one call.

        minimise or maximise   x'Px/2 + c'x + constant
        subject to             row_lower[i] <= A[i] x + x'Q[i]x/2 <= row_upper[i]
                               lower <= x <= upper

    Give the keywords of `Problem`, or a `Problem` itself, and any `Options`. This finds the point of the unit
    disc that is nearest to (3, 4):

    >>> q = [[2, 0], [0, 2]]
    >>> solve(P=q, c=[-6, -8], Q=[q], row_upper=[1]).x.round(4)
    array([0.6, 0.8])
    """
    _data.require_known(
        keywords, _options.KEYWORDS if problem is not None else frozenset(Keywords.__annotations__)
    )
    data: dict[str, Any] = dict(keywords)
    options = {name: data.pop(name) for name in keywords if name in _options.KEYWORDS}
    return Solver(**options).solve(Problem(**data) if problem is None else problem)
