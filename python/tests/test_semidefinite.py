"""Semidefinite cones, as Python and CVXPY state them."""

import pickle
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import innerpath
from innerpath import Cone, Problem, pack_symmetric, unpack_symmetric
from innerpath.cvxpy import INNERPATH


def symmetric(seed: int, *shape: int) -> np.ndarray:
    half = np.random.default_rng(seed).normal(size=(*shape, shape[-1]))
    return half + half.swapaxes(-1, -2)


def positive_part(matrix: np.ndarray) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.maximum(values, 0) @ vectors.T


def test_packing_goes_by_columns_and_keeps_inner_products() -> None:
    root = np.sqrt(2)
    assert_allclose(
        pack_symmetric([[1, 2, 3], [2, 4, 5], [3, 5, 6]]), [1, 2 * root, 3 * root, 4, 5 * root, 6]
    )
    stack = symmetric(0, 2, 5)
    packed = pack_symmetric(stack)
    assert packed[0] @ packed[1] == pytest.approx(np.trace(stack[0] @ stack[1]))
    assert_allclose(unpack_symmetric(packed), stack)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array, scipy.sparse.csc_matrix])
def test_a_matrix_inequality_packs_dense_and_sparse_matrices(form: Any) -> None:  # noqa: ANN401
    constant, first, last = np.maximum(symmetric(1, 3, 4), 0)
    cone = Cone.matrix_inequality(form(constant), [form(first), None, form(0 * last), form(last)])
    problem = Problem(cones=[cone])
    assert_allclose(problem.A.toarray().T, pack_symmetric([first, 0 * last, 0 * last, last]))
    assert_allclose(problem.cones[0].offsets, pack_symmetric(constant))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: pack_symmetric([[1, 2], [0, 1]]), r"not symmetric: entry \(1, 0\)"),
        (lambda: pack_symmetric([1, 2, 3]), "must be square"),
        (lambda: pack_symmetric([[np.nan]]), "must be finite"),
        (lambda: unpack_symmetric([1, 2]), "has 2 entries"),
        (lambda: Cone.matrix_inequality(np.eye(2), [None, [[0, 1], [0, 0]]]), r"matrices\[1\] is not symm"),
        (lambda: Cone.matrix_inequality(np.eye(2), [np.eye(3)]), r"matrices\[0\] has shape"),
        (lambda: Cone.matrix_inequality(scipy.sparse.coo_array((10**5, 10**5)), []), "order 100000"),
        (lambda: Problem(c=[1, 1], cones=[Cone("semidefinite", variables=[0, 1])]), "1 or 3, not 2"),
    ],
)
def test_bad_input_is_refused_by_name(call: Any, words: str) -> None:  # noqa: ANN401
    with pytest.raises(ValueError, match=words):
        call()


def test_the_largest_eigenvalue_survives_files_and_a_pickle(tmp_path: Path) -> None:
    matrix = symmetric(2, 5)
    values, vectors = np.linalg.eigh(matrix)
    problems = [Problem(c=[1], cones=[Cone.matrix_inequality(-matrix, [np.eye(5)])])]
    problems.append(pickle.loads(pickle.dumps(problems[0])))
    for name in ("a.dat-s", "a.dat-s.gz", "a.cbf"):
        problems[0].write(tmp_path / name)
        problems.append(Problem.read(tmp_path / name))
    for problem in problems:
        result = innerpath.solve(problem)
        assert result.objective == pytest.approx(values[-1])
        dual = unpack_symmetric(result.cone_duals[0])
        assert_allclose(dual, np.outer(vectors[:, -1], vectors[:, -1]), atol=1e-4)
    with pytest.raises(innerpath.FormatError, match="semidefinite"):
        problems[0].write(tmp_path / "a.mps")


