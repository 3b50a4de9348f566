"""A problem as a minimisation, read from the file that drivers/problem_file.cpp writes."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp
from numpy.typing import DTypeLike, NDArray

from suite.standard_cones import StandardCones, standardise

Array = NDArray[Any]
# A kind decides which solvers take a problem: a conic one is named for its rarest cone. A set is reported as one.
Kind = Literal["QCQP", "QP", "LP", "second-order", "exponential", "power", "QP series", "QCQP series"]
SETS: dict[str, tuple[Kind, ...]] = {
    "QCQP": ("QCQP",),
    "QP": ("QP",),
    "LP": ("LP",),
    "cones": ("second-order", "exponential", "power"),
    "re-solves": ("QP series", "QCQP series"),
}
SET_OF = {kind: name for name, kinds in SETS.items() for kind in kinds}

_ENTRY = np.dtype([("i", np.int32), ("j", np.int32), ("value", np.float64)])
_TERM = np.dtype(
    [("owner", "i4"), ("variable", "i4"), ("kind", "i4"), ("weight", "f8"), ("parameter", "f8")], align=True
)


@dataclass(frozen=True)
class Curvature:
    """Both triangles of every row's Q: Q[row][i, j] = value."""

    row: Array
    i: Array
    j: Array
    value: Array


@dataclass(frozen=True)
class Problem:
    """Minimise x'Px/2 + c'x subject to row_lower <= A x + x'Q[row]x/2 <= row_upper and lower <= x <= upper.

    The objective as first stated is `sense` times that, plus `constant`.
    """

    P: sp.csr_array
    c: Array
    A: sp.csr_array
    Q: Curvature
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    sense: float = 1.0
    constant: float = 0.0
    cones: StandardCones | None = None

    @property
    def kind(self) -> Kind:
        if self.cones:
            return self.cones.blocks[-1].shape
        return "QCQP" if len(self.Q.row) else "QP" if self.P.nnz else "LP"

    @property
    def curved(self) -> Array:
        """For each row, whether it has a Q."""
        return np.bincount(self.Q.row, minlength=len(self.row_lower)) > 0

    def stated_objective(self, x: Array) -> float:
        return self.sense * float(x @ (self.P @ x) / 2 + self.c @ x) + self.constant

    def linearise(self, x: Array) -> tuple[Array, sp.csr_array]:
        """The rows' values and their Jacobian."""
        bend = sp.csr_array((self.Q.value * x[self.Q.j], (self.Q.row, self.Q.i)), shape=self.A.shape)
        return self.A @ x + bend @ x / 2, self.A + bend


def _both_triangles(owner: Array, entries: Array) -> Curvature:
    off = entries["i"] != entries["j"]
    i, j, value = entries["i"], entries["j"], entries["value"]
    return Curvature(np.r_[owner, owner[off]], np.r_[i, j[off]], np.r_[j, i[off]], np.r_[value, value[off]])


def _read_arrays(path: Path) -> list[Array]:
    real, whole = np.float64, np.int32
    types: list[DTypeLike] = [*[real] * 6, whole, whole, real, whole, _ENTRY, whole, whole, real, real, _TERM]
    with path.open("rb") as file:
        return [np.fromfile(file, dtype, int(np.fromfile(file, np.uint64, 1)[0])) for dtype in types]


def load_terms(path: Path) -> Array:
    """The separable terms, which a Problem leaves out."""
    return _read_arrays(path)[-1]


def load_problem(path: Path) -> Problem:
    (sense, constant), cost, lower, upper, row_lower, row_upper, *rest = _read_arrays(path)
    start, index, value, counts, entries, headers, members, offsets, weights, _ = rest
    m, n = len(row_lower), len(cost)
    owner = np.repeat(np.arange(m + 1, dtype=np.int32), counts)
    objective = _both_triangles(owner[owner == m], entries[owner == m])
    A = sp.csr_array((value, index, start), shape=(m, n))
    return Problem(
        P=sp.csr_array((sense * objective.value, (objective.i, objective.j)), shape=(n, n)),
        c=sense * cost,
        A=A,
        Q=_both_triangles(owner[owner < m], entries[owner < m]),
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        sense=float(sense),
        constant=float(constant),
        cones=standardise(headers.reshape(-1, 3), members, offsets, weights, A) if len(headers) else None,
    )
