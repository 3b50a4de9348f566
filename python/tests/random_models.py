"""Seeded CVXPY models, composed of its atoms, scalings and variable attributes."""

from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np

Expression = Any  # CVXPY ships no types
Atom = Callable[[Expression], Expression]

# Each is convex, and takes a vector of at least two entries.
ON_ANY_VECTOR: list[Atom] = [
    cp.norm1,
    cp.norm2,
    cp.norm_inf,
    cp.sum_squares,
    cp.max,
    cp.log_sum_exp,
    cp.ptp,
    cp.std,
    cp.tv,
    lambda e: -cp.min(e),
    lambda e: cp.pnorm(e, 1.5),
    lambda e: cp.pnorm(e, 3, approx=False),
    lambda e: cp.sum(cp.abs(e)),
    lambda e: cp.sum(cp.pos(1 - e)),
    lambda e: cp.sum(cp.neg(e)),
    lambda e: cp.sum(cp.huber(e, 0.5)),
    lambda e: cp.sum(cp.logistic(e)),
    lambda e: cp.sum(cp.exp(e)),
    lambda e: cp.sum(cp.square(e)),
    lambda e: cp.sum(cp.power(e, 4)),
    lambda e: cp.sum(cp.maximum(e, 0.5 * e, -1)),
    lambda e: cp.sum(cp.scalene(e, 2, 0.5)),
    lambda e: cp.sum_largest(e, 2),
    lambda e: cp.square(cp.norm1(e)),
    lambda e: cp.exp(cp.norm_inf(e) / 4),
    lambda e: cp.quad_form(e, np.eye(e.size) + 0.5),
    lambda e: cp.norm2(cp.hstack([cp.pos(e), 1])),
]
ON_A_POSITIVE_VECTOR: list[Atom] = [
    lambda e: -cp.sum(cp.log(e)),
    lambda e: -cp.sum(cp.log1p(e)),
    lambda e: -cp.sum(cp.entr(e)),
    lambda e: -cp.sum(cp.sqrt(e)),
    lambda e: -cp.geo_mean(e),
    lambda e: -cp.geo_mean(e[:2], [1, 2], approx=False),  # CVXPY cannot mix such cones of two sizes
    lambda e: -cp.harmonic_mean(e),
    lambda e: -cp.pnorm(e, 0.5),
    lambda e: cp.sum(cp.inv_pos(e)),
    lambda e: cp.sum(cp.power(e, 1.5)),
    lambda e: cp.sum(cp.power(e, 2.3, approx=False)),
    lambda e: cp.sum(cp.kl_div(e, 1.5)),
    lambda e: cp.sum(cp.rel_entr(e[1:], e[:-1])),
    lambda e: cp.quad_over_lin(e[1:] - 1, e[0]),
    lambda e: cp.sum(cp.xexp(cp.pos(e))),
]


