"""What a solve reports. The extension module gives the fields in this order."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ._arrays import Vector

Status: TypeAlias = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "inaccurate",
    "iteration_limit",
    "time_limit",
    "interrupted",
    "numerical_failure",
]


@dataclass(slots=True, eq=False)
class Progress:
    """The figures of a solve, in the caller's units and sense.

    Attributes:
        objective: f(x).
        primal_error: The largest violation of a bound, a row or a cone.
        dual_error: The largest entry of grad f - J' row_duals - bound_duals.
        gap: The absolute duality gap.
        seconds: The wall time of set-up and solve.
        iterations: Of the chosen method, less those of phase one.
        phase_one_iterations: Those spent on finding a start.
        fallback_iterations: Those of other runs, after the chosen method had stalled.
        newton_steps: Outside phase one.
        bound_updates: How often the method improved its bound on the optimum.
        lower_bound: Proved by the method; an upper bound when maximising.
        potential: The method's potential function, if it has one.
        proximity: The method's distance from its path or target, if it has one.
    """

    objective: float
    primal_error: float
    dual_error: float
    gap: float
    seconds: float
    iterations: int
    phase_one_iterations: int
    fallback_iterations: int
    newton_steps: int
    bound_updates: int
    lower_bound: float | None
    potential: float | None
    proximity: float | None

    @property
    def all_iterations(self) -> int:
        """The sum of the three counts."""
        return self.iterations + self.phase_one_iterations + self.fallback_iterations


@dataclass(slots=True, eq=False, repr=False)
class Result(Progress):
    """The end of a solve: the figures of `Progress`, and these.

    Attributes:
        status: "optimal", "infeasible" and "unbounded" are checked on your data before they are claimed. The
            other statuses come with the best point found.
        message: One sentence on why. When infeasible, it names the rows and bounds at fault.
        x: The variables.
        row_activity: The rows' values at x.
        row_duals: Shadow prices: grad f = J' row_duals + bound_duals, in either sense. When infeasible, the
            duals are the certificate.
        bound_duals: The shadow prices of the bounds.
        cone_duals: The dual of each cone. It is a part of its members' row or bound duals.
        ray: An improving direction, when unbounded.
        symbolic_analyses: Over the whole life of the solver.
        factorisations: In this solve.
    """

    status: Status
    message: str
    x: Vector
    row_activity: Vector
    row_duals: Vector
    bound_duals: Vector
    cone_duals: list[Vector]
    ray: Vector | None
    symbolic_analyses: int
    factorisations: int

    def __repr__(self) -> str:
        lines = {"status": self.status, "message": self.message}
        shown = {"x": self.x, "row_duals": self.row_duals, "bound_duals": self.bound_duals}
        if self.status == "infeasible":
            del shown["x"]
        elif self.ray is not None:
            shown = {"x": self.x, "ray": self.ray}
        else:
            lines["objective"] = f"{self.objective:.10g}"
            lines["errors"] = (
                f"primal {self.primal_error:.1e}, dual {self.dual_error:.1e}, gap {self.gap:.1e}"
            )
        for name, array in shown.items():
            lines[name] = np.array2string(array, 200, precision=6, threshold=6) if array.size else ""
        lines["iterations"] = f"{self.all_iterations}, in {self.seconds:.3g} s"
        return "\n".join(f"{name:>11}: {text}" for name, text in lines.items() if text)
