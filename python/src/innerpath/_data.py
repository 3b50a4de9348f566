"""The keywords that state a problem, and how each reaches the library."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal, TypeAlias, TypedDict, get_args

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays, _core, _parts
from ._arrays import Matrix, MatrixLike, Vector
from ._parts import OBJECTIVE, Cone, Evaluator, Function, Squares, Term

Bounds: TypeAlias = ArrayLike | Sequence[float | None] | None  # None is no bound
Triangle: TypeAlias = Literal["upper", "lower", "full"]  # in the order of the C enumeration
Step: TypeAlias = Callable[[_core.Problem, Mapping[str, Any]], None]
Quadratics: TypeAlias = Mapping[int, MatrixLike | None] | Sequence[MatrixLike | None]


class Data(TypedDict, total=False):
    """The keywords of `Problem`, which describes them."""

    c: ArrayLike | None
    P: MatrixLike | None
    A: MatrixLike | None
    Q: Quadratics | None
    lower: Bounds
    upper: Bounds
    row_lower: Bounds
    row_upper: Bounds
    cones: Iterable[Cone] | None
    terms: Iterable[Term] | None
    squares: Iterable[Squares] | None
    functions: Iterable[Function] | None
    constant: float
    maximise: bool
    triangle: Triangle
    name: str
    variable_names: Sequence[str]
    row_names: Sequence[str]


KEYWORDS = frozenset(Data.__annotations__)


def require_known(given: Mapping[str, object], known: frozenset[str]) -> None:
    if not known.issuperset(given):
        unknown = next(name for name in given if name not in known)
        raise TypeError(f"there is no keyword {unknown!r}; the keywords are {', '.join(sorted(known))}")


def by_row(quadratics: Quadratics) -> Iterable[tuple[int, MatrixLike | None]]:
    if isinstance(quadratics, Mapping):
        return [(_arrays.integer("a key of Q", row), matrix) for row, matrix in quadratics.items()]
    if isinstance(quadratics, list | tuple) or np.ndim(quadratics) == 3:  # type: ignore[arg-type]
        return enumerate(quadratics)
    raise ValueError("Q must be a list with a matrix or None for each row, or a dict from rows to matrices")


def settle(data: dict[str, Any]) -> tuple[int, int]:
    """The numbers of variables and rows that the keywords imply. Converts those that it has to look into."""
    for name in ("P", "A"):
        if data.get(name) is not None:
            data[name] = _arrays.matrix(name, data[name])
    for name in ("cones", "squares"):
        if data.get(name) is not None:
            data[name] = list(data[name])
    sums = [part for part in data.get("squares") or () if isinstance(part, Squares)]

    def lengths(*names: str) -> list[int]:
        arrays = (_arrays.floats(name, data[name]) for name in names if data.get(name) is not None)
        return [array.size for array in arrays if array.ndim > 0]

    matrices = [data.get("P"), data.get("A")]
    quadratics = [] if data.get("Q") is None else list(by_row(data["Q"]))
    matrices += [matrix for _, matrix in quadratics]
    matrices += [cone.matrix for cone in data.get("cones") or () if isinstance(cone, Cone)]
    matrices += [part.matrix for part in sums]
    widths = lengths("c") or [_arrays.matrix("a matrix", m).width for m in _first(matrices)]
    widths = widths or lengths("lower", "upper")
    heights = [data["A"].height] if data.get("A") is not None else lengths("row_lower", "row_upper")
    return widths[0] if widths else 0, heights[0] if heights else max(
        (row + 1 for row, _ in quadratics), default=0
    )


def write(core: _core.Problem, data: Mapping[str, Any], evaluators: list[Evaluator]) -> list[Evaluator]:
    """Replaces what `data` names. Returns the evaluators that `core` then refers to."""
    for names, step in _STEPS:
        if not names.isdisjoint(data):
            step(core, data)
    if "functions" not in data:
        return evaluators
    core.clear_functions()
    return [Evaluator(core, f"functions[{k}]", part) for k, part in enumerate(data["functions"] or ())]


def write_vectors(core: _core.Problem, data: Mapping[str, Any]) -> None:
    """Writes costs and bounds in place, so that a solver keeps all that it knows of the matrices."""
    costs, lower, upper = core.costs(), core.lower(), core.upper()
    try:
        if "c" in data:
            _write_costs(core, data)
        if "lower" in data or "upper" in data:
            _write_bounds(core, data)
        if "row_lower" in data or "row_upper" in data:
            _write_row_bounds(core, data)
    except ValueError:
        core.set_costs(costs)
        core.set_bounds(lower, upper)
        raise


@lru_cache
def single_step_for(keywords: tuple[str, ...]) -> Step | None:
    """What writes these keywords with one call of the library, which changes nothing if it fails."""
    return next((step for names, step in _SINGLE_STEPS if keywords and names.issuperset(keywords)), None)


def _first(matrices: Iterable[MatrixLike | None]) -> list[MatrixLike]:
    return next(([matrix] for matrix in matrices if matrix is not None), [])


def _bound(data: Mapping[str, Any], name: str, size: int, absent: float) -> Vector:
    return _arrays.vector(name, data[name], size, absent=absent)


def _matrix_or_zero(name: str, given: MatrixLike | None, height: int, width: int) -> Matrix:
    return _arrays.matrix(
        name, scipy.sparse.coo_array((height, width)) if given is None else given, height, width
    )


def triangle_of(data: Mapping[str, Any]) -> int:
    return _arrays.choice("triangle", data.get("triangle", "full"), get_args(Triangle))


def _write_costs(core: _core.Problem, data: Mapping[str, Any]) -> None:
    core.set_costs(_arrays.vector("c", 0 if data["c"] is None else data["c"], core.variable_count))


def _write_bounds(core: _core.Problem, data: Mapping[str, Any]) -> None:
    lower = _bound(data, "lower", core.variable_count, -np.inf) if "lower" in data else core.lower()
    upper = _bound(data, "upper", core.variable_count, np.inf) if "upper" in data else core.upper()
    _parts.call("lower and upper", core.set_bounds, lower, upper)


def _write_row_bounds(core: _core.Problem, data: Mapping[str, Any]) -> None:
    lower = _bound(data, "row_lower", core.row_count, -np.inf) if "row_lower" in data else core.row_lower()
    upper = _bound(data, "row_upper", core.row_count, np.inf) if "row_upper" in data else core.row_upper()
    _parts.call("row_lower and row_upper", core.set_row_bounds, lower, upper)


def _write_linear(core: _core.Problem, data: Mapping[str, Any]) -> None:
    _parts.call("A", core.set_linear, _matrix_or_zero("A", data["A"], core.row_count, core.variable_count))


def _write_objective_quadratic(core: _core.Problem, data: Mapping[str, Any]) -> None:
    n = core.variable_count
    _parts.call("P", core.set_quadratic, OBJECTIVE, _matrix_or_zero("P", data["P"], n, n), triangle_of(data))


def _write_row_quadratics(core: _core.Problem, data: Mapping[str, Any]) -> None:
    n, m, triangle = core.variable_count, core.row_count, triangle_of(data)
    zero = _matrix_or_zero("Q", None, n, n)
    for row, given in by_row([None] * m if data["Q"] is None else data["Q"]):
        if row >= m:
            raise ValueError(f"Q[{row}] is given, but the problem has {m} rows")
        matrix = zero if given is None else _arrays.matrix(f"Q[{row}]", given, n, n)
        _parts.call(f"Q[{row}]", core.set_quadratic, row, matrix, triangle)


def _write_names(core: _core.Problem, data: Mapping[str, Any]) -> None:
    if "name" in data:
        core.set_name(_text("name", data["name"]))
    for keyword, count, setter in (
        ("variable_names", core.variable_count, core.set_variable_name),
        ("row_names", core.row_count, core.set_row_name),
    ):
        if keyword in data and len(data[keyword]) != count:
            raise ValueError(f"{keyword} has {len(data[keyword])} entries; it must have {count}")
        for k, name in enumerate(data.get(keyword, ())):
            setter(k, _text(f"{keyword}[{k}]", name))


def _text(name: str, given: object) -> str:
    if not isinstance(given, str) or "\0" in given:
        raise ValueError(f"{name} is {given!r}; it must be text, with no null character")
    return given


def _write_terms(core: _core.Problem, data: Mapping[str, Any]) -> None:
    core.clear_terms()
    for k, term in enumerate(data["terms"] or ()):
        _parts.add_term(core, f"terms[{k}]", term)


def _write_squares(core: _core.Problem, data: Mapping[str, Any]) -> None:
    core.clear_squares()
    rows = set()
    for k, part in enumerate(data["squares"] or ()):
        _parts.set_squares(core, f"squares[{k}]", part)
        if part.row in rows:
            raise ValueError(f"squares[{k}] is a second sum for one row or the objective; stack the matrices")
        rows.add(part.row)


def _write_cones(core: _core.Problem, data: Mapping[str, Any]) -> None:
    core.clear_cones()
    for k, cone in enumerate(data["cones"] or ()):
        _parts.add_cone(core, f"cones[{k}]", cone)


VECTORS = frozenset({"c", "lower", "upper", "row_lower", "row_upper"})
_SINGLE_STEPS: list[tuple[set[str], Step]] = [
    ({"c"}, _write_costs),
    ({"lower", "upper"}, _write_bounds),
    ({"row_lower", "row_upper"}, _write_row_bounds),
    ({"constant"}, lambda core, data: core.set_constant(_arrays.number("constant", data["constant"]))),
    ({"maximise"}, lambda core, data: core.set_sense(int(bool(data["maximise"])))),
    ({"A"}, _write_linear),
    ({"P"}, _write_objective_quadratic),
]
_STEPS = [
    *_SINGLE_STEPS,
    ({"Q"}, _write_row_quadratics),
    ({"name", "variable_names", "row_names"}, _write_names),
    ({"terms"}, _write_terms),
    ({"squares"}, _write_squares),
    ({"cones"}, _write_cones),
]
