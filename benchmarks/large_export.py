"""Reading a large export. The peer is lxml parsing the same file and doing nothing else."""

from __future__ import annotations

import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.harness import ROOT, print_table, python, quantum, verdict

_SIZES = (10, 100)
_SAMPLES = {
    "Papyrus": "airbag.uml",
    "Enterprise Architect": "airbag.enterprise-architect.xml",
    "MagicDraw": "airbag.magicdraw.xml",
}
_REPEATED = {
    "Papyrus": (r"</profileApplication>(.*)</uml:Model>", r"<QuantUM:QUMAnalysis[^>]*>(.*)</xmi:XMI>"),
    "MagicDraw": (r"</profileApplication>(.*)</uml:Model>", r"<QuantUM:QUMAnalysis[^>]*>(.*)</xmi:XMI>"),
    "Enterprise Architect": (
        r'name="EA_Model">(.*)</uml:Model>',
        "<elements>(.*)</elements>",
        "<connectors>(.*)</connectors>",
    ),
}


def _inflate(tool: str, megabytes: int, path: Path) -> int:
    """The airbag again and again, with fresh ids. All of it is state machines and annotations, the hardest to read."""
    text = (ROOT / "samples/airbag" / _SAMPLES[tool]).read_text(encoding="utf-8")
    spans = [found.span(1) for pattern in _REPEATED[tool] if (found := re.search(pattern, text, re.DOTALL))]
    copies = megabytes * 10**6 // sum(end - start for start, end in spans) + 1
    with path.open("w", encoding="utf-8") as file:
        written = 0
        for start, end in spans:
            file.write(text[written:start])
            template = re.sub(r'(?<=[" ])(_|EAID_|EAPK_)(?=\w)', lambda prefix: f"{prefix[0]}\0", text[start:end])
            file.writelines(template.replace("\0", f"{copy}x") for copy in range(copies))
            written = end
        file.write(text[written:])
    return copies


def _rows(folder: str) -> Iterator[Sequence[str]]:
    path = Path(folder) / "large.xmi"
    for tool in _SAMPLES:
        seconds_each = []
        for megabytes in _SIZES:
            copies = _inflate(tool, megabytes, path)
            peer = python("-c", "import sys, lxml.etree; lxml.etree.parse(sys.argv[1])", path)
            ours = quantum("inspect", path, "--json", repeats=3)
            assert ours.json["counts"]["state_machines"] == 8 * copies
            seconds_each.append(ours.seconds / megabytes)
            is_met = ours.seconds < 15 and ours.megabytes < 1500 and seconds_each[-1] < 1.5 * seconds_each[0]
            figures = ours.seconds, ours.seconds / peer.seconds, ours.megabytes, ours.megabytes / peer.megabytes
            target = verdict("15 s, 1.5 GB, linear", is_met) if megabytes == _SIZES[-1] else ""
            yield f"{tool}, {megabytes} MB", *(f"{figure:,.{int(figure < 100)}f}" for figure in figures), target


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(
            not print_table(("File", "Seconds", "Ratio to the peer", "Peak MB", "Ratio", "Target"), _rows(scratch))
        )