class RandomModel:
    """A model with a known `status`, around a point that is strictly feasible unless that is infeasible.

    Its variables stay in a ball, so an optimum is attained. `vary` gives its parameters other values.
    """

    def __init__(self, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        self._parameters: list[tuple[Expression, Any]] = []  # each with its first value
        self._domains: list[Expression] = []
        self._variables = [self._variable() for _ in range(self._rng.integers(1, 4))]
        self._stacked = cp.hstack([cp.vec(x, order="F") for x in self._variables])

        cost = sum(self._rng.uniform(0.2, 2) * self._atom() for _ in range(self._rng.integers(1, 4)))
        cost += self._parameter(self._rng.normal(size=self._stacked.size)) @ self._stacked
        rows = [self._constraint() for _ in range(self._rng.integers(0, 4))]
        rows.append(cp.norm(self._stacked, self._pick([1, 2, "inf"])) <= 3 * self._stacked.size)
        self.status = str(self._rng.choice([cp.OPTIMAL, cp.INFEASIBLE, cp.UNBOUNDED], p=[0.86, 0.08, 0.06]))
        if self.status == cp.INFEASIBLE:
            residual = self._affine()
            rows += [cp.norm(residual, self._pick([1, 2, "inf"])) <= 1, residual[0] >= 1.5]
        elif self.status == cp.UNBOUNDED:
            free = cp.Variable()
            cost -= free
            rows.append(self._atom() <= free)
        cost = (cost + self._rng.normal()) * 10.0 ** self._rng.integers(-2, 3)
        objective = cp.Minimize(cost) if self._rng.random() < 0.7 else cp.Maximize(-cost)
        self.problem = cp.Problem(objective, rows + self._domains)

    def vary(self) -> None:
        for parameter, first in self._parameters:
            parameter.value = first + self._rng.uniform(0, 0.3, parameter.shape)

    def _pick(self, choices: list[Any]) -> Any:  # noqa: ANN401
        return choices[self._rng.integers(len(choices))]

    def _parameter(self, value: Any) -> Expression:  # noqa: ANN401
        self._parameters.append((cp.Parameter(np.shape(value), value=value), value))
        return self._parameters[-1][0]

    def _variable(self) -> Expression:
        shape = self._pick([(), (2,), (3,), (6,), (2, 2), (3, 3)])
        value = np.asarray(self._rng.uniform(0.2, 1.5, shape))
        absent = self._rng.random(shape) < 0.3
        kinds: list[tuple[dict[str, Any], Any]] = [
            ({}, value - 1),
            ({}, value),
            ({"nonneg": True}, value),
            ({"nonpos": True}, -value),
            ({"bounds": [0, 2]}, value),
            ({"bounds": [None, 1]}, value - 1),
            ({"bounds": [np.where(absent, -np.inf, value - 1), np.where(absent, np.inf, value + 1)]}, value),
        ]
        if len(shape) == 2:
            kinds.append(({"symmetric": True}, (value + value.T) / 2))
        attributes, value = self._pick(kinds)
        variable = cp.Variable(shape, **attributes)
        variable.value = value
        return variable

    def _affine(self) -> Expression:
        """Scaled as users scale residuals. A zero coefficient meets a variable without bounds."""
        x = cp.vec(self._pick([*self._variables, self._stacked]), order="F")
        if x.size > 1 and self._rng.random() < 0.25:
            return x
        size = self._rng.integers(2, 7)
        matrix = self._rng.normal(size=(size, x.size)) * (self._rng.random((size, x.size)) < 0.7)
        matrix[0, 0] = 1
        residual = matrix @ x / np.sqrt(x.size) - self._rng.normal(size=size)
        scalings: list[Atom] = [
            lambda e: e,
            lambda e: e / 2,
            lambda e: -0.3 * e,
            lambda e: cp.multiply(self._rng.choice([-1, 1], size), e),
            lambda e: e / self._rng.uniform(1, 10, size),
            lambda e: np.tri(int(size)) @ e / size,
        ]
        return self._pick(scalings)(residual)

    def _atom(self) -> Expression:
        argument = self._affine()
        if self._rng.random() < 0.6:
            return self._pick(ON_ANY_VECTOR)(argument)
        argument = argument + np.maximum(0.5 - argument.value, 0)
        # A sum of several variables can leave a domain by rounding, and the atom then has no value.
        self._domains.append(argument >= 0.01)
        return self._pick(ON_A_POSITIVE_VECTOR)(argument)

    def _constraint(self) -> Expression:
        unit = 10.0 ** self._rng.integers(-2, 3)
        kind = self._rng.random()
        if kind < 0.15 and self._stacked.size > 3:
            row = self._rng.normal(size=self._stacked.size) @ self._stacked
            return unit * row == unit * row.value
        left = self._affine() if kind < 0.35 else self._atom()
        return unit * left <= unit * self._parameter(left.value + self._rng.uniform(0.1, 1, left.shape))
