"""Random CVXPY models, against Clarabel. INNERPATH_TEST_MODELS=2000 draws more of them."""

import os

import cvxpy as cp
import numpy as np
import pytest

from innerpath.cvxpy import INNERPATH
from random_models import RandomModel

TOLERANCE = 2e-6


def largest_violation(problem: cp.Problem) -> float:
    """As a share of the constraint's sides. It is NaN outside a domain."""
    shares = [
        np.max(row.violation() / (1 + sum(np.abs(side.value) for side in row.args)))
        for row in problem.constraints
    ]
    return float(np.max(shares))


def compare(model: RandomModel, twin: cp.Problem) -> None:
    ours = model.problem
    ours.solve(solver=INNERPATH())
    assert ours.status == model.status
    if model.status != cp.OPTIMAL:
        return
    # CVXPY finds both from the atoms themselves, not from the cones that it gave the solver.
    assert largest_violation(ours) <= TOLERANCE
    assert ours.value == pytest.approx(ours.solution.opt_val, rel=TOLERANCE, abs=TOLERANCE)
    twin.solve(solver=cp.CLARABEL, warm_start=False, accept_unknown=True)
    tolerance = TOLERANCE
    if twin.status != cp.OPTIMAL:  # Clarabel stalls on a few models in a thousand
        twin.solve(solver=cp.SCS, eps=1e-7)
        tolerance = 1e-4
    assert ours.value == pytest.approx(twin.solution.opt_val, rel=tolerance, abs=tolerance)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("INNERPATH_TEST_MODELS", "80"))))
def test_a_random_model_agrees_with_clarabel(seed: int) -> None:
    """The second solve has other parameters, and starts from the first result."""
    model = RandomModel(seed)
    twin = cp.Problem(model.problem.objective, model.problem.constraints)  # so each solver keeps its cache
    compare(model, twin)
    model.vary()
    compare(model, twin)
