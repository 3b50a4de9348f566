"""What a problem takes, what it refuses, and what it gives back."""

import copy
import dataclasses
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import innerpath
from innerpath import Cone, Function, Problem, Term
from models import ROOT, TWICE_IDENTITY, disc, negative_entropy

A = np.array([[1, 2, 0], [0, 3, 4]])
FORMATS = ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")
WIDE_INDICES = scipy.sparse.csr_array(A)
WIDE_INDICES.indices, WIDE_INDICES.indptr = (
    WIDE_INDICES.indices.astype(np.int64),
    WIDE_INDICES.indptr.astype(np.int64),
)
MATRICES: list[Any] = [
    *(getattr(scipy.sparse, f"{name}_{kind}")(A) for name in FORMATS for kind in ("array", "matrix")),
    *(A.astype(kind) for kind in (np.uint8, np.int64, np.float32, np.longdouble, ">f8", object)),
    A.tolist(),
    np.asfortranarray(A),
    np.repeat(A, 2, axis=1)[:, ::2],
    WIDE_INDICES,
    scipy.sparse.coo_array(([4, 1, 1, 3, 1], ([1, 0, 0, 1, 0], [2, 1, 0, 1, 1]))),  # unsorted and repeated
]


@pytest.mark.parametrize("matrix", MATRICES)
def test_any_kind_of_matrix_is_taken(matrix: innerpath.MatrixLike) -> None:
    assert_array_equal(Problem(A=matrix).A.toarray(), A)


@pytest.mark.parametrize(
    "costs", [[1, 2], (1, 2), range(1, 3), [[1], [2]], np.array([1, 2], np.int8), np.arange(1.0, 3, 0.5)[::2]]
)
def test_any_kind_of_vector_is_taken(costs: list[int]) -> None:
    assert_array_equal(Problem(c=costs).c, [1, 2])


@pytest.mark.parametrize(("triangle", "part"), [("upper", np.triu), ("lower", np.tril), ("full", np.array)])
def test_each_triangle_gives_the_whole_matrix(triangle: Any, part: Any) -> None:  # noqa: ANN401
    whole = np.array([[2, 1], [1, 3]])
    problem = Problem(P=part(whole), Q={1: part(whole)}, triangle=triangle)
    assert_array_equal(problem.P.toarray(), whole)
    assert list(problem.Q) == [1]
    assert_array_equal(problem.Q[1].toarray(), whole)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"c": [1, np.nan]}, r"c\[1\] is nan"),
        ({"c": [1, np.inf]}, r"c\[1\] is inf"),
        ({"c": [1, 2j]}, "c must hold real numbers"),
        ({"c": ["1", "2"]}, "c must hold real numbers"),
        ({"c": [[1, 2], [3]]}, "c is not an array"),
        ({"c": np.ones((2, 2))}, "c has shape"),
        ({"lower": [0, 0, 0]}, "lower has shape .* 2 entries"),
        ({"upper": [np.nan, 0]}, r"upper\[0\] is nan"),
        ({"lower": 1, "upper": 0}, "lower and upper"),
        ({"P": np.eye(3)}, r"P has shape \(3, 3\)"),
        ({"P": [[1, 1], [0, 1]]}, "^P: "),
        ({"P": scipy.sparse.csc_array([[1, 0], [0, np.nan]])}, r"P\[1, 1\] is nan"),
        ({"A": np.ones((1, 3))}, "A has shape"),
        ({"A": np.ones((1, 2, 1))}, "A has shape"),
        ({"A": [[1, np.nan]]}, r"A\[0, 1\] is nan"),
        ({"A": np.eye(2), "row_upper": [1, 2, 3]}, "row_upper has shape"),
        ({"A": np.eye(2), "row_lower": [1, np.nan]}, r"row_lower\[1\] is nan"),
        ({"Q": [None, np.eye(3)]}, r"Q\[1\] has shape"),
        ({"Q": np.eye(2)}, "Q must be a list"),
        ({"A": [1, 1], "Q": {1: np.eye(2)}}, r"Q\[1\] is given"),
        ({"constant": np.nan}, "constant"),
        ({"P": np.eye(2), "triangle": "both"}, "triangle"),
        ({"variable_names": ["x"]}, "variable_names"),
        ({"cones": [Cone("second_order", variables=[0, 2])]}, r"cones\[0\].variables\[1\] is 2"),
        ({"cones": [Cone("exponential", variables=[0, 1])]}, r"cones\[0\]"),
        ({"cones": [Cone("second_order", np.eye(2), [1, np.nan])]}, r"cones\[0\].offsets\[1\]"),
        ({"cones": [Cone("second_order")]}, r"cones\[0\] must have exactly one"),
        ({"terms": [Term("entropy", [0.5])]}, r"terms\[0\].variables"),
        ({"terms": [Term("entropy", [0], row=0)]}, r"terms\[0\].row"),
        ({"functions": [Function(negative_entropy, [0, 0])]}, r"functions\[0\]"),
    ],
)
def test_bad_input_is_named(data: dict[str, Any], words: str) -> None:
    with pytest.raises(ValueError, match=words):
        innerpath.solve(**{"c": [1, 2], **data})


