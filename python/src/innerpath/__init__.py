"""An interior-point solver for large sparse convex problems.

    minimise or maximise   x'Px/2 + c'x + constant + smooth terms
    subject to             row_lower <= A x + (x'Q[i]x/2 + smooth terms, in row i) <= row_upper
                           lower <= x <= upper
                           affine expressions of x in second-order, exponential, power or semidefinite cones

`solve` does it in one call. `Problem` and `Solver` serve updates, warm starts, derivatives and conflicts.
`innerpath.cvxpy` holds the solver for CVXPY.
"""

from ._arrays import MatrixLike
from ._conflict import Conflict, Relaxation
from ._core import VERSION as __version__
from ._derivative import Derivative, Gradient, SolutionChange
from ._errors import CallbackError, FormatError, NonconvexError, NotApplicableError, NotDifferentiableError
from ._options import Options
from ._parts import Cone, Function, Squares, Term
from ._problem import Problem
from ._result import Progress, Result, Status
from ._solver import Solver, solve
from ._symmetric import pack_symmetric, unpack_symmetric

__all__ = [
    "CallbackError",
    "Cone",
    "Conflict",
    "Derivative",
    "FormatError",
    "Function",
    "Gradient",
    "MatrixLike",
    "NonconvexError",
    "NotApplicableError",
    "NotDifferentiableError",
    "Options",
    "Problem",
    "Progress",
    "Relaxation",
    "Result",
    "SolutionChange",
    "Solver",
    "Squares",
    "Status",
    "Term",
    "__version__",
    "pack_symmetric",
    "solve",
    "unpack_symmetric",
]
