"""The command line of bench/run."""

from __future__ import annotations

import argparse
import math
import re
from pathlib import Path

from suite.catalogue import default_folders
from suite.machine import cores
from suite.micro import PROGRAMS
from suite.problem import SETS
from suite.solvers import SOLVERS

PARTS = (*SETS, "smooth", "threads", "sizes", *PROGRAMS, "convergence")
_DESCRIPTION = """Times innerpath and its peers, then writes a report with plots. Results are stored as they come
and replace earlier ones, so any part can be run again alone. See docs/benchmarks.md."""


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(f"not a regular expression: {error}") from None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=_DESCRIPTION)
    add = parser.add_argument
    add("--quick", action="store_true", help="small problems and short limits: a few minutes")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, metavar="PART", help=f"of {', '.join(PARTS)}")
    add(
        "--solvers",
        nargs="+",
        choices=SOLVERS,
        default=[*SOLVERS],
        metavar="SOLVER",
        help=f"in the comparison, of {', '.join(SOLVERS)}",
    )
    add(
        "--only",
        type=_pattern,
        default="",
        metavar="REGEX",
        help="problems and benchmarks with a matching name",
    )
    add(
        "--folders",
        nargs="*",
        type=Path,
        default=default_folders(),
        metavar="DIR",
        help="of problem files (default: the public sets in ../shared/data, if there)",
    )
    add("--families", type=Path, metavar="DIR", help="files to take in place of the generated QCQP families")
    add(
        "--threads",
        type=int,
        default=1,
        metavar="N",
        help="for every solver of the comparison (default: %(default)s)",
    )
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help="for one solve of the comparison (default: 20, quick: 3)",
    )
    add(
        "--peer-cap",
        type=float,
        default=math.inf,
        metavar="F",
        help="stop a peer at F times innerpath's time, or once it is well behind another peer",
    )
    add(
        "--rounds",
        type=int,
        default=3,
        metavar="N",
        help="in which the solvers take turns on a problem, while it is quick (default: %(default)s)",
    )
    add("--every", type=int, default=1, metavar="N", help="take only every Nth problem of each set")
    add(
        "--largest",
        type=int,
        metavar="N",
        help="size for `sizes` and the Google Benchmark programs (default: 1000000 for whole solves and 100000 for the rest, quick: 10000)",
    )
    add(
        "--results",
        type=Path,
        metavar="DIR",
        help="default: bench-results/full or quick, in the build folder",
    )
    add("--prepare", action="store_true", help="time nothing: build, and convert the problems")
    add("--report", action="store_true", help="run nothing: report on the stored results")
    add(
        "--publish", action="store_true", help="run nothing: write the stored results into docs/benchmarks.md"
    )
    arguments = parser.parse_args()
    if arguments.time_limit is None:
        arguments.time_limit = 3 if arguments.quick else 20
    if not 0 < arguments.time_limit <= 86_400:
        parser.error("--time-limit must be positive, and at most a day")
    if not 1 <= arguments.threads <= cores():
        parser.error(f"--threads must be from 1 to {cores()}")
    if min(arguments.rounds, arguments.every) < 1 or not arguments.peer_cap >= 1:
        parser.error("--rounds, --every and --peer-cap must be at least 1")
    return arguments
