"""Draws tiny LPs and QPs with entries over twenty orders of magnitude, and compares with the exact answers.

Usage: compare.py COMMAND [COUNT]. No verdict may be false, and few may be missing.
"""

from __future__ import annotations

import json
import math
import random
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

import rational

DECADES = 10
TOLERANCE = 1e-6
MOST_MISSING = 0.05
HIDDEN_SLOPES = (847, 1341)  # seeds whose objectives fall along the null space of Q
VERDICTS = ("optimal", "infeasible", "unbounded")


class Problem:
    def __init__(self, seed: int) -> None:
        self.random = draw = random.Random(seed)
        n = draw.randint(2, 3)
        self.cost = self.figures(n)
        self.rows = [
            (draw.choice("LLGGE"), self.figures(n), self.figures(1)[0]) for _ in range(draw.randint(1, 3))
        ]
        self.lower = [draw.choice([0.0, 0.0, -math.inf, -abs(self.figure())]) for _ in range(n)]
        self.upper = [draw.choice([math.inf, abs(self.figure())]) for _ in range(n)]
        # Small integers times powers of two, so that the doubles are exactly semidefinite.
        factors = [[draw.randint(-3, 3) for _ in range(n)] for _ in range(draw.randint(1, n) * (seed % 2))]
        units = [2.0 ** draw.randint(-16, 16) for _ in range(n)]
        self.hessian = [
            [units[i] * units[j] * sum(f[i] * f[j] for f in factors) for j in range(n)] for i in range(n)
        ]

    def figure(self) -> float:
        return self.random.choice([-1, 1]) * 10 ** self.random.uniform(-DECADES, DECADES)

    def figures(self, count: int) -> list[float]:
        return [self.figure() if self.random.random() < 0.8 else 0.0 for _ in range(count)]

    def mps(self) -> str:
        lines = ["NAME drawn", "ROWS", " N cost"] + [f" {row[0]} r{i}" for i, row in enumerate(self.rows)]
        lines.append("COLUMNS")
        for j, cost in enumerate(self.cost):
            lines += [f" x{j} cost {cost!r}"] + [
                f" x{j} r{i} {row[1][j]!r}" for i, row in enumerate(self.rows)
            ]
        lines += ["RHS"] + [f" side r{i} {row[2]!r}" for i, row in enumerate(self.rows)] + ["BOUNDS"]
        for j, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            lines.append(f" LO box x{j} {lower!r}" if lower > -math.inf else f" MI box x{j}")
            lines.append(f" UP box x{j} {upper!r}" if upper < math.inf else f" PL box x{j}")
        entries = [
            f" x{i} x{j} {q!r}" for i, row in enumerate(self.hessian) for j, q in enumerate(row[: i + 1]) if q
        ]
        return "\n".join(lines + (["QUADOBJ", *entries] if entries else []) + ["ENDATA", ""])

    def exact_answer(self) -> tuple[str, Fraction]:
        sides = [(a, b, 1) for kind, a, b in self.rows if kind != "G"]
        sides += [(a, b, -1) for kind, a, b in self.rows if kind != "L"]
        for j, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            unit = [float(k == j) for k in range(len(self.cost))]
            sides += [
                (unit, bound, sign) for bound, sign in ((lower, -1), (upper, 1)) if math.isfinite(bound)
            ]
        return rational.solve(
            [Fraction(c) for c in self.cost],
            [[Fraction(q) for q in row] for row in self.hessian],
            [([sign * Fraction(value) for value in a], sign * Fraction(b)) for a, b, sign in sides],
        )


def run(command: str, problem: Problem, folder: Path) -> tuple[str, float]:
    model, output = folder / "drawn.mps", folder / "result.json"
    model.write_text(problem.mps())
    output.unlink(missing_ok=True)
    subprocess.run([command, "solve", model, "--output", output, "--quiet", "--threads", "1"], check=False)
    result = json.loads(output.read_text())
    return result["status"], result["objective"]


def main(command: str, count: int) -> int:
    false = missing = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in sorted({*range(count), *HIDDEN_SLOPES}):
            problem = Problem(seed)
            truth, optimum = problem.exact_answer()
            status, value = run(command, problem, Path(folder))
            # An optimum of zero has no size of its own, so the absolute tolerance judges it.
            if status == truth and (
                truth != "optimal" or abs(value - optimum) <= TOLERANCE * (abs(optimum) or 1)
            ):
                continue
            false += status in VERDICTS
            missing += status not in VERDICTS
            print(f"seed {seed}: {status} {value!r}, but it is {truth} {float(optimum)!r}")
    print(f"of {count} verdicts, {false} are false and {missing} missing")
    return int(false > 0 or missing > MOST_MISSING * count)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 300))