def test_a_block_too_large_for_the_memory_is_refused(tmp_path: Path) -> None:
    (tmp_path / "large.dat-s").write_text("1\n1\n100000\n1\n")
    with pytest.raises(MemoryError, match="order 100000"):
        Problem.read(tmp_path / "large.dat-s")


def test_a_table_of_matrix_variables_projects_each() -> None:
    stack = symmetric(3, 4, 3)
    cones = [Cone("semidefinite", variables=np.arange(24).reshape(4, 6))]
    result = innerpath.solve(P=np.eye(24), c=-pack_symmetric(stack).ravel(), cones=cones)
    assert_allclose(unpack_symmetric(result.x.reshape(4, 6)), list(map(positive_part, stack)), atol=1e-4)


def test_cvxpy_gives_a_matrix_its_dual_among_other_cones() -> None:
    target = symmetric(4, 4)
    matrix, y = cp.Variable((4, 4), symmetric=True), cp.Variable(2)
    constraints = [cp.exp(y[0]) <= 2, matrix >> 0, cp.norm(y) <= 1]
    objective = cp.sum_squares(matrix - target) / 2 - 2 * y[0] - y[1]
    cp.Problem(cp.Minimize(objective), constraints).solve(solver=INNERPATH())
    assert_allclose(matrix.value, positive_part(target), atol=1e-4)
    assert_allclose(constraints[1].dual_value, positive_part(-target), atol=1e-4)
    assert_allclose(y.value, [np.log(2), np.sqrt(1 - np.log(2) ** 2)], atol=1e-4)


def test_cvxpy_s_lambda_max() -> None:
    matrix, shift = symmetric(5, 6), cp.Variable()
    problem = cp.Problem(cp.Minimize(cp.lambda_max(matrix + shift * np.eye(6))), [shift >= 1])
    assert problem.solve(solver=INNERPATH()) == pytest.approx(np.linalg.eigvalsh(matrix)[-1] + 1)


def test_cvxpy_s_log_det() -> None:
    covariance = positive_part(symmetric(6, 5)) + np.eye(5)
    precision = cp.Variable((5, 5), symmetric=True)
    problem = cp.Problem(cp.Maximize(cp.log_det(precision) - cp.trace(covariance @ precision)))
    assert problem.solve(solver=INNERPATH()) == pytest.approx(-np.linalg.slogdet(covariance)[1] - 5)
    assert_allclose(precision.value, np.linalg.inv(covariance), atol=1e-3)


def test_cvxpy_s_nuclear_norm() -> None:
    target, matrix = np.random.default_rng(7).normal(size=(5, 3)), cp.Variable((5, 3))
    cp.Problem(cp.Minimize(cp.normNuc(matrix) + cp.sum_squares(matrix - target) / 2)).solve(
        solver=INNERPATH()
    )
    left, values, right = np.linalg.svd(target, full_matrices=False)
    assert_allclose(matrix.value, left * np.maximum(values - 1, 0) @ right, atol=1e-3)


def test_cvxpy_s_parameters_reuse_the_analysis() -> None:
    first, second = cp.Parameter((3, 3), symmetric=True), cp.Parameter((4, 4), symmetric=True)
    slope, t = cp.Parameter(pos=True, value=1), cp.Variable()
    constraints = [t * np.eye(3) >> first, slope * t * np.eye(4) >> second, cp.norm(cp.hstack([t, 1])) <= 999]
    problem = cp.Problem(cp.Minimize(t), constraints)
    first.value, second.value = symmetric(8, 3), symmetric(9, 4)
    steps = [(slope, 1), (first, first.value + 9 * np.eye(3)), (second, second.value + 20), (slope, 0.5)]
    for parameter, value in steps:
        parameter.value = value
        expected = max(
            np.linalg.eigvalsh(first.value)[-1], np.linalg.eigvalsh(second.value)[-1] / slope.value
        )
        assert problem.solve(solver=INNERPATH()) == pytest.approx(expected)
        assert problem.solver_stats.extra_stats.symbolic_analyses == 1
