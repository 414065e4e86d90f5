"""The airbag from XMI to diagrams. The peer is a Python process that only imports the libraries that the job needs."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator, Sequence

from benchmarks.harness import ROOT, print_table, python, quantum, verdict

REPEATS = 5
_LIBRARIES = "import jinja2, lark, lxml.etree, numba, pyecore.ecore, scipy.sparse.csgraph, typer"


def _rows(folder: str) -> Iterator[Sequence[str]]:
    job = "analyze", ROOT / "samples/airbag/airbag.uml", "--out", folder, "--json"
    cache = {"NUMBA_CACHE_DIR": f"{folder}/cache"}
    peer = python("-c", _LIBRARIES, repeats=REPEATS).seconds

    def row(work: str, seconds: float, limit: float) -> Sequence[str]:
        return work, f"{seconds:.2f}", f"{seconds / peer:.1f}", verdict(f"under {limit:g} s", seconds < limit)

    yield "peer: importing the libraries", f"{peer:.2f}", "1.0", ""
    first = quantum(*job, environment=cache)
    assert "Compiling" in first.errors
    yield row("first run, which compiles", first.seconds, 20)
    for time in (10, 1000):
        plain = quantum(*job, "--time", time, repeats=REPEATS, environment=cache)
        many = quantum(*job, "--time", time, "--paths", 10_000, repeats=REPEATS, environment=cache)
        assert len(plain.json["hazards"][0]["causes"]) == 5
        assert len(many.json["hazards"][0]["paths"]) == 10_000
        yield row(f"whole job at {time} h", plain.seconds, 3)
        yield row(f"added by 10,000 paths at {time} h", many.seconds - plain.seconds, 2)
    yield row("`--help`", quantum("--help", repeats=REPEATS).seconds, 0.3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not print_table(("Work", "Seconds", "Ratio to the peer", "Target"), _rows(scratch)))
