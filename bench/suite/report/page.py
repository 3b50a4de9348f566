"""The report, as blocks of Markdown with their plots and CSV files. Each block can be published alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from suite import sizes
from suite.comparison import Row
from suite.micro import Measurements
from suite.problem import SET_OF, SETS
from suite.report import micro_tables, peer_tables, plots, tables_on_disk, targets
from suite.report.markdown import table
from suite.smooth import ENTRANTS, smooth_table
from suite.solvers import DEFAULT_METHOD, METHODS, OURS, SOLVERS
from suite.store import Record
from suite.threads import Pair

_BEGIN = "<!-- {}: written by bench/run --publish -->"
_END = "<!-- end -->"
_DOTS_PER_INCH = 100


@dataclass(frozen=True)
class Results:
    rows: list[Row]
    pairs: list[Pair]
    measurements: Measurements
    traces: dict[str, list[float]]
    micro_runs: set[str]  # those that gave the last two
    runs: dict[str, Record]  # oldest first
    threads: int  # of the comparison
    smooth: dict[str, Record] = field(default_factory=dict)
    sizes: dict[str, Record] = field(default_factory=dict)


@dataclass(frozen=True)
class Block:
    name: str
    runs: list[Record]
    solvers: set[str]
    targets: list[targets.Target]
    # Saves its files under a folder, and returns the paragraphs that show them.
    compose: Callable[[Path], list[str]]

    @property
    def idle(self) -> bool:
        return all(run["idle"] for run in self.runs)

    def text(self, folder: Path) -> str:
        goals = table(targets.HEADER, (each.cells() for each in self.targets))
        return "\n\n".join(filter(None, [goals, *self.compose(folder), self._conditions()]))

    def _conditions(self) -> str:
        known = {title: version for run in self.runs for title, version in run["versions"].items()}
        titles = [solver.title for name, solver in SOLVERS.items() if name in self.solvers]
        versions = "; ".join(f"{title} {known[title]}" for title in titles if title in known)
        hardware, commands = (dict.fromkeys(run[key] for run in self.runs) for key in ("hardware", "command"))
        warning = (
            "" if self.idle else " **The machine was busy with other work, so these timings are unreliable.**"
        )
        return (
            f"Taken on {self.runs[-1]['key'][:10]} by {' and '.join(f'`{each}`' for each in commands)}.{warning}\n"
            f"{'; '.join(hardware)}.\n{versions}."
        )


def _picture(folder: Path, name: str, caption: str, figure: Figure | None) -> str:
    if figure is None:
        return ""
    (folder / "plots").mkdir(exist_ok=True)
    figure.savefig(folder / "plots" / f"{name}.png", dpi=_DOTS_PER_INCH)
    return f"![{caption}](plots/{name}.png)"


def _csv(name: str) -> str:
    return f"results/{name.lower()}.csv"


def _compose_set(name: str, rows: list[Row], threads: int, folder: Path) -> list[str]:
    tables_on_disk.write_rows(folder / _csv(name), rows)
    return [
        peer_tables.times(rows) if name == "re-solves" else peer_tables.outcomes(rows),
        peer_tables.losses(rows),
        _picture(
            folder,
            "time-against-size",
            "Time against size",
            plots.time_against_size(rows) if name == "QCQP" else None,
        ),
        f"[Every row]({_csv(name)}). Threads for each solver: {threads}.",
    ]


def _compose_program(
    name: str, found: Measurements, traces: dict[str, list[float]], folder: Path
) -> list[str]:
    tables_on_disk.write_measurements(folder / _csv(name), found)
    if name == "growth":
        parts = [
            micro_tables.growth(found),
            _picture(folder, name, "Growth of time and memory", plots.growth(found, 2)),
        ]
    elif name == "methods":
        parts = [
            micro_tables.methods(found),
            _picture(folder, "convergence", "Convergence by method", plots.convergence(traces)),
        ]
    else:
        parts = [micro_tables.kernels(found)]
    return [*parts, f"[Every row]({_csv(name)})."]


def blocks(results: Results) -> Iterator[Block]:
    """Those for which there are results."""

    def runs(used: set[str]) -> list[Record]:
        return [run for key, run in results.runs.items() if key in used]

    for name in SETS:
        if rows := [row for row in results.rows if SET_OF[row.kind] == name]:
            used = runs({run for row in rows for run in row.runs})
            solvers = {solver for row in rows for solver in row.timings}
            yield Block(
                name,
                used,
                solvers,
                targets.against_peers(name, rows),
                partial(_compose_set, name, rows, results.threads),
            )
    if results.smooth:
        used = runs({record["run"] for record in results.smooth.values()})
        yield Block("smooth", used, set(ENTRANTS), [], lambda _: [smooth_table(results.smooth)])
    if results.sizes:
        used = runs({record["run"] for record in results.sizes.values()})
        yield Block("sizes", used, set(sizes.ENTRANTS), [], lambda _: [sizes.sizes_table(results.sizes)])
    if results.pairs:
        used = runs({pair.run for pair in results.pairs})
        yield Block("threads", used, {OURS}, targets.two_threads(results.pairs), lambda _: [])
    everything = results.measurements
    for name, groups, beside, goals in (
        ("growth", (*micro_tables.STAGES, DEFAULT_METHOD), "", targets.growth),
        ("methods", METHODS[1:], DEFAULT_METHOD, targets.methods),
        ("kernels", (*micro_tables.KERNELS, "dpotrf"), "", targets.near_the_limit),
    ):
        if any(key.group in groups for key in everything):
            found = {key: each for key, each in everything.items() if key.group in (*groups, beside)}
            compose = partial(_compose_program, name, found, results.traces)
            yield Block(name, runs(results.micro_runs), {OURS}, goals(everything), compose)


def _profiles(folder: Path) -> str:
    """From the CSV files, so that it also shows the sets that were published earlier."""
    files = {name: folder / _csv(name) for name in SETS if name != "re-solves"}
    sets = {name: tables_on_disk.read_rows(file) for name, file in files.items() if file.exists()}
    return _picture(folder, "performance-profile", "Performance profiles", plots.performance_profile(sets))


def write_report(results: Results, folder: Path) -> Path:
    parts = [f"## {block.name}\n\n{block.text(folder)}" for block in blocks(results)]
    file = folder / "report.md"
    file.write_text("\n\n".join(["# Benchmark results", _profiles(folder), *parts]) + "\n", encoding="utf-8")
    return file


def publish(results: Results, page: Path) -> dict[str, bool]:
    """Rewrites each marked block of the page that has results from an idle machine, with its files beside it.

    Returns, for each block with results, whether it was published.
    """
    text = page.read_text(encoding="utf-8")
    published = {}
    for block in blocks(results):
        before, begin, rest = text.partition(_BEGIN.format(block.name))
        _, end, after = rest.partition(_END)
        if not (begin and end):
            raise ValueError(f"{page} has lost the line {_BEGIN.format(block.name)}, or the {_END} after it")
        published[block.name] = block.idle
        if block.idle:
            text = f"{before}{begin}\n\n{block.text(page.parent)}\n\n{end}{after}"
    if not any(published.values()):
        raise ValueError("these results were taken on a busy machine: run them again before publishing")
    _profiles(page.parent)
    page.write_text(text, encoding="utf-8")
    return published
