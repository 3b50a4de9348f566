"""The entry point of bench/run."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from suite.arguments import PARTS, parse_arguments
from suite.build import build
from suite.catalogue import convert, list_cases
from suite.child import ChildError
from suite.comparison import Loaded, fill_cache, load_cases, read_rows, run_comparison
from suite.convergence import read_convergence, run_convergence
from suite.layout import ROOT, Layout
from suite.machine import describe_machine, is_available
from suite.micro import PROGRAMS, read_measurements, run_program
from suite.problem import SETS
from suite.report.page import Results, blocks, publish, write_report
from suite.report.targets import HEADER
from suite.resolves.run import run_resolves
from suite.sizes import run_sizes
from suite.smooth import run_smooth
from suite.store import Store
from suite.threads import read_pairs, run_threads, thread_cases
from suite.timing import Rules


def _cases(sets: list[str], arguments: Namespace, layout: Layout) -> Iterator[Loaded]:
    cases = list_cases(arguments.folders, arguments.families, arguments.quick)
    return load_cases(
        [case for case in cases if arguments.only.search(case.name)], sets, arguments.every, layout
    )


def _run_part(part: str, arguments: Namespace, layout: Layout, store: Store) -> None:
    rules = Rules(arguments.time_limit, arguments.rounds, arguments.peer_cap)
    if part == "re-solves":
        run_resolves(arguments.only, arguments.solvers, arguments.threads, rules, layout, store)
    elif part in SETS:
        run_comparison(
            _cases([part], arguments, layout), arguments.solvers, arguments.threads, rules, layout, store
        )
    elif part == "smooth":
        run_smooth(arguments.only, arguments.solvers, arguments.quick, rules, layout, store)
    elif part == "threads":
        run_threads(thread_cases(arguments.only, arguments.quick), rules, layout, store)
    elif part == "sizes":
        largest = arguments.largest or (10_000 if arguments.quick else 1_000_000)
        run_sizes(arguments.only, arguments.solvers, largest, rules, layout, store)
    elif part == "convergence":
        run_convergence(arguments.only, arguments.time_limit, layout, store)
    else:
        usual = 10_000 if arguments.quick else 1_000_000 if part == "solves" else 100_000
        run_program(part, arguments.only, arguments.largest or usual, layout, store)


def _prepare(arguments: Namespace, layout: Layout) -> None:
    fill_cache(_cases(arguments.parts, arguments, layout))
    for case in thread_cases(arguments.only, arguments.quick) if "threads" in arguments.parts else []:
        convert(case, layout)


def _measure(arguments: Namespace, layout: Layout, store: Store) -> None:
    for solver in [each for each in arguments.solvers if not is_available(each, layout)]:
        print(f"{solver} is not installed: leaving it out")
        arguments.solvers.remove(solver)
    machine = describe_machine(layout)
    if not machine["idle"]:
        print("The machine is busy with other work: these timings will be unreliable")
    store.add("runs", store.run, {**machine, "command": shlex.join(["bench/run", *sys.argv[1:]])})
    for part in PARTS:
        if part in arguments.parts:
            print(f"== {part}", flush=True)
            started = time.monotonic()
            _run_part(part, arguments, layout, store)
            print(f"== {part} took {time.monotonic() - started:.0f} s\n", flush=True)


def _gather(threads: int, store: Store) -> Results:
    micro_runs = {record["run"] for name in ("micro", "convergence") for record in store.read(name).values()}
    rows, pairs = read_rows(threads, store), read_pairs(store)
    smooth, sizes = store.read("smooth"), store.read("sizes")
    if not (rows or pairs or smooth or sizes or micro_runs):
        raise ValueError("there are no stored results for these options")
    return Results(
        rows,
        pairs,
        read_measurements(store),
        read_convergence(store),
        micro_runs,
        store.read("runs"),
        threads,
        smooth,
        sizes,
    )


def _print_targets(results: Results) -> None:
    cells = [["", *HEADER]] + [
        [block.name, *(cell.replace("**no**", "NO") for cell in target.cells())]
        for block in blocks(results)
        for target in block.targets
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def main() -> None:
    arguments = parse_arguments()
    folder = Path(os.environ.get("INNERPATH_BUILD_DIR", ROOT / "build")).resolve()
    layout = Layout(
        folder, arguments.results or folder / "bench-results" / ("quick" if arguments.quick else "full")
    )
    store = Store(layout.results, datetime.now(UTC).isoformat(timespec="seconds"))
    if not (arguments.report or arguments.publish):
        build(layout, with_programs=any(part in PROGRAMS for part in arguments.parts))
        if arguments.prepare:
            _prepare(arguments, layout)
            return
        _measure(arguments, layout, store)
    results = _gather(arguments.threads, store)
    _print_targets(results)
    print(f"\nThe report is {write_report(results, layout.results)}")
    if arguments.publish:
        for name, is_done in publish(results, ROOT / "docs" / "benchmarks.md").items():
            print(
                f"{name}: {'rewritten in docs/benchmarks.md' if is_done else 'left out, as the machine was busy'}"
            )


if __name__ == "__main__":
    try:
        main()
    except (ValueError, OSError, ChildError, subprocess.CalledProcessError) as error:
        sys.exit(f"bench/run: {error}")
    except KeyboardInterrupt:
        sys.exit("\nbench/run: interrupted; the results so far are stored, and --report shows them")