def test_an_unknown_keyword_is_named() -> None:
    with pytest.raises(TypeError, match="'lb'"):
        innerpath.solve(c=[1], lb=0)


def test_a_failed_update_changes_nothing() -> None:
    problem = disc()
    with pytest.raises(ValueError, match="P has shape"):
        problem.update(c=[1, 1], P=np.eye(3))
    assert_array_equal(problem.c, [-6, -8])


def test_an_attribute_is_assigned_and_never_written_into() -> None:
    problem = disc()
    problem.c = [-8, -6]
    assert_allclose(innerpath.solve(problem).x, [0.8, 0.6], atol=1e-6)
    with pytest.raises(ValueError, match="read-only"):
        problem.c[0] = 0


def test_a_problem_is_built_piece_by_piece() -> None:
    problem = Problem(maximise=True, constant=1)
    x, y = problem.add_variable(0, 9, cost=1), problem.add_variable(lower=0)
    row = problem.add_row([x, y], [1, 1], upper=9)
    problem.set_cost_of(y, 0.5)
    problem.set_bounds_of(x, 0, 3)
    problem.set_row_bounds_of(row, -np.inf, 5)
    assert innerpath.solve(problem).objective == pytest.approx(5)


def everything() -> Problem:
    problem = Problem(
        c=[1, 2, 3],
        P=np.eye(3),
        A=A,
        Q={1: np.diag([1, 0, 2])},
        lower=[0, -np.inf, 1],
        upper=4,
        row_lower=[1, -np.inf],
        row_upper=[1, 50],
        terms=[Term("power", [0, 2], [1, 2], 4, row=1)],
        functions=[Function(negative_entropy)],
        constant=7,
        name="all",
        variable_names=["x", "y", "é"],
        row_names=["sum", "cap"],
    )
    problem.add_cone(Cone("power", np.eye(3), [1, 2, 0], weights=[1, 3]))
    return problem


def contents_of(problem: Problem) -> str:
    state = problem.__getstate__()["data"]
    state |= {name: state[name].toarray() for name in "AP"}
    state["Q"] = {row: matrix.toarray() for row, matrix in state["Q"].items()}
    return repr(sorted(state.items()))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))])
def test_a_duplicate_is_equal_and_independent(duplicate: Any) -> None:  # noqa: ANN401
    problem = everything()
    twin = duplicate(problem)
    assert contents_of(twin) == contents_of(problem)
    assert (twin.row_names[1], twin.cones[0].kind, len(twin.terms), len(twin.functions)) == (
        "cap",
        "power",
        2,
        1,
    )
    twin.set_cone_offsets(0, 5)
    assert contents_of(twin) != contents_of(problem) == contents_of(everything())


