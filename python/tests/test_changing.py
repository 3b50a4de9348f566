"""Conflicts, relaxations, sums of squares, and models that grow and shrink."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import innerpath
from innerpath import Cone, Function, Problem, Solver, Squares, Term


def ball(row: int) -> Function:
    return Function(lambda x: (x @ x, 2 * x, 2 * np.eye(len(x))), row=row)


def test_a_conflict_lists_its_members_and_its_model_keeps_their_functions() -> None:
    problem = Problem(A=[[1, -1], [1, 1], [0, 0]], row_lower=[-9, 2, None], row_upper=[9, None, 1])
    problem.add_function(ball(2))
    conflict = Solver().conflict(problem)
    assert (conflict.row_lower.tolist(), conflict.row_upper.tolist(), conflict.irreducible) == (
        [1],
        [2],
        True,
    )
    del problem
    assert [part.row for part in conflict.model.functions] == [1]
    assert innerpath.solve(conflict.model).status == "infeasible"
    assert Solver().conflict(Problem(c=[1], lower=0)).model.variable_count == 0


def test_relax_takes_a_weight_for_all_or_for_each() -> None:
    problem = Problem(c=[1, 1], A=[[1, 1]], row_lower=3, lower=0, upper=1)
    weights = np.array([2.0, 1.0])
    relaxed = Solver().relax(problem, upper=weights, row_lower=5)
    assert_allclose([*relaxed.upper, *relaxed.row_lower, relaxed.result.objective], [0, 1, 0, 3], atol=1e-5)
    assert weights.tolist() == [2, 1]
    assert Solver().relax(problem).result.status == "optimal"
    assert Solver().relax(problem, upper=[None, None]).result.status == "infeasible"
    with pytest.raises(ValueError, match=r"upper\[0\] is -1"):
        Solver().relax(problem, upper=-1)


def test_a_sum_of_squares_is_a_least_squares_fit_that_updates_and_pickles() -> None:
    random = np.random.default_rng(0)
    f, g = random.standard_normal((40, 3)), random.standard_normal(40)
    problem = Problem(squares=[Squares(f)])
    problem.set_targets(g)
    assert_allclose(
        innerpath.solve(pickle.loads(pickle.dumps(problem))).x,
        np.linalg.lstsq(f, g, rcond=None)[0],
        atol=1e-8,
    )
    problem.set_squares(Squares(2 * f, g))
    assert_allclose(problem.squares[0].matrix.toarray(), 2 * f)
    with pytest.raises(ValueError, match="second sum"):
        problem.update(squares=[Squares(f), Squares(f)])
    assert_allclose(problem.squares[0].targets, g)
    problem.squares = None
    assert problem.squares == ()


def test_removing_rows_renumbers_the_functions_of_this_problem_alone() -> None:
    problem = Problem(c=[-3, -4], row_upper=[0.25, 1], functions=[ball(0), ball(1)])
    twin = problem.copy()
    problem.remove_rows([0])
    assert [part.row for part in problem.functions] == [0]
    assert_allclose([innerpath.solve(each).objective for each in (problem, twin)], [-5, -2.5], atol=1e-6)


def test_each_edit_reaches_the_problem() -> None:
    problem = Problem(A=np.ones((2, 3)), cones=[Cone("second_order", variables=[0, 1])])
    problem.set_row(0, [2], [5])
    problem.set_entry(1, 1, 7)
    problem.set_quadratic_on([2, 1], [[2, 1], [1, 4]], row=1)
    problem.remove_cones([0])
    problem.remove_variables([0])
    assert problem.A.toarray().tolist() == [[0, 5], [7, 1]]
    assert problem.Q[1].toarray().tolist() == [[4, 1], [1, 2]]


def test_softplus_is_the_logistic_loss() -> None:
    result = innerpath.solve(c=[-0.25], terms=[Term("softplus", [0])])
    assert_allclose(result.x, [-np.log(3)], atol=1e-5)
