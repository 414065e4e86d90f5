"""Times whole processes, and prints tables. Peak memory needs Linux."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# A child's peak memory starts at its parent's, so a small process stands in between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(f"\\n{status} {seconds} {peak}", file=sys.stderr)
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    errors: str

    @property
    def json(self) -> Any:
        return json.loads(self.output.strip().splitlines()[-1] if not self.output.startswith("{") else self.output)


def python(*arguments: object, repeats: int = 1, environment: Mapping[str, str] | None = None) -> Run:
    """Runs Python with the arguments, and returns the run with the median time."""
    command, variables = [sys.executable, *map(str, arguments)], os.environ | dict(environment or {})
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            launch = [sys.executable, "-c", _LAUNCHER, *command]
            done = subprocess.run(
                launch, stdout=output, stderr=subprocess.PIPE, text=True, cwd=ROOT, env=variables, check=True
            )
            errors, _, figures = done.stderr.rstrip().rpartition("\n")
            status, seconds, kilobytes = map(float, figures.split())
            if status not in (0, 1) or "Traceback" in errors:
                raise SystemExit(f"{' '.join(command)} failed:\n{errors}")
            output.seek(0)
            runs.append(Run(seconds, kilobytes / 1024, output.read(), errors))
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def quantum(*arguments: object, repeats: int = 1, environment: Mapping[str, str] | None = None) -> Run:
    return python("-m", "quantum", *arguments, repeats=repeats, environment=environment)


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> bool:
    """Prints a Markdown table row by row. Says whether every target was met."""
    all_met = True
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
        all_met &= not any("MISSED" in cell for cell in row)
    return all_met
