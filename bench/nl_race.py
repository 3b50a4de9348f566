"""Times two commands, innerpath and Ipopt, on the same NL files: whole process against whole process."""

import argparse
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "problems"))

from smooth_models import MODELS

TIME_LIMIT = 120


@dataclass
class Run:
    seconds: float
    is_solved: bool
    x: list[float]


def run(command: Path, file: Path) -> Run:
    """The best of a few, on one thread."""
    one_thread = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    solution = file.with_suffix(".sol")
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        solution.unlink(missing_ok=True)
        started = time.perf_counter()
        line = [command, file, "-AMPL", f"max_cpu_time={TIME_LIMIT}", "print_level=0"]
        subprocess.run(line, env=one_thread, capture_output=True, check=False)
        times.append(time.perf_counter() - started)
    if not solution.exists():
        return Run(min(times), False, [])
    numbers, ending = solution.read_text().split("\nOptions\n")[1].split("objno")
    words = numbers.split()
    count = int(words[int(words[0]) + 4])
    return Run(
        min(times), int(ending.split()[1]) < 100, [float(word) for word in words[len(words) - count :]]
    )


def distance(a: Run, b: Run) -> float:
    """Between the two points, as a share of their size."""
    return sum(abs(s - t) for s, t in zip(a.x, b.x, strict=True)) / sum(map(abs, a.x))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ipopt", type=Path)
    parser.add_argument("--innerpath", type=Path, default=ROOT / "build/bin/innerpath")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--folder", type=Path, default=ROOT / "build/nl", help="keeps the files")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print(
        "| model | variables | innerpath, s | Ipopt, s | speed | points differ by |\n|---|---|---|---|---|---|"
    )
    ratios = []
    for name, make in MODELS.items():
        for size in arguments.sizes:
            file = arguments.folder / f"{name}-{size}.nl"
            if not file.exists():
                make(size).write(str(file))
            ours, theirs = run(arguments.innerpath, file), run(arguments.ipopt, file)
            cells = [f"{each.seconds:.3g}" if each.is_solved else "failed" for each in (ours, theirs)]
            if ours.is_solved and theirs.is_solved:
                ratios.append(theirs.seconds / ours.seconds)
                cells += [f"{ratios[-1]:.1f}", f"{distance(ours, theirs):.0e}"]
            print(f"| {name} | {size:,} | {' | '.join(cells)} |", flush=True)
    print(
        f"\nThe geometric mean is {statistics.geometric_mean(ratios):.1f}, over {len(ratios)} that both solve."
    )


if __name__ == "__main__":
    main()
