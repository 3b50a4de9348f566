"""Time and memory against size, beside the conic peers."""

from __future__ import annotations

import re
from dataclasses import asdict

from suite.catalogue import convert, generated
from suite.layout import Layout
from suite.report.markdown import figure, table
from suite.solvers import OURS, SOLVERS
from suite.solvers.interface import Request
from suite.store import Record, Store
from suite.timing import TOLERANCE, Entrant, Rules, Timing, time_in_turns

ENTRANTS = (OURS, "qoco", "clarabel")
_FAMILIES = ("steering", "torsion")
_SIZES = (1_000, 10_000, 100_000, 1_000_000)
# A solve of a million variables needs more than the usual limit.
_SECONDS_PER_VARIABLE = 1e-4


def run_sizes(
    only: re.Pattern[str], solvers: list[str], largest: int, rules: Rules, layout: Layout, store: Store
) -> None:
    names = [name for name in ENTRANTS if name in solvers]
    for family, size in ((family, size) for family in _FAMILIES for size in _SIZES if size <= largest):
        case = generated(family, size)
        if not only.search(case.name):
            continue
        file, reference = convert(case, layout)
        request = Request(file, layout.modules, "", TOLERANCE, 1)
        entrants = [Entrant(name, list(SOLVERS[name].variants), request) for name in names]
        own_rules = Rules(max(rules.limit, _SECONDS_PER_VARIABLE * size), rules.rounds, rules.peer_cap)
        timings = dict(zip(names, time_in_turns(entrants, reference, own_rules), strict=True))
        for name, timing in timings.items():
            print(f"{case.name:30} {name:>9} {timing}", flush=True)
        store.add(
            "sizes",
            case.name,
            {
                "family": family,
                "size": size,
                "timings": {name: asdict(each) for name, each in timings.items()},
            },
        )


def _cells(timing: Timing | None) -> list[str]:
    if timing is None or timing.verdict == "failed":
        return ["failed" if timing else "", ""]
    if timing.verdict == "limit":
        return [f"over {figure(timing.seconds)}", ""]
    return [figure(timing.seconds), figure(timing.added_bytes / 1e6)]


def sizes_table(records: dict[str, Record]) -> str:
    rows = []
    for record in sorted(records.values(), key=lambda each: (each["family"], each["size"])):
        timings = {name: Timing(**each) for name, each in record["timings"].items()}
        ours = timings.pop(OURS, None)
        ranks = {"passed": 0, "limit": 1, "failed": 2}
        peer = min(
            timings, key=lambda name: (ranks[timings[name].verdict], timings[name].seconds), default=""
        )
        title = SOLVERS[peer].title if peer else ""
        rows.append(
            [f"{record['family']} {record['size']:,}", *_cells(ours), title, *_cells(timings.get(peer))]
        )
    return table(["", "innerpath: seconds", "MB", "fastest peer", "seconds", "MB"], rows)
