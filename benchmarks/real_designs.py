"""The largest real designs, from the untouched export to all output files. Needs `../shared`."""

from __future__ import annotations

import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import ROOT, print_table, quantum, verdict

SAFETY_FILES = ROOT / "tests" / "data" / "designs"
MOST_SECONDS = 30


def rows(folder: Path) -> Iterator[list[str]]:
    for name in ("doorlock", "spacecraft", "failover"):
        safety_file = SAFETY_FILES / f"{name}.toml"
        design = safety_file.parent / tomllib.loads(safety_file.read_text("utf-8"))["model"]
        peer = quantum("inspect", design, "--json", repeats=3)
        started = quantum("init", folder / name, "--from", design, "--json")
        first = (started.json["model"], "--hazard", "any_failed", "--qualitative")
        runs = {
            "`init --from`": started,
            "first run": quantum("analyze", *first, "--out", folder / name / "first", repeats=3),
            "real hazard": quantum("analyze", safety_file, "--out", folder / name / "real", repeats=3),
        }
        for work, run in runs.items():
            target = verdict(f"under {MOST_SECONDS} s", run.seconds < MOST_SECONDS)
            yield [name, work, f"{run.seconds:.1f}", f"{run.seconds / peer.seconds:.1f}", target]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = ["Design", "Work", "Seconds", "Ratio to the peer", "Target"]
        sys.exit(0 if print_table(header, rows(Path(scratch))) else 1)
