"""Times semidefinite problems on one thread: SDPA files against CSDP, and CVXPY models against Clarabel."""

import os

# Before NumPy or a solver starts its threads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import argparse
import gzip
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
from innerpath.cvxpy import INNERPATH

ROOT = Path(__file__).resolve().parents[1]
CSDP_STATUS = {0: "optimal", 1: "unbounded", 2: "infeasible", 3: "inaccurate"}


def best_of(work: Callable[[], float]) -> float:
    times = [work()]
    while len(times) < 15 and sum(times) < 2:
        times.append(work())
    return min(times)


def time_command(line: list[Any]) -> tuple[float, int]:
    """The seconds of the whole process, and its exit status."""
    codes = []

    def once() -> float:
        started = time.perf_counter()
        codes.append(subprocess.run(line, stdout=subprocess.DEVNULL, check=False).returncode)
        return time.perf_counter() - started

    return best_of(once), codes[-1]


def summarise(what: str, ratios: list[float]) -> None:
    print(
        f"\n{what}: the geometric mean is {statistics.geometric_mean(ratios):.2f}, the least {min(ratios):.2f}."
    )


def race_csdp(command: Path, folder: Path) -> None:
    print(
        "| problem | status | iterations | innerpath, s | CSDP, s | CSDP's status | speed |\n"
        + "|---" * 7
        + "|"
    )
    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        file, output = Path(scratch, "problem.dat-s"), Path(scratch, "result.json")
        for source in sorted(folder.glob("*.dat-s*")):
            text = source.read_bytes()
            file.write_bytes(gzip.decompress(text) if source.suffix == ".gz" else text)
            line = [command, "solve", file, "--threads", "1", "--quiet"]
            subprocess.run([*line, "--output", output], check=False)
            result = json.loads(output.read_text())
            ours, _ = time_command(line)
            theirs, code = time_command(["csdp", file])
            ratios.append(theirs / ours)
            print(
                f"| {source.name.split('.')[0]} | {result['status']} | {result['iterations']} | {ours:.3g} "
                f"| {theirs:.3g} | {CSDP_STATUS.get(code, 'failed')} | {ratios[-1]:.2f} |",
                flush=True,
            )
    summarise("Whole process against whole process", ratios)


def max_cut(n: int, random: np.random.Generator) -> cp.Problem:
    edges = np.triu(random.random((n, n)) < 0.2, 1).astype(float)
    laplacian = np.diag((edges + edges.T).sum(axis=1)) - edges - edges.T
    x = cp.Variable((n, n), PSD=True)
    return cp.Problem(cp.Maximize(cp.trace(laplacian @ x) / 4), [cp.diag(x) == 1])


def nearest_correlation(n: int, random: np.random.Generator) -> cp.Problem:
    noise = np.triu(random.uniform(-1, 1, (n, n)), 1)
    x = cp.Variable((n, n), PSD=True)
    return cp.Problem(cp.Minimize(cp.sum_squares(x - noise - noise.T - np.eye(n))), [cp.diag(x) == 1])


def sparse_inverse_covariance(n: int, random: np.random.Generator) -> cp.Problem:
    factor = np.eye(n) + random.normal(size=(n, n)) * (random.random((n, n)) < 2 / n) / 2
    samples = np.linalg.solve(
        np.linalg.cholesky(factor @ factor.T + np.eye(n)).T, random.normal(size=(n, 5 * n))
    )
    x = cp.Variable((n, n), symmetric=True)
    return cp.Problem(cp.Maximize(cp.log_det(x) - cp.trace(np.cov(samples) @ x) - 0.05 * cp.sum(cp.abs(x))))


def lyapunov(n: int, random: np.random.Generator) -> cp.Problem:
    a = random.normal(size=(n, n)) / np.sqrt(n) - 1.5 * np.eye(n)
    p = cp.Variable((n, n), symmetric=True)
    return cp.Problem(cp.Minimize(cp.trace(p)), [p >> np.eye(n), a.T @ p + p @ a << -np.eye(n)])


MODELS = {make.__name__: make for make in (max_cut, nearest_correlation, sparse_inverse_covariance, lyapunov)}


def time_model(name: str, order: int, solver: INNERPATH | str) -> tuple[float, float]:
    """The seconds of a fresh model's `solve`, CVXPY's own work included, and the objective."""
    values = []

    def once() -> float:
        problem = MODELS[name](order, np.random.default_rng(order))
        started = time.perf_counter()
        values.append(problem.solve(solver=solver))
        seconds = time.perf_counter() - started
        if problem.status != cp.OPTIMAL:
            print(f"{solver} ended with the status {problem.status}")
        return seconds

    return best_of(once), values[-1]


def race_clarabel(names: list[str], orders: list[int]) -> None:
    print(
        "| model | order | innerpath, s | Clarabel, s | speed | objectives differ by |\n" + "|---" * 6 + "|"
    )
    ratios = []
    for name in names:
        for order in orders:
            ours, value = time_model(name, order, INNERPATH())
            theirs, their_value = time_model(name, order, cp.CLARABEL)
            ratios.append(theirs / ours)
            print(
                f"| {name.replace('_', ' ')} | {order} | {ours:.3g} | {theirs:.3g} | {ratios[-1]:.1f} "
                f"| {abs(value / their_value - 1):.0e} |",
                flush=True,
            )
    summarise("Through CVXPY", ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    peers = parser.add_subparsers(dest="peer", required=True)
    csdp = peers.add_parser("csdp")
    csdp.add_argument("folder", type=Path, help="of SDPA files")
    csdp.add_argument("--innerpath", type=Path, default=ROOT / "build/bin/innerpath")
    clarabel = peers.add_parser("clarabel")
    clarabel.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    clarabel.add_argument("--orders", type=int, nargs="+", default=[30, 60, 100])
    arguments = parser.parse_args()
    if arguments.peer == "csdp":
        race_csdp(arguments.innerpath, arguments.folder)
    else:
        race_clarabel(arguments.models, arguments.orders)


if __name__ == "__main__":
    main()
