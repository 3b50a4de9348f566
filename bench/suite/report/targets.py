"""The project's speed targets, each beside what was measured."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from statistics import geometric_mean

from suite.catalogue import PLANTED_FAMILIES
from suite.comparison import Row
from suite.micro import Key, Measurements
from suite.report.markdown import figure
from suite.report.ratios import speedups
from suite.solvers import DEFAULT_METHOD, METHODS, OURS
from suite.threads import Pair

_RELATIONS = {"≥": operator.ge, "≤": operator.le}
HEADER = ("", "measured", "target", "met", "basis, or the worst case")
_MEAN_SPEED = {"QCQP": 7, "QP": 2, "LP": 2, "cones": 2.5, "re-solves": 1}
# The least speed, over the problems on which innerpath takes more than this many seconds.
_LEAST_SPEED = {"QCQP": (1.5, 0.0), "QP": (0.8, 1e-3)}
_MOST_GIGABYTES = {
    ("torsion", 1_000_000): 4,
    ("steering", 1_000_000): 4,
    ("banded", 1_000_000): 3.5,
    ("banded", 200_000): 0.7,
}
_THREADS = 2  # of the Google Benchmark programs


@dataclass(frozen=True)
class Target:
    name: str
    goal: tuple[str, float] | None
    value: float | None = None  # None if not measured; infinite if a solve that it needs failed
    detail: str = ""
    is_bound: bool = False

    @property
    def met(self) -> bool | None:
        if self.goal is None or self.value is None:
            return None
        return self.value != float("inf") and bool(_RELATIONS[self.goal[0]](self.value, self.goal[1]))

    def cells(self) -> list[str]:
        if self.value is None:
            measured = "not run"
        elif self.value == float("inf"):
            measured = "failed"
        else:
            number = str(self.value) if isinstance(self.value, int) else figure(self.value)
            measured = ("≥ " if self.is_bound else "") + number
        goal = f"{self.goal[0]} {self.goal[1]:g}" if self.goal else ""
        return [self.name, measured, goal, {True: "yes", False: "**no**", None: ""}[self.met], self.detail]


def _extreme(name: str, goal: tuple[str, float], values: dict[str, float]) -> Target:
    """The worst of the values for this goal."""
    if not values:
        return Target(name, goal)
    worst = (min if goal[0] == "≥" else max)(values, key=values.__getitem__)
    misses = sum(not _RELATIONS[goal[0]](value, goal[1]) for value in values.values())
    return Target(name, goal, values[worst], f"{worst}; {misses} of {len(values)} miss")


def _measured(targets: list[Target]) -> list[Target]:
    return [target for target in targets if target.value is not None]


def against_peers(name: str, rows: list[Row]) -> list[Target]:
    ours = [row.timings[OURS].verdict for row in rows if OURS in row.timings]
    unsolved = sum(verdict != "passed" for verdict in ours) if ours else None
    targets = [Target("Problems that innerpath does not pass", ("≤", 0), unsolved, f"of {len(ours)}")]
    if found := speedups(rows):
        stopped = sum(each.is_bound for each in found)
        basis = f"{len(found)} of {len(rows)} problems" + (
            f"; on {stopped} that peer was stopped" if stopped else ""
        )
        mean = geometric_mean(each.ratio for each in found)
        targets.append(
            Target("Speed over the fastest peer on each", ("≥", _MEAN_SPEED[name]), mean, basis, stopped > 0)
        )
    if name in _LEAST_SPEED:
        goal, seconds = _LEAST_SPEED[name]
        title = "The least such speed" + (f", above {1e3 * seconds:g} ms" if seconds else "")
        targets.append(
            _extreme(title, ("≥", goal), {each.problem: each.ratio for each in found if each.ours > seconds})
        )
    return _measured(targets)


def two_threads(pairs: list[Pair]) -> list[Target]:
    def target(pair: Pair) -> Target:
        name = f"{pair.name.split('/')[-1]}: speed of two threads over one"
        if pair.one.verdict != "passed" or pair.two.verdict != "passed":
            return Target(name, ("≥", 1.6), float("inf"))
        one, two = pair.one.seconds, pair.two.seconds
        return Target(name, ("≥", 1.6), one / two, f"{figure(one)} s to {figure(two)} s")

    return [target(pair) for pair in pairs]


def _time_ratio(measurements: Measurements, above: Key, below: Key) -> float | None:
    if above not in measurements or below not in measurements:
        return None
    if measurements[above].error or measurements[below].error:
        return float("inf")
    return measurements[above].seconds / measurements[below].seconds


def near_the_limit(measurements: Measurements) -> list[Target]:
    targets = []
    for threads, words in ((1, "one thread"), (2, "two threads")):
        name = f"scattered 1,000: time over factorisations × `dpotrf`, {words}"
        solve, dense = (
            Key(DEFAULT_METHOD, "scattered", threads, 1_000),
            Key("dpotrf", "dense", threads, 1_000),
        )
        ratio = _time_ratio(measurements, solve, dense)
        if ratio is None or not (count := measurements[solve].factorisations):
            targets.append(Target(name, ("≤", 1.5), ratio))
        else:
            basis = f"{count} × {figure(1e3 * measurements[dense].seconds)} ms"
            targets.append(Target(name, ("≤", 1.5), ratio / count, basis))
    return _measured(targets)


def growth(measurements: Measurements) -> list[Target]:
    time, memory = {}, {}
    for family in ("banded", "steering"):
        # Below 1,000 variables fixed costs would flatter the ratios.
        for size in (1_000, 10_000, 100_000):
            small, large = (
                measurements.get(Key(DEFAULT_METHOD, family, _THREADS, n)) for n in (size, 10 * size)
            )
            step = f"{family} {size:,} to {10 * size:,}"
            if small is None or large is None:
                continue
            if small.error or large.error:
                time[step] = memory[step] = float("inf")
            else:
                time[step] = (large.seconds / large.iterations) / (small.seconds / small.iterations)
                memory[step] = large.added_bytes / max(small.added_bytes, 1)
    targets = [
        _extreme("Ten times the size: time per iteration", ("≤", 12), time),
        _extreme("Ten times the size: memory", ("≤", 11), memory),
    ]
    for (family, size), most in _MOST_GIGABYTES.items():
        if found := measurements.get(Key(DEFAULT_METHOD, family, _THREADS, size)):
            gigabytes = float("inf") if found.error else found.peak_bytes / 1e9
            detail = found.error or f"{figure(found.seconds)} s"
            targets.append(Target(f"{family} {size:,}: peak memory in GB", ("≤", most), gigabytes, detail))
    slowdowns = {
        f"{key.family} {key.size:,}": ratio
        for key in measurements
        if (key.group, key.threads) == (DEFAULT_METHOD, 1)
        and (ratio := _time_ratio(measurements, key._replace(threads=2), key))
    }
    return _measured([*targets, _extreme("Two threads: greatest time over one", ("≤", 1.1), slowdowns)])


def methods(measurements: Measurements) -> list[Target]:
    ratios = {}
    for method in METHODS[1:]:
        for family in PLANTED_FAMILIES:
            key = Key(method, family, _THREADS, 1_000)
            if (ratio := _time_ratio(measurements, key, key._replace(group=DEFAULT_METHOD))) is not None:
                ratios[f"{method} on {family} 1,000"] = ratio
    return _measured([_extreme("Greatest time over the default method", ("≤", 3), ratios)])
