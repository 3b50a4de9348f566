"""Series with the same matrices. Every linear row is an equality; its right side and the costs change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from suite.problem import Array, Curvature, Problem

TICKS = 50
_FLAT = Curvature(np.zeros(0, int), np.zeros(0, int), np.zeros(0, int), np.zeros(0))


def _program(hessian: Array, A: sp.csr_array, b: Array, lower: Array, upper: Array) -> Problem:
    P = sp.csr_array(sp.diags_array(hessian))
    return Problem(P, np.zeros(len(hessian)), A, _FLAT, b, b, lower, upper)


def masses(count: int, horizon: int) -> list[Problem]:
    """Predictive control of masses joined by springs, with a capped force between each pair of neighbours.

    The states come from a saturated LQR loop under disturbances, so that every solver gets the same series.
    """
    states, inputs, period, most_force = 2 * count, count - 1, 0.5, 0.5
    flow = np.zeros((states + inputs,) * 2)
    flow[:count, count:states] = np.eye(count)
    flow[count:states, :count] = np.eye(count, k=1) + np.eye(count, k=-1) - 2 * np.eye(count)
    flow[count:states, states:] = np.eye(count, inputs) - np.eye(count, inputs, k=-1)
    move, force = np.hsplit(scipy.linalg.expm(period * flow)[:states], [states])
    later = sp.eye_array(horizon + 1, horizon, k=-1)
    transition = sp.eye_array((horizon + 1) * states) - sp.kron(sp.eye_array(horizon + 1, k=-1), move)
    A = sp.hstack([transition, -sp.kron(later, force)], format="csr")
    limit = np.r_[np.full((horizon + 1) * states, 10.0), np.full(horizon * inputs, most_force)]
    first = _program(np.ones(len(limit)), A, np.zeros(A.shape[0]), -limit, limit)

    rng = np.random.default_rng(1)
    # A little damping makes the mode that no force reaches stable.
    value = scipy.linalg.solve_discrete_are(0.99 * move, force, np.eye(states), np.eye(inputs))
    gain = np.linalg.solve(np.eye(inputs) + force.T @ value @ force, force.T @ value @ move)
    state, series = rng.uniform(-1, 1, states), []
    for _ in range(TICKS + 1):
        b = np.r_[state, np.zeros(horizon * states)]
        series.append(replace(first, row_lower=b, row_upper=b))
        state = move @ state + force @ np.clip(-gain @ state, -most_force, most_force)
        state[count:] += rng.uniform(-0.3, 0.3, count)
    return series


def rebalancing(assets: int) -> list[Problem]:
    """A long-only portfolio under a factor model of risk, as the expected returns drift."""
    rng = np.random.default_rng(1)
    factors = 5 + assets // 50
    exposure = sp.csr_array(rng.normal(size=(factors, assets)) * (rng.random((factors, assets)) < 0.5))
    A = sp.block_array([[exposure, -sp.eye_array(factors)], [np.ones((1, assets)), None]], format="csr")
    lower = np.r_[np.zeros(assets), np.full(factors, -np.inf)]
    hessian = 2 * np.r_[rng.uniform(0.1, 1, assets) * factors**0.5, np.ones(factors)]
    first = _program(hessian, A, np.r_[np.zeros(factors), 1], lower, np.full(len(lower), np.inf))
    returns = rng.normal(size=assets) + np.cumsum(0.05 * rng.normal(size=(TICKS + 1, assets)), axis=0)
    return [replace(first, c=np.r_[-each, np.zeros(factors)]) for each in returns]


def _with_squares(problem: Problem, rows: Array, variables: Array, weights: Array, cap: float) -> Problem:
    """Appends rows, counted from 0, that each cap half of a weighted sum of squares."""
    first, count = problem.A.shape[0], rows.max() + 1
    return replace(
        problem,
        A=sp.vstack([problem.A, sp.csr_array((count, len(problem.c)))], format="csr"),
        Q=Curvature(first + rows, variables, variables, weights),
        row_lower=np.r_[problem.row_lower, np.full(count, -np.inf)],
        row_upper=np.r_[problem.row_upper, np.full(count, cap)],
    )


def masses_in_norm(count: int, horizon: int) -> list[Problem]:
    """As `masses`, with the forces of each step capped in norm instead."""
    series, forces = masses(count, horizon), np.arange(horizon * (count - 1))
    variables = len(series[0].c) - len(forces) + forces
    limit = series[0].upper.copy()
    limit[variables] = np.inf
    return [
        _with_squares(
            replace(each, lower=-limit, upper=limit),
            forces // (count - 1),
            variables,
            np.full(len(forces), 2.0),
            0.15 * (count - 1),
        )
        for each in series
    ]


def risk_cap(assets: int) -> list[Problem]:
    """As `rebalancing`, with the risk in a row."""
    series = rebalancing(assets)
    variables, weights = np.arange(len(series[0].c)), series[0].P.diagonal()
    flat = sp.csr_array(series[0].P.shape)
    return [_with_squares(replace(each, P=flat), 0 * variables, variables, weights, 0.25) for each in series]


MODELS: dict[str, Callable[[], list[Problem]]] = {
    "masses-2": partial(masses, 2, 10),
    "masses-6": partial(masses, 6, 20),
    "masses-15": partial(masses, 15, 30),
    "masses-in-norm-3": partial(masses_in_norm, 3, 10),
    "masses-in-norm-15": partial(masses_in_norm, 15, 20),
    "rebalancing-80": partial(rebalancing, 80),
    "rebalancing-1500": partial(rebalancing, 1500),
    "risk-cap-80": partial(risk_cap, 80),
    "risk-cap-1500": partial(risk_cap, 1500),
}
