"""CVXPY's own tests of a solver, and what they leave out."""

from typing import Any

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as helpers
from numpy.testing import assert_allclose

from innerpath.cvxpy import INNERPATH

GROUPS = ("LPs", "QPs", "SOCPs", "SDPs", "ECPs", "PCPs", "MixedCPs", "InfeasibleProblems")
# They need integers, SDPA, or a solver that takes CVXPY's bounds.
OUT_OF_SCOPE = ("_mi_", "_lp_7", "_bound_attr")
STANDARD_TESTS = [
    pytest.param(getattr(group, name), id=name)
    for group in (getattr(helpers, f"StandardTest{name}") for name in GROUPS)
    for name in vars(group)
    if name.startswith("test_") and not any(part in name for part in OUT_OF_SCOPE)
]


@pytest.mark.parametrize("test", STANDARD_TESTS)
def test_standard(test: Any) -> None:  # noqa: ANN401
    test(solver=INNERPATH())


def test_cvxpy_s_own_option_is_ignored() -> None:
    helpers.StandardTestQPs.test_qp_0(solver=INNERPATH(), use_quad_obj=False)


def test_a_quadratic_objective_needs_no_cone() -> None:
    x = cp.Variable(3, bounds=[0, 1])
    problem = cp.Problem(cp.Minimize(cp.quad_form(x, np.eye(3)) - np.array([-2, 1, 4]) @ x + 1))
    assert problem.solve(solver=INNERPATH()) == pytest.approx(-2.25)
    assert_allclose(x.value, [0, 0.5, 1], atol=1e-6)
    statistics = problem.solver_stats
    assert statistics.extra_stats.row_duals.size == 6  # the bounds alone
    assert statistics.num_iters > 0
    assert statistics.solve_time > 0


@pytest.mark.parametrize("order", [np.inf, 2])
def test_a_change_of_parameters_reuses_the_analysis(order: float) -> None:
    x, slope, radius = cp.Variable(3), cp.Parameter(3), cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Maximize(slope @ x), [cp.norm(cp.multiply(radius, x), order) <= 1])
    logs = []
    for slope.value, radius.value in [([1, 2, 2], 1), ([0, 3, -4], 2), ([1, 0, 0], 0.5)]:
        log: list[str] = []
        value = problem.solve(solver=INNERPATH(), log=log.append)
        assert value == pytest.approx(np.linalg.norm(slope.value, 2 if order == 2 else 1) / radius.value)
        assert problem.solver_stats.extra_stats.symbolic_analyses == 1
        logs.append("\n".join(log))
    assert ["reused" in log for log in logs] == [False, True, True]


def test_options_last_for_one_solve() -> None:
    x = cp.Variable(5)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - np.arange(5))), [cp.sum(x) <= 1, x >= 0])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=INNERPATH(), max_iterations=1)
    assert problem.status == cp.USER_LIMIT
    problem.solve(solver=INNERPATH())
    assert problem.status == cp.OPTIMAL


def test_bounds_that_parameters_cross_are_infeasible() -> None:
    lower = cp.Parameter(value=2)
    problem = cp.Problem(cp.Minimize(cp.Variable(bounds=[lower, 1])))
    assert problem.solve(solver=INNERPATH()) == np.inf


def test_weights_of_a_long_power_cone_keep_their_order() -> None:
    x, mean, weights = cp.Variable(3), cp.Variable(), np.array([0.2, 0.3, 0.5])
    problem = cp.Problem(cp.Maximize(mean), [cp.PowConeND(x, mean, weights), cp.sum(x) == 1])
    problem.solve(solver=INNERPATH())
    assert_allclose(x.value, weights, atol=1e-4)


def test_a_scaled_residual_gets_no_false_bounds() -> None:
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(20, 2)), rng.normal(size=20)
    x, offset = cp.Variable(2), cp.Variable()
    for loss in (cp.norm_inf((a @ x - b) / 2), cp.sum(cp.pos(1 - cp.multiply(np.sign(b), a @ x + offset)))):
        problem = cp.Problem(cp.Minimize(loss))
        assert problem.solve(solver=INNERPATH()) == pytest.approx(problem.solve(solver=cp.CLARABEL))


def test_the_constructor_takes_options() -> None:
    x = cp.Variable(3)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - np.arange(3))), [cp.sum(x) <= 1, x >= 0])
    for method in ("iri-imai", "path-following"):
        log: list[str] = []
        assert problem.solve(
            solver=INNERPATH(method=method, tol_abs=1), tol_abs=1e-8, log=log.append
        ) == pytest.approx(2)
        assert method in "".join(log)
    with pytest.raises(ValueError, match="tol_abs"):
        INNERPATH(tol_abs=-1)


@pytest.mark.parametrize("atom", [cp.entr, cp.sqrt, lambda x: -cp.power(x, 1.5), lambda x: -cp.kl_div(x, 1)])
def test_x_stays_in_the_domain_of_an_atom(atom: Any) -> None:  # noqa: ANN401
    for seed in range(10):
        rng = np.random.default_rng(seed)
        x, weights = cp.Variable(8), rng.uniform(1, 2, 3)
        rows = [cp.sum(x) == 1, weights @ x[:3] == 0]  # which leaves the first three no room
        problem = cp.Problem(cp.Maximize(cp.sum(atom(x)) + rng.normal(size=8) @ x), rows)
        assert np.isfinite(problem.solve(solver=INNERPATH()))
        assert x.value.min() >= 0


def test_an_infinite_limit_is_none() -> None:
    x = cp.Variable(2, bounds=[np.array([-np.inf, 0]), np.array([1, np.inf])])
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [x <= np.array([np.inf, 2]), cp.norm(x) <= np.inf])
    assert problem.solve(solver=INNERPATH()) == pytest.approx(3)


def test_presolve_takes_the_rows_of_bounds_out() -> None:
    x = cp.Variable(400, bounds=[0, 1])
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x) - np.linspace(-1, 3, 400) @ x), [cp.sum(x) <= 100])
    log: list[str] = []
    problem.solve(solver=INNERPATH(), log=log.append)
    assert any("leaves 400 variables, 1 row" in line for line in log)


def test_new_parameters_reach_the_solver_in_vectors_cones_and_matrices() -> None:
    x, centre, cost = cp.Variable(2), cp.Parameter(2), cp.Parameter(2)
    floor, slope, log_cap = cp.Parameter(), cp.Parameter(), cp.Parameter()
    limits = [cp.norm(x - centre) <= 1, slope * x[0] >= floor, cp.exp(x[1] - log_cap) <= 1]
    problem = cp.Problem(cp.Minimize(cost @ x), limits)
    centre.value, cost.value, floor.value, slope.value, log_cap.value = [0, 0], [1, 0], -9, 1, 9
    steps = [
        (cost, [1, 0], -1),
        (centre, [3, 0], 2),
        (floor, 2.5, 2.5),
        (slope, 0.8, 3.125),
        (floor, -9, 2),
        (cost, [0, -1], -1),
        (log_cap, 0.5, -0.5),
    ]
    for parameter, value, optimum in steps:
        parameter.value = value
        assert problem.solve(solver=INNERPATH()) == pytest.approx(optimum, abs=1e-6)
