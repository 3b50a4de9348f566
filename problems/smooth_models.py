"""Seeded Pyomo models of about n variables, written as a modeller would, and with no starting point."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import pyomo.environ as pyo


def _start(n: int, lower: float | None = None) -> tuple[pyo.ConcreteModel, np.random.Generator]:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(n), bounds=(lower, None))
    model.rows = pyo.ConstraintList()
    return model, np.random.default_rng(n)


def _near(random: np.random.Generator, place: int, n: int, count: int) -> list[int]:
    """Distinct indices close to `place`, which is the first, so that factors stay sparse at any size."""
    return [place, *((place + 1 + random.choice(min(n - 1, 20), count - 1, replace=False)) % n).tolist()]


def lp(n: int) -> pyo.ConcreteModel:
    """Covering at least cost."""
    model, random = _start(n, 0)
    for i in range(n):
        model.rows.add(sum(random.uniform(0.5, 2) * model.x[j] for j in _near(random, i, n, 4)) >= 1)
    model.goal = pyo.Objective(expr=sum(random.uniform(1, 2) * x for x in model.x.values()))
    return model


def qcqp(n: int) -> pyo.ConcreteModel:
    """The nearest point in overlapping balls."""
    model, random = _start(n)
    for i in range(0, n, 2):
        model.rows.add(
            sum((model.x[j] - random.uniform(-0.3, 0.3)) ** 2 for j in _near(random, i, n, 4)) <= 1
        )
    model.goal = pyo.Objective(expr=sum((x - random.normal()) ** 2 for x in model.x.values()))
    return model


def logistic(n: int) -> pyo.ConcreteModel:
    """Logistic regression on sparse features, with a ridge."""
    model, random = _start(n)
    margins = (sum(random.normal() * model.x[j] for j in _near(random, i // 2, n, 5)) for i in range(2 * n))
    loss = sum(pyo.log(1 + pyo.exp(-margin)) for margin in margins)
    model.goal = pyo.Objective(expr=loss + 0.05 * sum(x**2 for x in model.x.values()))
    return model


def entropy(n: int) -> pyo.ConcreteModel:
    """The distribution of most entropy that has given moments."""
    model, random = _start(n, 0)
    known = random.dirichlet(np.full(n, 2.0))
    model.rows.add(sum(model.x.values()) == 1)
    for i in range(0, n, 4):
        feature = {j: random.uniform(0, 1) for j in _near(random, i, n, 6)}
        model.rows.add(
            sum(a * model.x[j] for j, a in feature.items()) == sum(a * known[j] for j, a in feature.items())
        )
    model.goal = pyo.Objective(expr=-sum(x * pyo.log(x) for x in model.x.values()), sense=pyo.maximize)
    return model


def geometric(n: int) -> pyo.ConcreteModel:
    """A geometric program in logarithms: each row is a log-sum-exp."""
    model, random = _start(n)
    for i in range(n):
        a, b, c = (model.x[j] for j in _near(random, i, n, 3))
        exponents = (a, random.uniform(0.5, 1.5) * b - 0.3 * a, 0.5 * (a + c))
        model.rows.add(pyo.log(sum(random.uniform(0.1, 0.5) * pyo.exp(each) for each in exponents)) <= 0)
    model.goal = pyo.Objective(expr=-sum(random.uniform(1, 2) * x for x in model.x.values()))
    return model


def traffic(n: int) -> pyo.ConcreteModel:
    """Beckmann's equilibrium on a ring of roads, with the delays of the Bureau of Public Roads."""
    model, random = _start(n, 0)
    nodes, steps = n // 4, (1, -1, 3, -3)
    demand = random.normal(size=nodes)
    demand -= np.roll(demand, 7)
    for i in range(1, nodes):
        outflow = sum(
            model.x[4 * i + k] - model.x[4 * ((i - step) % nodes) + k] for k, step in enumerate(steps)
        )
        model.rows.add(outflow == 1000 * demand[i])
    roads = ((x, random.uniform(1, 3), random.uniform(500, 1500)) for x in model.x.values())
    model.goal = pyo.Objective(
        expr=sum(time * (x + 0.03 * room * (x / room) ** 5) for x, time, room in roads)
    )
    return model


def utility(n: int) -> pyo.ConcreteModel:
    """Rates that share links in proportional fairness."""
    model, random = _start(n, 0)
    for i in range(0, n, 2):
        users = {i + 1 if i + 1 < n else i, *_near(random, i, n, 5)}
        model.rows.add(sum(model.x[j] for j in users) <= random.uniform(1, 5))
    model.goal = pyo.Objective(
        expr=sum(random.uniform(1, 2) * pyo.log(x) for x in model.x.values()), sense=pyo.maximize
    )
    return model


def norms(n: int) -> pyo.ConcreteModel:
    """A path through the plane that stays near given points: a sum of norms, made smooth."""
    model, random = _start(n)
    points = list(zip(list(model.x.values())[::2], list(model.x.values())[1::2], strict=False))
    links = [(*p, *q) for p, q in pairwise(points)]
    links += [(*p, *random.normal(size=2).tolist()) for p in points]
    for u, v in points[::5]:
        model.rows.add(u + v >= 0.5)
    model.goal = pyo.Objective(expr=sum(pyo.sqrt((u - s) ** 2 + (v - t) ** 2 + 0.01) for u, v, s, t in links))
    return model


MODELS: dict[str, Callable[[int], pyo.ConcreteModel]] = {
    make.__name__: make for make in (lp, qcqp, logistic, entropy, geometric, traffic, utility, norms)
}
