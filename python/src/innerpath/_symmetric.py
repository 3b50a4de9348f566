"""Symmetric matrices as a semidefinite cone and its duals hold them."""

import math
from collections.abc import Iterable

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import MatrixLike, Sparse, Vector

_ROUNDING = 1e-11  # the share of their scale by which mirror images may differ, as in P


def pack_symmetric(matrix: MatrixLike) -> Vector:
    """The lower triangle by columns, with the entries off the diagonal times sqrt(2).

    So `pack_symmetric(C) @ pack_symmetric(X)` is the trace of `C @ X`. A stack of matrices gives a line for each.
    """
    array = _arrays.floats("matrix", matrix)
    if array.ndim < 2 or array.shape[-1] != array.shape[-2]:
        raise ValueError(f"matrix has shape {array.shape}; it must be square")
    if not np.isfinite(array).all():
        raise ValueError("matrix must be finite")
    columns, rows = np.triu_indices(array.shape[-1])
    diagonal = np.diagonal(array, axis1=-2, axis2=-1)
    return _packed("matrix", rows, columns, array[..., rows, columns], array[..., columns, rows], diagonal)


def unpack_symmetric(packed: ArrayLike) -> Vector:
    """The whole matrix from its packed entries, such as a cone's duals. A table gives a matrix for each line."""
    array = np.atleast_1d(_arrays.floats("packed", packed))
    size = array.shape[-1]
    order = math.isqrt(2 * size)
    if order * (order + 1) // 2 != size:
        raise ValueError(f"packed has {size} entries; a packed matrix has n (n + 1) / 2")
    columns, rows = np.triu_indices(order)
    matrix = np.empty((*array.shape[:-1], order, order))
    matrix[..., rows, columns] = matrix[..., columns, rows] = array / _scales(rows, columns)
    return matrix


def pack_inequality(constant: MatrixLike, matrices: Iterable[MatrixLike | None]) -> tuple[Sparse, Vector]:
    """A sparse packed column for each of `matrices`, and the packed constant."""
    order = _arrays.matrix("constant", constant).height
    size = order * (order + 1) // 2
    if not 0 < size <= _arrays.LARGEST_INDEX:
        raise ValueError(f"constant has order {order}; it must be from 1 to 65535")
    places, values = _sparse_packed("constant", constant, order)
    offsets = np.zeros(size)
    offsets[places] = values
    nothing = places[:0], values[:0]
    columns = [nothing] + [
        nothing if matrix is None else _sparse_packed(f"matrices[{k}]", matrix, order)
        for k, matrix in enumerate(matrices)
    ]
    starts = np.cumsum([len(column[0]) for column in columns])
    places, values = map(np.concatenate, zip(*columns, strict=True))
    return scipy.sparse.csc_array((values, places, starts), shape=(size, len(starts) - 1)), offsets


def _sparse_packed(name: str, given: MatrixLike, order: int) -> tuple[np.ndarray, Vector]:
    """The places and the values of the entries that it holds, explicit zeros included."""
    matrix = _arrays.matrix(name, given, order, order)
    i, j = (side.astype(np.int64) for side in _arrays.triplets(matrix))
    pairs, pair_of = np.unique(np.minimum(i, j) * order + np.maximum(i, j), return_inverse=True)
    lower, upper = (np.bincount(pair_of, matrix.values * side, len(pairs)) for side in (i >= j, i <= j))
    diagonal = np.bincount(i, matrix.values * (i == j), order)
    columns, rows = np.divmod(pairs, order)
    return pairs - columns * (columns + 1) // 2, _packed(name, rows, columns, lower, upper, diagonal)


def _packed(
    name: str,
    rows: np.ndarray,
    columns: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    diagonal: np.ndarray,
) -> Vector:
    """The mean of the mirror images, once they are seen to agree."""
    roots = np.sqrt(abs(diagonal))
    differs = abs(lower - upper) > _ROUNDING * np.maximum(abs(lower), roots[..., rows] * roots[..., columns])
    if differs.any():
        k = np.argwhere(differs)[0, -1]
        raise ValueError(
            f"{name} is not symmetric: entry ({rows[k]}, {columns[k]}) differs from its mirror image"
        )
    return np.asarray((lower / 2 + upper / 2) * _scales(rows, columns))


def _scales(rows: np.ndarray, columns: np.ndarray) -> Vector:
    return np.where(rows == columns, 1, math.sqrt(2))
