"""Times whole processes, and prints tables. Peak memory needs Linux."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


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
    """The run with the median time."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            command, variables = [sys.executable, *map(str, arguments)], os.environ | dict(environment or {})
            process = subprocess.Popen(command, stdout=output, stderr=errors, cwd=ROOT, env=variables)
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss / 1024, output.read(), errors.read()))
            if process.returncode not in (0, 1) or "Traceback" in runs[-1].errors:
                raise SystemExit(f"{' '.join(command)} failed:\n{runs[-1].errors}")
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def quantum(*arguments: object, repeats: int = 1, environment: Mapping[str, str] | None = None) -> Run:
    return python("-m", "quantum", *arguments, repeats=repeats, environment=environment)


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> bool:
    """Row by row, in Markdown. Says whether every target was met."""
    all_met = True
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
        all_met &= not any("MISSED" in cell for cell in row)
    return all_met
