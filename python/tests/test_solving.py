"""Answers, certificates, options and solving again."""

import pickle
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import innerpath
from innerpath import Function, Solver, Term, _core
from models import SOFTMAX, boxed_qp, disc, negative_entropy, simplex


@pytest.mark.parametrize("method", _core.METHODS)
def test_each_method_solves_a_qcqp(method: Any) -> None:  # noqa: ANN401
    result = innerpath.solve(disc(), method=method)
    assert (result.status, result.fallback_iterations) == ("optimal", 0)
    assert_allclose([*result.x, *result.row_activity, *result.row_duals], [0.6, 0.8, 1, -4], atol=1e-5)


def test_the_types_list_the_library_s_own_words() -> None:
    assert len(_core.METHODS) == 6
    assert all(repr(method) in str(innerpath.Options.__annotations__["method"]) for method in _core.METHODS)
    assert all(repr(status) in str(innerpath.Status) for status in _core.STATUSES if status != "unsolved")


def test_infeasibility_comes_with_its_certificate() -> None:
    a = np.array([[1, 1], [1, -1]])
    result = innerpath.solve(A=a, row_lower=[3, 0], upper=1, row_names=["sum", "difference"])
    assert result.status == "infeasible"
    assert "sum" in result.message
    assert_allclose(a.T @ result.row_duals + result.bound_duals, 0, atol=1e-8)
    assert min(result.row_duals) >= 0 >= max(result.bound_duals)
    assert 3 * result.row_duals[0] + result.bound_duals.sum() > 0


def test_unboundedness_comes_with_its_ray() -> None:
    result = innerpath.solve(c=[-1, 0], A=[1, -1], row_lower=0, row_upper=0)
    assert result.status == "unbounded"
    assert result.ray is not None
    assert result.ray[0] == pytest.approx(result.ray[1])
    assert result.ray[0] > 0
    assert "ray" in repr(result)


def test_a_nonconvex_row_is_named() -> None:
    with pytest.raises(innerpath.NonconvexError, match="saddle"):
        innerpath.solve(Q=[np.diag([1, -1])], row_upper=[1], row_names=["saddle"])


def sparse_entropy(x: np.ndarray) -> tuple[float, np.ndarray, np.ndarray] | None:
    reply = negative_entropy(x)
    return reply and (reply[0], reply[1], 1 / x)


@pytest.mark.parametrize(
    "parts",
    [
        {"terms": [Term("entropy", range(3))]},
        {"functions": [Function(negative_entropy)]},
        {"functions": [Function(sparse_entropy, hessian_pattern=(range(3), range(3)))]},
    ],
)
def test_entropy_gives_the_softmax(parts: dict[str, Any]) -> None:
    problem = simplex()
    problem.update(**parts)
    assert_allclose(innerpath.solve(problem).x, SOFTMAX, atol=1e-6)


def test_a_wrong_gradient_is_found() -> None:
    problem = simplex()
    problem.add_function(Function(negative_entropy))
    problem.check_derivatives([0.2, 0.3, 0.5])
    problem.add_function(Function(lambda x: (x @ x, x, np.eye(3))))
    with pytest.raises(innerpath.CallbackError, match="gradient"):
        problem.check_derivatives([0.2, 0.3, 0.5])


def test_an_update_keeps_the_analysis_and_a_warm_start_saves_iterations() -> None:
    problem, solver = boxed_qp(30), Solver(warm_start=True)
    first = solver.solve(problem)
    kept = first.x.copy()
    problem.update(c=problem.c * 1.001, A=problem.A * 1.001)
    warm, cold = solver.solve(problem), innerpath.solve(problem)
    assert warm.symbolic_analyses == 1
    assert warm.iterations < cold.iterations
    assert warm.objective == pytest.approx(cold.objective)
    assert_array_equal(first.x, kept)
    given = Solver().solve(problem, x=cold.x, row_duals=cold.row_duals, bound_duals=cold.bound_duals)
    assert given.iterations < cold.iterations


def test_options_take_effect_and_none_restores_them() -> None:
    solver = Solver(max_iterations=1)
    assert solver.solve(boxed_qp(30)).status == "iteration_limit"
    solver.set_options(max_iterations=None, tol_abs=1e-2, tol_rel=0)
    loose = solver.solve(boxed_qp(30))
    assert loose.status == "optimal"
    assert loose.iterations < innerpath.solve(boxed_qp(30)).iterations


@pytest.mark.parametrize(
    "option",
    [
        {"method": "simplex"},
        {"tol_abs": -1},
        {"time_limit": np.nan},
        {"threads": 1.5},
        {"presolve": "no"},
        {"parameters": {"omega": 1}},
    ],
)
def test_a_bad_option_is_named_and_changes_nothing(option: dict[str, Any]) -> None:
    solver = Solver(max_iterations=1)
    with pytest.raises(ValueError, match=next(iter(option))):
        solver.set_options(max_iterations=50, **option)
    assert solver.solve(boxed_qp(30)).status == "iteration_limit"


def test_a_result_prints_readably() -> None:
    lines = [line.strip() for line in repr(innerpath.solve(disc(), tol_abs=1e-10, tol_rel=0)).splitlines()]
    assert {"status: optimal", "x: [0.6 0.8]", "row_duals: [-4.]"} <= set(lines)
    assert len(repr(innerpath.solve(boxed_qp(100)))) < 700


def test_results_and_solvers_are_pickled() -> None:
    solver = pickle.loads(pickle.dumps(Solver(max_iterations=1)))
    result = solver.solve(disc())
    twin = pickle.loads(pickle.dumps(result))
    assert (twin.status, repr(twin)) == ("iteration_limit", repr(result))
    assert_array_equal(twin.x, result.x)
