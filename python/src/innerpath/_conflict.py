"""Why a problem is infeasible, and how to repair it."""

from dataclasses import dataclass

from ._arrays import Indices, Vector
from ._problem import Problem
from ._result import Result


@dataclass(slots=True, eq=False)
class Conflict:
    """A few bounds, row limits and cones that are verified to be infeasible by themselves.

    Attributes:
        result: That of the whole problem. Unless it is "infeasible", the rest is empty.
        lower, upper: Variables, for their bounds on that side.
        row_lower, row_upper: Rows, for their limits on that side.
        cones: Cones.
        irreducible: Whether dropping any one was shown to leave the others feasible.
        model: The members alone, with their names and no objective.
    """

    result: Result
    lower: Indices
    upper: Indices
    row_lower: Indices
    row_upper: Indices
    cones: Indices
    irreducible: bool
    model: Problem


@dataclass(slots=True, eq=False)
class Relaxation:
    """The least changes of the limits that make a problem feasible.

    Attributes:
        result: That of the problem with the changes.
        lower, upper, row_lower, row_upper: What must be added to each limit. All are zero if no change was
            needed, or none was found.
    """

    result: Result
    lower: Vector
    upper: Vector
    row_lower: Vector
    row_upper: Vector
