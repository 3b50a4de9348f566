"""The parts of a problem that are not plain arrays: cones, separable terms, sums of squares and the caller's functions."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Literal, Self, TypeAlias, get_args

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core, _symmetric
from ._arrays import Indices, MatrixLike, Vector

# Each is in the order of its C enumeration.
ConeKind: TypeAlias = Literal[
    "second_order", "rotated", "exponential", "dual_exponential", "power", "dual_power", "semidefinite"
]
TermKind: TypeAlias = Literal["entropy", "negative_log", "power", "exponential", "softplus"]
CONE_KINDS: tuple[ConeKind, ...] = get_args(ConeKind)
TERM_KINDS: tuple[TermKind, ...] = get_args(TermKind)
OVER_ROWS, OVER_VARIABLES = range(2)
OBJECTIVE = -1


@dataclass(frozen=True, eq=False)
class Cone:
    """The constraint that a vector v lies in a cone.

    v is `offsets` plus one of three things: `matrix @ x`, the `variables` listed, or the linear `rows` listed.
    Each row of a `matrix` becomes a free row of the problem, after those that it has. If `variables` or
    `rows` is a table, each of its lines is a cone; `offsets` and `weights` are then one line, or one for each.

    Each kind is the closure of the set shown. With k `weights`, a is the weights over their sum.

        second_order       v[0] >= norm(v[1:])
        rotated            2 v[0] v[1] >= norm(v[2:])**2,  v[:2] >= 0
        exponential        v[0] >= v[1] exp(v[2] / v[1]),  v[1] > 0
        dual_exponential   v[0] >= -v[2] exp(v[1] / v[2] - 1),  v[2] < 0
        power              prod(v[:k] ** a) >= norm(v[k:]),  v[:k] >= 0
        dual_power         prod((v[:k] / a) ** a) >= norm(v[k:]),  v[:k] >= 0
        semidefinite       unpack_symmetric(v) is positive semidefinite
    """

    kind: ConeKind
    matrix: MatrixLike | None = None
    offsets: ArrayLike | None = None
    _: KW_ONLY
    variables: ArrayLike | None = None
    rows: ArrayLike | None = None
    weights: ArrayLike = ()

    @classmethod
    def matrix_inequality(cls, constant: MatrixLike, matrices: Iterable[MatrixLike | None]) -> Self:
        """`constant + x[0] * matrices[0] + x[1] * matrices[1] + ...` is positive semidefinite.

        The matrices are whole and symmetric, dense or sparse. Each variable has one, or None.
        """
        return cls("semidefinite", *_symmetric.pack_inequality(constant, matrices))


@dataclass(frozen=True, eq=False)
class Term:
    """The sum of `weight * kind(x[j])` over `variables`, added to a `row` or, by default, to the objective.

    `weight` and `parameter`, p, are one number or one for each variable.

        entropy        x log x, on x > 0
        negative_log   -log x, on x > 0
        power          x**p, on x > 0; on the whole line if p is 2, 4, 6, ...
        exponential    exp(p x)
        softplus       log(1 + exp(p x))
    """

    kind: TermKind
    variables: ArrayLike
    weight: ArrayLike = 1.0
    parameter: ArrayLike = 1.0
    _: KW_ONLY
    row: int | None = None


@dataclass(frozen=True, eq=False)
class Squares:
    """`weight * norm(matrix @ x - targets)**2`, added to a `row` or, by default, to the objective.

    Each takes one at most; stack the matrices of several. A negative weight makes it concave.
    """

    matrix: MatrixLike
    targets: ArrayLike = 0.0
    weight: float = 1.0
    _: KW_ONLY
    row: int | None = None


@dataclass(frozen=True, eq=False)
class Function:
    """Your own smooth function, added to a `row` or, by default, to the objective. It is taken to be convex.

    `evaluate(x)` gets all variables. It returns the value, the gradient and the Hessian, or None outside its
    domain. The gradient has an entry for each of `variables`, which by default are all that the problem has.

    The Hessian is a symmetric matrix over `variables`, and is treated as dense. For a sparse one, give
    `hessian_pattern`, the rows and the columns of its entries as indices into x, and return one value for
    each entry. An entry off the diagonal stands for its mirror image too.
    """

    evaluate: Callable[[Vector], tuple[ArrayLike, ArrayLike, MatrixLike] | None]
    variables: ArrayLike | None = None
    _: KW_ONLY
    hessian_pattern: tuple[ArrayLike, ArrayLike] | None = None
    row: int | None = None


def add_cone(core: _core.Problem, name: str, cone: Cone) -> None:
    require_type(name, cone, Cone)
    kind = _arrays.choice(f"{name}.kind", cone.kind, CONE_KINDS)
    match cone.matrix, cone.variables, cone.rows:
        case matrix, None, None if matrix is not None:
            entries = _arrays.matrix(f"{name}.matrix", matrix, None, core.variable_count)
            offsets = _arrays.vector(f"{name}.offsets", _offsets_of(cone), entries.height)
            weights = _arrays.vector(f"{name}.weights", cone.weights, None)
            call(name, core.add_affine_cone, kind, entries, offsets, weights)
        case None, variables, None if variables is not None:
            members = _members(f"{name}.variables", variables, core.variable_count)
            _add_cones(core, name, cone, (kind, OVER_VARIABLES), members)
        case None, None, rows if rows is not None:
            _add_cones(core, name, cone, (kind, OVER_ROWS), _members(f"{name}.rows", rows, core.row_count))
        case _:
            raise ValueError(f"{name} must have exactly one of matrix, variables and rows")


def _offsets_of(cone: Cone) -> ArrayLike:
    return 0 if cone.offsets is None else cone.offsets


def _members(name: str, given: ArrayLike, below: int) -> Indices:
    """A line for each cone."""
    try:
        table = np.atleast_2d(given)
    except ValueError:
        raise ValueError(f"{name} has lines of different lengths") from None
    if table.ndim != 2:
        raise ValueError(f"{name} has shape {table.shape}; it must be a vector, or have a line for each cone")
    return _arrays.indices(name, table.ravel(), below).reshape(table.shape)


def _lines(name: str, given: ArrayLike, shape: tuple[int, int | None]) -> Vector:
    """A line for each cone, from that or from one line for all."""
    table = _arrays.floats(name, given)
    count, length = shape
    if table.ndim == 2 and len(table) == count and length in (None, table.shape[1]):
        return _arrays.vector(name, table.ravel(), None).reshape(table.shape)
    line = _arrays.vector(name, table, length)
    return np.broadcast_to(line, (count, len(line)))


def _add_cones(core: _core.Problem, name: str, cone: Cone, kinds: tuple[int, int], members: Indices) -> None:
    offsets = _lines(f"{name}.offsets", _offsets_of(cone), (len(members), members.shape[1]))
    weights = _lines(f"{name}.weights", cone.weights, (len(members), None))
    if (weights <= 0).any():  # the library would refuse them only after it had taken the cones before
        raise ValueError(f"{name}.weights must be positive")
    for lines in zip(members, offsets, weights, strict=True):
        call(name, core.add_cone, *kinds, *lines)


def read_cone(core: _core.Problem, index: int) -> Cone:
    kind, over, members, offsets, weights = core.cone(index)
    rows, variables = (members, None) if over == OVER_ROWS else (None, members)
    return Cone(CONE_KINDS[kind], offsets=offsets, variables=variables, rows=rows, weights=weights)


def add_term(core: _core.Problem, name: str, term: Term) -> None:
    require_type(name, term, Term)
    kind = _arrays.choice(f"{name}.kind", term.kind, TERM_KINDS)
    owner = owner_of(core, f"{name}.row", term.row)
    variables = _arrays.indices(f"{name}.variables", term.variables, core.variable_count)
    weights = _arrays.vector(f"{name}.weight", term.weight, len(variables))
    parameters = _arrays.vector(f"{name}.parameter", term.parameter, len(variables))
    for variable, weight, parameter in zip(
        variables.tolist(), weights.tolist(), parameters.tolist(), strict=True
    ):
        call(name, core.add_term, owner, variable, kind, weight, parameter)


def read_terms(core: _core.Problem) -> list[Term]:
    return [
        Term(TERM_KINDS[kind], variable, weight, parameter, row=None if owner == OBJECTIVE else owner)
        for owner, variable, kind, weight, parameter in core.terms()
    ]


def set_squares(core: _core.Problem, name: str, squares: Squares) -> None:
    require_type(name, squares, Squares)
    matrix = _arrays.matrix(f"{name}.matrix", squares.matrix, None, core.variable_count)
    targets = _arrays.vector(f"{name}.targets", squares.targets, matrix.height)
    weight = _arrays.number(f"{name}.weight", squares.weight)
    call(name, core.set_squares, owner_of(core, f"{name}.row", squares.row), weight, matrix, targets)


def read_squares(core: _core.Problem) -> list[Squares]:
    return [
        Squares(
            scipy.sparse.csr_array(matrix, shape=(len(targets), core.variable_count)),
            targets,
            weight,
            row=None if owner == OBJECTIVE else owner,
        )
        for owner, weight, matrix, targets in core.squares()
    ]


class Evaluator:
    """What the extension module calls for a Function. It holds no reference, so its problem must."""

    def __init__(self, core: _core.Problem, name: str, function: Function) -> None:
        require_type(name, function, Function)
        if not callable(function.evaluate):
            raise TypeError(f"{name}.evaluate must be callable")
        n = core.variable_count
        listed = np.arange(n) if function.variables is None else function.variables
        variables = _arrays.indices(f"{name}.variables", listed, n).copy()
        if function.hessian_pattern is None:
            self._triangle = np.triu_indices(len(variables))
            rows, columns = (variables[side] for side in self._triangle)
            pattern = None
        else:
            rows, columns = (
                _arrays.indices(f"{name}.hessian_pattern", side, n).copy()
                for side in function.hessian_pattern
            )
            if len(rows) != len(columns):
                raise ValueError(f"{name}.hessian_pattern has {len(rows)} rows but {len(columns)} columns")
            pattern = (rows, columns)
        self.function = Function(function.evaluate, variables, hessian_pattern=pattern, row=function.row)
        self._name = name
        self._size = len(variables)
        self._pairs = len(rows)
        call(
            name,
            core.add_function,
            owner_of(core, f"{name}.row", function.row),
            variables,
            rows,
            columns,
            self,
        )

    def __call__(self, x: Vector) -> tuple[float, Vector, Vector] | None:
        reply = self.function.evaluate(x)
        if reply is None:
            return None
        if not isinstance(reply, tuple | list) or len(reply) != 3:
            raise ValueError(f"{self._name} must return a value, a gradient and a Hessian, or None")
        value = self._flatten("value", reply[0], 1)
        gradient = self._flatten("gradient", reply[1], self._size)
        if self.function.hessian_pattern is None:
            square = self._flatten("Hessian", reply[2], self._size**2).reshape(self._size, self._size)
            return value.item(), gradient, square[self._triangle]
        return value.item(), gradient, self._flatten("Hessian", reply[2], self._pairs)

    def _flatten(self, part: str, given: object, size: int) -> Vector:
        array = _arrays.floats(f"the {part} of {self._name}", given)
        if array.size != size:
            raise ValueError(
                f"the {part} of {self._name} has shape {array.shape}; it must have {size} entries"
            )
        return array.ravel()


def call(name: str, function: Callable[..., None], *arguments: object) -> None:
    """Calls the library, whose messages do not know the name that an argument has in Python."""
    try:
        function(*arguments)
    except ValueError as error:
        raise type(error)(f"{name}: {error}") from None


def require_type(name: str, given: object, wanted: type) -> None:
    if not isinstance(given, wanted):
        raise TypeError(f"{name} must be an innerpath.{wanted.__name__}, not {type(given).__name__}")


def owner_of(core: _core.Problem, name: str, row: int | None) -> int:
    return OBJECTIVE if row is None else _arrays.integer(name, row, core.row_count)
