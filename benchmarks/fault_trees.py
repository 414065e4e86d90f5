"""Given fault trees beside SCRAM, and sweeps of the airbag."""

from __future__ import annotations

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from lxml import etree

from benchmarks.harness import ROOT, print_table, quantum, verdict
from quantum import analyze
from tools.samples import airbag


def _seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _rows(folder: Path) -> Iterator[Sequence[str]]:
    for path in sorted((ROOT.parent / "shared/corpus/openpsa").glob("*.xml")):
        command = ["scram", "--probability", "1", "--importance", "1", "-o", str(folder / "report.xml"), str(path)]
        (hazard,), theirs = analyze(path).hazards, _seconds(partial(subprocess.run, command, check=True))
        found = next(etree.parse(folder / "report.xml").iter("sum-of-products"))
        assert int(found.get("products", 0)) == hazard.cut_set_count
        assert abs(float(found.get("probability", 0)) / hazard.probability - 1) < 1e-5
        ours = _seconds(partial(analyze, path))
        yield (
            path.stem,
            f"{ours:.3f}",
            f"{theirs:.3f}",
            f"{ours / theirs:.2f}",
            verdict("within 3 times", ours < 3 * theirs),
        )
    model = airbag()
    model.parameter("shortage", "2 FIT")
    (folder / "airbag.uml").write_bytes(model.to_bytes().replace(b'rate="2 FIT"', b'rate="shortage"'))
    for vary in ("time=1:1000:1000", "shortage=1e-10:1e-7:1000"):
        run = quantum("sweep", folder / "airbag.uml", "--vary", vary, "--json", repeats=3)
        assert len({str(point["probabilities"]) for point in run.json["points"]}) == 1000
        title = f"airbag, 1,000 values of `{vary.partition('=')[0]}`"
        yield title, f"{run.seconds:.1f}", "", "", verdict("under 10 s", run.seconds < 10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not print_table(("Work", "Seconds", "SCRAM's", "Ratio", "Target"), _rows(Path(scratch))))
