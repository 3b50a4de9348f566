"""The data of a problem."""

import errno
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, Unpack

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core, _data, _parts
from ._arrays import Indices, MatrixLike, RowMatrices, Sparse, Vector
from ._data import Data, Triangle
from ._parts import OBJECTIVE, Cone, Evaluator, Function, Squares, Term

T = TypeVar("T")


class _Field(property, Generic[T]):
    """An attribute that reads as a copy, and is set through `Problem.update`."""

    def __init__(self, read: Callable[["Problem"], T]) -> None:
        super().__init__(read, lambda problem, value: problem.update(**{read.__name__: value}))
        self.__doc__ = read.__doc__

    if TYPE_CHECKING:

        def __get__(self, problem: "Problem", owner: type | None = None, /) -> T: ...  # type: ignore[override]


def _frozen(array: Vector) -> Vector:
    """Writing into a copy would be lost without a word, so it raises instead."""
    array.flags.writeable = False
    return array


class Problem:
    """A convex problem in n variables and m rows.

        minimise or maximise   x'Px/2 + c'x + constant
        subject to             row_lower[i] <= A[i] x + x'Q[i]x/2 <= row_upper[i]
                               lower <= x <= upper

    Every keyword is optional. A matrix is any SciPy sparse format, a dense array or nested lists. A vector may
    be one number for all its entries. The sizes follow from the data, unless `variable_count` and `row_count`
    give them.

    Each keyword but `triangle` is also an attribute, which reads as a copy. Assign to it, or call `update`.

    Keywords:
        c: The linear costs.
        P: A symmetric matrix; positive semidefinite, or negative when maximising.
        A: The linear parts of the rows, m by n.
        Q: The rows' symmetric matrices: a list with a matrix or None for each row, or a dict from rows to
            matrices. A curved row has one finite side.
        lower, upper: The bounds of x. None, infinity and any size of 1e20 or more mean no bound.
        row_lower, row_upper: The bounds of the rows. Equal bounds make an equality.
        cones: `Cone` constraints.
        terms: Separable `Term` parts of the objective or of rows.
        squares: `Squares` parts of the objective or of rows.
        functions: Your own `Function` parts of the objective or of rows.
        constant: The objective's constant.
        maximise: Whether to maximise a concave objective.
        triangle: Which entries P and Q hold: "full", the default, "upper" or "lower".
        name, variable_names, row_names: For messages and files.

    Raises:
        ValueError: An argument has a bad shape or a NaN. The message names it.
    """

    __slots__ = ("__weakref__", "_core", "_evaluators", "_warnings")

    def __init__(
        self, *, variable_count: int | None = None, row_count: int | None = None, **data: Unpack[Data]
    ) -> None:
        _data.require_known(data, _data.KEYWORDS)
        settled = dict(data)
        n, m = _data.settle(settled)
        self._core = _core.Problem()
        self._core.reset(
            n if variable_count is None else _arrays.integer("variable_count", variable_count),
            m if row_count is None else _arrays.integer("row_count", row_count),
        )
        self._evaluators: list[Evaluator] = _data.write(self._core, settled, [])
        self._warnings: tuple[str, ...] = ()

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """Reads an MPS, QPS, LP, CBF, NL or SDPA file, which may be gzipped. See `warnings` afterwards."""
        if not os.path.exists(path):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
        problem = cls()
        problem._core.read(_encode(path))
        problem._warnings = tuple(problem._core.warnings())
        return problem

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes CBF if the name ends in ".cbf", SDPA if in ".dat-s", and otherwise MPS; gzipped if ".gz" follows."""
        self._core.write(_encode(path))

    def update(self, **data: Unpack[Data]) -> None:
        """Replaces what the keywords name, or nothing if one is bad. None removes a part.

        Q replaces the matrices of the rows that it lists. The sizes stay, except that a cone with a matrix
        appends rows. A `Solver` keeps its analysis for as long as the sparsity patterns stay the same; the
        explicit zeros of a sparse matrix are part of its pattern, and the zeros of a dense one are not.
        """
        if step := _data.single_step_for(tuple(data)):
            step(self._core, data)
            return
        if _data.VECTORS.issuperset(data):
            _data.write_vectors(self._core, data)
            return
        _data.require_known(data, _data.KEYWORDS)
        draft = _core.Problem()
        draft.assign(self._core)
        evaluators = _data.write(draft, data, self._evaluators)
        self._core.take(draft)
        self._evaluators = evaluators

    def add_variable(
        self, lower: float | None = -np.inf, upper: float | None = np.inf, cost: float = 0.0
    ) -> int:
        """Appends a variable, and returns its index."""
        self._core.add_variable(*_limits(lower, upper), _arrays.number("cost", cost))
        return self.variable_count - 1

    def add_row(
        self,
        variables: ArrayLike = (),
        values: ArrayLike = (),
        lower: float | None = -np.inf,
        upper: float | None = np.inf,
    ) -> int:
        """Appends the row `lower <= values @ x[variables] <= upper`, and returns its index."""
        self._core.add_row(*_limits(lower, upper), *self._entries(variables, values))
        return self.row_count - 1

    def add_cone(self, cone: Cone) -> int:
        """Appends a cone or a table of them. Returns the first one's index in `cones` and in `cone_duals`."""
        first = self._core.cone_count
        _parts.add_cone(self._core, "cone", cone)
        return first

    def add_term(self, term: Term) -> None:
        """Appends separable terms."""
        _parts.add_term(self._core, "term", term)

    def add_function(self, function: Function) -> None:
        """Appends your own function."""
        self._evaluators.append(Evaluator(self._core, f"functions[{len(self._evaluators)}]", function))

    def remove_variables(self, variables: ArrayLike) -> None:
        """Removes them, with their entries and terms. The later ones move down.

        None may be a member of a cone, and the problem may have no functions.
        """
        self._core.remove_variables(_arrays.indices("variables", variables, self.variable_count))

    def remove_rows(self, rows: ArrayLike) -> None:
        """Removes them, with all their parts. The later ones move down. None may be a member of a cone."""
        listed, count = _arrays.indices("rows", rows, self.row_count), self.row_count
        self._core.remove_rows(listed)
        if self._evaluators:
            self._renumber(self.functions, np.setdiff1d(np.arange(count), listed).tolist())

    def remove_cones(self, cones: ArrayLike) -> None:
        """Removes them. The later ones move down, and their rows stay."""
        self._core.remove_cones(_arrays.indices("cones", cones, self._core.cone_count))

    def set_row(self, row: int, variables: ArrayLike, values: ArrayLike) -> None:
        """Replaces the linear part of one row by `values @ x[variables]`."""
        self._core.set_row(_arrays.integer("row", row), *self._entries(variables, values))

    def set_entry(self, row: int, variable: int, value: float) -> None:
        """Sets one entry of `A`. A zero keeps its place in the sparsity pattern."""
        place = _arrays.integer("row", row), _arrays.integer("variable", variable)
        self._core.set_entry(*place, _arrays.number("value", value))

    def set_quadratic_on(
        self, variables: ArrayLike, matrix: MatrixLike, *, row: int | None = None, triangle: Triangle = "full"
    ) -> None:
        """Replaces `Q[row]`, or by default `P`, by a small matrix over these distinct variables."""
        listed = _arrays.indices("variables", variables, self.variable_count)
        entries = _arrays.matrix("matrix", matrix, len(listed), len(listed))
        owner = _parts.owner_of(self._core, "row", row)
        self._core.set_quadratic_on(owner, listed, entries, _data.triangle_of({"triangle": triangle}))

    def set_squares(self, squares: Squares) -> None:
        """Replaces the sum of squares of its row or of the objective. A matrix without rows removes it."""
        _parts.set_squares(self._core, "squares", squares)

    def set_targets(self, targets: ArrayLike, *, row: int | None = None) -> None:
        """Replaces the targets of the sum of squares of a row or, by default, of the objective."""
        owner = _parts.owner_of(self._core, "row", row)
        count = self._core.target_count(owner)
        self._core.set_targets(owner, _arrays.vector("targets", targets, count) if count else np.zeros(0))

    def set_cost_of(self, variable: int, cost: float) -> None:
        """Sets one entry of `c`."""
        self._core.set_cost_of(_arrays.integer("variable", variable), _arrays.number("cost", cost))

    def set_bounds_of(self, variable: int, lower: float | None, upper: float | None) -> None:
        """Sets the bounds of one variable."""
        index = _arrays.integer("variable", variable)
        self._core.set_bounds_of(index, *_limits(lower, upper))

    def set_row_bounds_of(self, row: int, lower: float | None, upper: float | None) -> None:
        """Sets the bounds of one row."""
        index = _arrays.integer("row", row)
        self._core.set_row_bounds_of(index, *_limits(lower, upper))

    def set_cone_offsets(self, cone: int, offsets: ArrayLike) -> None:
        """Replaces the offsets of one cone."""
        index = _arrays.integer("cone", cone, self._core.cone_count)
        self._core.set_cone_offsets(index, _arrays.vector("offsets", offsets, len(self._core.cone(index)[2])))

    def check_derivatives(self, x: ArrayLike, tolerance: float = 1e-4) -> None:
        """Compares each function's gradient and Hessian with finite differences at x, inside every domain.

        Raises:
            CallbackError: A relative error passes `tolerance`. The message names the worst entry.
        """
        point = _arrays.vector("x", x, self.variable_count)
        self._core.check_derivatives(point, _arrays.number("tolerance", tolerance))

    @property
    def variable_count(self) -> int:
        """n."""
        return self._core.variable_count

    @property
    def row_count(self) -> int:
        """m, the rows of cones included."""
        return self._core.row_count

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the file that was read left open to interpretation, and how it was taken."""
        return self._warnings

    @_Field
    def c(self) -> Vector:
        """The linear costs."""
        return _frozen(self._core.costs())

    @_Field
    def lower(self) -> Vector:
        """The lower bounds of x."""
        return _frozen(self._core.lower())

    @_Field
    def upper(self) -> Vector:
        """The upper bounds of x."""
        return _frozen(self._core.upper())

    @_Field
    def row_lower(self) -> Vector:
        """The lower bounds of the rows."""
        return _frozen(self._core.row_lower())

    @_Field
    def row_upper(self) -> Vector:
        """The upper bounds of the rows."""
        return _frozen(self._core.row_upper())

    @_Field
    def A(self) -> Sparse:
        """The linear parts of the rows, as a CSR array."""
        return scipy.sparse.csr_array(self._core.linear(), shape=(self.row_count, self.variable_count))

    @_Field
    def P(self) -> Sparse:
        """The objective's whole symmetric matrix, as a CSR array."""
        return _arrays.symmetric(self.variable_count, *self._core.quadratics(OBJECTIVE, 0)[1:]).tocsr()

    @_Field
    def Q(self) -> Mapping[int, Sparse]:
        """The whole symmetric matrix of each row that has one, as a COO array."""
        return RowMatrices(self.variable_count, *self._core.quadratics(0, self.row_count))

    @_Field
    def cones(self) -> tuple[Cone, ...]:
        """The cones, each over variables or rows."""
        return tuple(_parts.read_cone(self._core, k) for k in range(self._core.cone_count))

    @_Field
    def terms(self) -> tuple[Term, ...]:
        """The separable terms, each of one variable."""
        return tuple(_parts.read_terms(self._core))

    @_Field
    def squares(self) -> tuple[Squares, ...]:
        """The sums of squares, each with a CSR array."""
        return tuple(_parts.read_squares(self._core))

    @_Field
    def functions(self) -> tuple[Function, ...]:
        """Your own functions."""
        return tuple(evaluator.function for evaluator in self._evaluators)

    @_Field
    def constant(self) -> float:
        """The objective's constant."""
        return self._core.constant()

    @_Field
    def maximise(self) -> bool:
        """Whether the objective is maximised."""
        return bool(self._core.sense())

    @_Field
    def name(self) -> str:
        """The problem's name; empty if it has none."""
        return self._core.name()

    @_Field
    def variable_names(self) -> tuple[str, ...]:
        """The variables' names; empty where there is none."""
        return tuple(self._core.variable_names())

    @_Field
    def row_names(self) -> tuple[str, ...]:
        """The rows' names; empty where there is none."""
        return tuple(self._core.row_names())

    def copy(self) -> Self:
        """An independent problem. The two share their functions' callables."""
        twin = type(self).__new__(type(self))
        twin._core = _core.Problem()
        twin._core.assign(self._core)
        twin._evaluators = list(self._evaluators)
        twin._warnings = self._warnings
        return twin

    __copy__ = copy

    def _entries(self, variables: ArrayLike, values: ArrayLike) -> tuple[Indices, Vector]:
        columns = _arrays.indices("variables", variables, self.variable_count)
        return columns, _arrays.vector("values", values, len(columns))

    def _renumber(self, functions: Iterable[Function], kept_rows: list[int]) -> None:
        """Takes the functions of a problem of which this one has kept some rows."""
        places: dict[int | None, int | None] = {None: None, **{row: k for k, row in enumerate(kept_rows)}}
        kept = [replace(part, row=places[part.row]) for part in functions if part.row in places]
        self._evaluators = _data.write(self._core, {"functions": kept}, [])

    def __getstate__(self) -> dict[str, Any]:
        data = {name: getattr(self, name) for name in _data.KEYWORDS - {"triangle"}}
        for names in ("variable_names", "row_names", "squares"):
            if not any(data[names]):
                del data[names]
        state: dict[str, Any] = {"data": data, "warnings": self._warnings}
        if (self.lower > self.upper).any() or (self.row_lower > self.row_upper).any():
            # Only a file can state bounds that cross, so they travel as one.
            linear = self.copy()
            linear.update(terms=None, squares=None, functions=None, cones=None)
            with tempfile.TemporaryDirectory() as folder:
                linear.write(Path(folder, "crossed.mps"))
                state["file"] = Path(folder, "crossed.mps").read_bytes()
            for name in ("lower", "upper", "row_lower", "row_upper"):
                del data[name]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        m, n = state["data"]["A"].shape
        Problem.__init__(self, variable_count=n, row_count=m)
        if "file" in state:
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "crossed.mps").write_bytes(state["file"])
                self._core.read(_encode(Path(folder, "crossed.mps")))
        self._evaluators = _data.write(self._core, state["data"], [])
        self._warnings = state["warnings"]

    def __repr__(self) -> str:
        counts = {"variable": self.variable_count, "row": self.row_count, "cone": self._core.cone_count}
        sizes = ", ".join(f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
        name = f" {self.name!r}" if self.name else ""
        return f"<innerpath.Problem{name}: {'maximise' if self.maximise else 'minimise'}, {sizes}>"


def _encode(path: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("path has a null character")
    return encoded


def _limits(lower: float | None, upper: float | None) -> tuple[float, float]:
    return _arrays.number("lower", lower, -np.inf), _arrays.number("upper", upper, np.inf)