@pytest.mark.parametrize("name", ["disc.mps", "disc.mps.gz"])
def test_a_written_file_reads_back(name: str, tmp_path: Path) -> None:
    disc().write(tmp_path / name)
    problem = Problem.read(tmp_path / name)
    assert_array_equal(problem.Q[0].toarray(), TWICE_IDENTITY)
    assert innerpath.solve(problem).objective == pytest.approx(-9)


def test_bounds_that_cross_in_a_file_survive_pickling(tmp_path: Path) -> None:
    (tmp_path / "crossed.lp").write_text("minimize\n x\nbounds\n 2 <= x <= 1\nend\n")
    problem = pickle.loads(pickle.dumps(Problem.read(tmp_path / "crossed.lp")))
    assert innerpath.solve(problem).status == "infeasible"


def test_pickles_of_release_1_1_0_mean_what_they_did() -> None:
    """That release wrote the file, which never changes."""
    old = pickle.loads((ROOT / "python/tests/written-by-1.1.0.pickle").read_bytes())
    assert contents_of(old["everything"]) == contents_of(everything())
    assert (old["crossed"].lower[0], old["crossed"].upper[0]) == (2, 1)
    assert old["solver"].options == {"tol_abs": 1e-9, "max_iterations": 50, "threads": 1}
    then, now = old["result"], old["solver"].solve(old["everything"])
    assert (then.status, now.status) == ("optimal", "optimal")
    assert then.objective == pytest.approx(now.objective)
    for name in ("x", "row_activity", "row_duals", "bound_duals", "cone_duals"):
        assert_allclose(getattr(then, name), getattr(now, name), atol=1e-4)
    assert all(hasattr(then, field.name) for field in dataclasses.fields(now))


def test_bad_files_raise_what_python_users_expect(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError):
        Problem.read(tmp_path / "absent.mps")
    with pytest.raises(OSError, match="absent"):
        disc().write(tmp_path / "absent" / "disc.mps")
    (tmp_path / "bad.mps").write_bytes(b"ROWS\n \xff\xfe x y z\n")
    with pytest.raises(innerpath.FormatError, match=r"bad\.mps"):
        Problem.read(tmp_path / "bad.mps")


def test_a_problem_prints_its_sizes() -> None:
    assert "minimise, 2 variables, 1 row, 0 cones" in repr(Problem.read(ROOT / "problems/samples/disc.mps"))


def test_none_is_no_bound() -> None:
    problem = innerpath.Problem(
        A=np.eye(2), lower=[0, None], upper=(None, 3), row_lower=[None, None], row_upper=np.array([1, None])
    )
    problem.add_variable(None, 2)
    problem.set_row_bounds_of(1, -1, None)
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, -np.inf, -np.inf], [np.inf, 3, 2])
    assert (problem.row_lower.tolist(), problem.row_upper.tolist()) == ([-np.inf, -1], [1, np.inf])
    with pytest.raises(ValueError, match=r"c\[1\]"):
        innerpath.Problem(c=[1, None])


@pytest.mark.parametrize("name", ["c", "upper", "A", "P"])
def test_a_masked_entry_is_refused(name: str) -> None:
    whole = np.ma.masked_array(np.eye(2) if name.isupper() else np.ones(2))
    masked = np.ma.masked_equal(whole, 1)
    assert innerpath.Problem(**{name: whole}).variable_count == 2
    for given in [masked, list(masked)] if name.isupper() else [masked]:
        data: dict[str, Any] = {name: given}
        with pytest.raises(ValueError, match=f"{name} has masked entries"):
            innerpath.Problem(**data)


def test_a_failed_update_of_vectors_changes_nothing() -> None:
    problem = innerpath.Problem(c=[1, 2], A=[[1, 1]], lower=0, row_upper=1)
    with pytest.raises(ValueError, match="row_lower"):
        problem.update(c=[3, 4], upper=5, row_lower=2)
    assert (problem.c.tolist(), problem.upper.tolist()) == ([1, 2], [np.inf, np.inf])
    problem.update(c=[3, 4], upper=5, row_lower=0.5)
    assert (problem.c.tolist(), problem.upper.tolist(), problem.row_lower.tolist()) == ([3, 4], [5, 5], [0.5])
