"""innerpath in Pyomo's newer solver interface. The classic one needs no import.

import innerpath.pyomo
from pyomo.contrib.solver.common.factory import SolverFactory

results = SolverFactory("innerpath").solve(model, time_limit=60)
"""

import re
import shutil
from pathlib import Path
from typing import Any

from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, TerminationCondition
from pyomo.contrib.solver.solvers.ipopt import Ipopt

from . import __version__

# What the ranges of AMPL's codes cannot say.
_CONDITIONS = {
    "infeasible": TerminationCondition.provenInfeasible,
    "time_limit": TerminationCondition.maxTimeLimit,
    "interrupted": TerminationCondition.interrupted,
}


class Innerpath(Ipopt):  # type: ignore[misc]
    """Runs the command as Pyomo runs Ipopt's. `solver_options` takes what `innerpath -=` lists."""

    def __init__(self, **keywords: object) -> None:
        command = shutil.which("innerpath", path=Path(__file__).parent)
        super().__init__(**{"executable": command, **keywords})

    def solve(self, model: object, **keywords: Any) -> Results:  # noqa: ANN401
        options = {**self.config.solver_options.value(), **keywords.get("solver_options", {})}
        if (threads := keywords.pop("threads", None)) is not None:
            options["threads"] = threads
        if keywords.get("tee", self.config.tee):
            options.setdefault("outlev", 1)
        results = super().solve(model, **{**keywords, "solver_options": options})
        if ending := re.search(r"^innerpath [\d.]+: (\w+);", results.solver_log or "", re.MULTILINE):
            results.termination_condition = _CONDITIONS.get(ending[1], results.termination_condition)
        return results

    def _get_version(self, exe: str | None) -> tuple[int, ...] | None:
        return None if exe is None else tuple(map(int, re.findall(r"\d+", __version__)))

    def _parse_ipopt_output(self, output: str) -> dict[str, Any]:
        counts = re.findall(r"(\d+) iterations$", output, re.MULTILINE)
        return {"iters": int(counts[-1])} if counts else {}


SolverFactory.register("innerpath", legacy_name="innerpath_v2", doc="The innerpath convex solver")(Innerpath)
