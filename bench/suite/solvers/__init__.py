"""The solvers of the comparison."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from suite.problem import SET_OF, SETS, Kind
from suite.solvers import conic, linear, native, quadratic
from suite.solvers.interface import Prepare

OURS = "innerpath"
METHODS = (
    "predictor-corrector",
    "iri-imai",
    "value-estimation",
    "potential-reduction",
    "path-following",
    "target-following",
)
DEFAULT_METHOD = METHODS[0]


@dataclass(frozen=True)
class Solver:
    name: str
    title: str
    kinds: tuple[Kind, ...]
    prepare: Prepare | None  # None if it is only timed on re-solves
    variants: tuple[str, ...] = ("default",)  # each is run, and the fastest that passes counts
    package: str | None = None  # on PyPI; None for a C++ driver
    fastest_variant_first: bool = False  # on large problems: if it meets the time limit, no other is run


SOLVERS = {
    solver.name: solver
    for solver in (
        Solver(OURS, OURS, tuple(SET_OF), partial(native.prepare, OURS), (DEFAULT_METHOD,)),
        Solver(
            "piqp", "PIQP", ("QP", "QP series"), quadratic.prepare_piqp, ("sparse", "dense"), package="piqp"
        ),
        Solver(
            "clarabel",
            "Clarabel",
            ("QCQP", "QP", *SETS["cones"], *SETS["re-solves"]),
            conic.prepare_clarabel,
            package="clarabel",
        ),
        Solver(
            "qoco",
            "QOCO",
            ("QCQP", "QP", "second-order", *SETS["re-solves"]),
            conic.prepare_qoco,
            package="qoco",
        ),
        Solver("ecos", "ECOS", ("second-order", "exponential"), conic.prepare_ecos, package="ecos"),
        Solver(
            "ipopt",
            "Ipopt",
            ("QCQP",),
            partial(native.prepare, "ipopt"),
            ("tuned", "default"),
            fastest_variant_first=True,
        ),
        Solver("highs", "HiGHS", ("LP",), linear.prepare_highs, ("ipm", "simplex"), package="highspy"),
        Solver("osqp", "OSQP", ("QP series",), None, ("plain", "polished"), package="osqp"),
    )
}


def solvers_of(kind: Kind) -> list[str]:
    return [name for name, solver in SOLVERS.items() if kind in solver.kinds]


def peers_of(kind: Kind) -> list[str]:
    return [name for name in solvers_of(kind) if name != OURS]
