"""Turns what callers pass into what the extension module takes. Every error names its argument."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, SupportsIndex, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]
Sparse: TypeAlias = Any  # a SciPy sparse array; SciPy ships no types


class SparseLike(Protocol):
    """Any SciPy sparse array or matrix."""

    def tocoo(self) -> Sparse: ...


MatrixLike: TypeAlias = ArrayLike | SparseLike

LARGEST_INDEX = 2**31 - 1
TRIPLETS, CSR, CSC = range(3)


class Matrix(NamedTuple):
    """The fields of an innerpath_matrix."""

    layout: int
    height: int
    width: int
    rows: Indices
    columns: Indices
    values: Vector


def floats(name: str, given: object, absent: float | None = None) -> Vector:
    """An array of any shape. `absent`, if given, takes the place of each None.

    A cast would drop an imaginary part or a mask, or parse text, so those are refused.
    """
    if type(given) is not np.ndarray:
        _refuse_mask(name, given)
        if scipy.sparse.issparse(given):
            given = given.toarray()  # type: ignore[attr-defined]
    try:
        array = np.asarray(given)
        if absent is not None and array.dtype.kind == "O":
            array = np.array([absent if entry is None else entry for entry in array.flat], object).reshape(
                array.shape
            )
        if array.dtype.kind in "biufO":
            return array.astype(np.float64, order="C", copy=not array.flags.aligned)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of real numbers: {error}") from None
    raise ValueError(f"{name} must hold real numbers, not {array.dtype}")


def number(name: str, given: object, absent: float | None = None) -> float:
    """One number, which may be infinite."""
    array = floats(name, given, absent)
    if array.size != 1 or np.isnan(array).any():
        raise ValueError(f"{name} is {given!r}; it must be one number")
    return float(array.item())


def vector(name: str, given: object, size: int | None, *, absent: float | None = None) -> Vector:
    """`size` numbers, from a vector, a single row or column, or one number for all. None takes any size.

    They must be finite, unless they are bounds, for which None stands for `absent`.
    """
    finite = absent is None
    if type(given) is np.ndarray and size is not None and _core.is_vector(given, size, finite):
        return given
    array = floats(name, given, absent)
    if array.shape != (size,):
        if array.ndim == 0 and size is not None:
            array = np.full(size, array)
        elif size in (None, array.size) and (array.ndim <= 1 or array.size in array.shape):
            array = array.ravel()
        else:
            wanted = "be a vector" if size is None else f"have {size} entries"
            raise ValueError(f"{name} has shape {array.shape}; it must {wanted}")
    is_good = np.isfinite(array) if finite else ~np.isnan(array)
    if np.count_nonzero(is_good) < array.size:
        k = np.argmin(is_good)
        raise ValueError(f"{name}[{k}] is {array[k]}; it must be {'finite' if finite else 'a number'}")
    return array


def integer(name: str, given: SupportsIndex, below: int = LARGEST_INDEX + 1) -> int:
    """A count, or an index from 0."""
    try:
        value = operator.index(given)
    except TypeError:
        raise ValueError(f"{name} is {given!r}; it must be an integer") from None
    if not 0 <= value < below:
        raise ValueError(f"{name} is {value}; it must be at least 0 and below {below}")
    return value


def indices(name: str, given: ArrayLike, below: int) -> Indices:
    """A vector of indices from 0."""
    _refuse_mask(name, given)
    array = np.atleast_1d(given)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a vector of integers")
    is_bad = (array < 0) | (array >= below)
    if np.count_nonzero(is_bad):
        k = int(np.argmax(is_bad))
        integer(f"{name}[{k}]", array[k], below)
    return np.ascontiguousarray(array, np.int32)


def choice(name: str, given: object, choices: Sequence[str]) -> int:
    """The place of a word among `choices`."""
    if not isinstance(given, str) or given not in choices:
        raise ValueError(f"{name} is {given!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices.index(given)


def matrix(
    name: str, given: MatrixLike | Matrix, height: int | None = None, width: int | None = None
) -> Matrix:
    """A sparse matrix keeps its explicit zeros, and a dense one loses its zeros. A vector is one row."""
    if isinstance(given, Matrix):
        result = given
    else:
        result = _from_sparse(name, given) if scipy.sparse.issparse(given) else _from_dense(name, given)
        _require_finite(name, result)
    wanted = (result.height if height is None else height, result.width if width is None else width)
    if (result.height, result.width) != wanted:
        raise ValueError(f"{name} has shape {(result.height, result.width)}; it must have shape {wanted}")
    return result


def triplets(given: Matrix) -> tuple[Indices, Indices]:
    """The row and the column of each value."""

    def expand(starts: Indices) -> Indices:
        return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))

    return (
        expand(given.rows) if given.layout == CSR else given.rows,
        expand(given.columns) if given.layout == CSC else given.columns,
    )


def symmetric(size: int, rows: Indices, columns: Indices, values: Vector) -> Sparse:
    """The whole matrix from its upper triangle, as a COO array, explicit zeros included."""
    off = rows != columns
    places = (np.concatenate([rows, columns[off]]), np.concatenate([columns, rows[off]]))
    return scipy.sparse.coo_array((np.concatenate([values, values[off]]), places), shape=(size, size))


class RowMatrices(Mapping[int, Sparse]):
    """The symmetric matrices of the rows that have one. There may be very many, so each is built on demand."""

    def __init__(self, size: int, starts: Indices, rows: Indices, columns: Indices, values: Vector) -> None:
        self._size = size
        self._starts = starts
        self._triangles = (rows, columns, values)
        self._owners = np.flatnonzero(np.diff(starts))

    def __getitem__(self, row: int) -> Sparse:
        if not 0 <= row < len(self._starts) - 1 or self._starts[row] == self._starts[row + 1]:
            raise KeyError(row)
        part = slice(self._starts[row], self._starts[row + 1])
        rows, columns, values = self._triangles
        return symmetric(self._size, rows[part], columns[part], values[part])

    def __iter__(self) -> Iterator[int]:
        return iter(self._owners.tolist())

    def __len__(self) -> int:
        return len(self._owners)

    def __repr__(self) -> str:
        return f"<matrices of rows {self._owners}>"


def _refuse_mask(name: str, given: object) -> None:
    """Also in a list of rows."""
    is_nested = isinstance(given, list | tuple) and len(given) > 0 and isinstance(given[0], np.ndarray)
    for part in given if is_nested else [given]:  # type: ignore[attr-defined]
        if isinstance(part, np.ma.MaskedArray) and np.ma.is_masked(part):
            raise ValueError(f"{name} has masked entries; give them values first, as by its filled()")


def _from_dense(name: str, given: object) -> Matrix:
    array = np.atleast_2d(floats(name, given))
    if array.ndim != 2:
        raise ValueError(f"{name} has shape {array.shape}; it must be a matrix")
    if 0 < array.size <= LARGEST_INDEX and np.count_nonzero(array) == array.size:  # needs no search
        height, width = array.shape
        every = np.tile(np.arange(width, dtype=np.int32), height)
        return _pack(name, CSR, array.shape, np.arange(height + 1) * width, every, array.ravel())
    rows, columns = np.nonzero(array)
    return _pack(name, TRIPLETS, array.shape, rows, columns, array[rows, columns])


def _from_sparse(name: str, given: Sparse) -> Matrix:
    if given.ndim > 2:
        raise ValueError(f"{name} has shape {given.shape}; it must be a matrix")
    if given.ndim == 1:
        given = given.reshape((1, -1))
    if given.format == "csr":
        return _pack(
            name, CSR, given.shape, given.indptr, given.indices[: given.nnz], given.data[: given.nnz]
        )
    if given.format == "csc":
        return _pack(
            name, CSC, given.shape, given.indices[: given.nnz], given.indptr, given.data[: given.nnz]
        )
    given = given.tocoo()
    return _pack(name, TRIPLETS, given.shape, given.row, given.col, given.data)


def _pack(
    name: str, layout: int, shape: Sequence[int], rows: ArrayLike, columns: ArrayLike, data: object
) -> Matrix:
    values = floats(name, data)
    if max(*shape, len(values)) > LARGEST_INDEX:
        raise ValueError(f"{name} is too large: its sizes and its entries must each stay below 2**31")
    narrow_rows, narrow_columns = (np.ascontiguousarray(array, np.int32) for array in (rows, columns))
    return Matrix(layout, shape[0], shape[1], narrow_rows, narrow_columns, values)


def _require_finite(name: str, given: Matrix) -> None:
    is_finite = np.isfinite(given.values)
    if np.count_nonzero(is_finite) < is_finite.size:
        k = np.argmin(is_finite)
        rows, columns = triplets(given)
        raise ValueError(f"{name}[{rows[k]}, {columns[k]}] is {given.values[k]}; it must be finite")
