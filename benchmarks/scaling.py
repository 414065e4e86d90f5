"""The whole job with its report, at a usual size and at ten times that. The usual size is the peer."""

from __future__ import annotations

import random
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from benchmarks.harness import ROOT, print_table, quantum
from tools.builder import Model
from tools.large_models import dual_lanes, redundant_pairs, unequal_rates

Arguments = tuple[object, ...]


def _components(folder: Path, count: int) -> Arguments:
    return redundant_pairs(unequal_rates(count // 2)).save(folder / "m.uml"), "--time", 1000


def _multiplicity(folder: Path, count: int) -> Arguments:
    model = Model(missionTime=1000)
    model.association(model.component("Rack"), fan := model.component("Fan"), count=count, composite=True)
    fan.normal("Turning").failure("Turning", "Stuck", "jam", 1e-6)
    return model.save(folder / "m.uml"), "--hazard", "any_failed"


def _project(folder: Path, megabytes: int) -> Arguments:
    """The airbag among other elements, as a tool's diagrams are."""
    head, end, rest = (ROOT / "samples/airbag/airbag.magicdraw.xml").read_text("utf-8").rpartition("</xmi:XMI>")
    rng = random.Random(0)
    shapes = (f'<shape id="{rng.getrandbits(128):032x}" x="{n}" y="{n % 977}"/>\n' for n in range(megabytes * 14_500))
    with zipfile.ZipFile(folder / "m.mdzip", "w", zipfile.ZIP_DEFLATED) as archive:
        text = f'{head}<xmi:Extension extender="diagrams">{"".join(shapes)}</xmi:Extension>{end}{rest}'
        archive.writestr("com.nomagic.magicdraw.uml_model.model", text)
    return (folder / "m.mdzip",)


def _prism(folder: Path, commands: Sequence[str], last: int) -> Arguments:
    (folder / "m.prism").write_text(
        f'ctmc module m x: [0..{last}]; {" ".join(commands)} endmodule label "h" = x={last};'
    )
    return folder / "m.prism", "--time", 10


def _commands(folder: Path, count: int) -> Arguments:
    return _prism(
        folder,
        [f"[] x={n} -> 1: (x'={n + 1}) + 0.5: (x'=0); [a] x={n} -> 1e-3: (x'={count});" for n in range(count // 2)],
        count,
    )


def _states(folder: Path, count: int) -> Arguments:
    side = round(count ** (1 / 3))
    modules = (
        f"module m{n} x{n}: [0..{side - 1}]; [] x{n}<{side - 1} -> 5: (x{n}'=x{n}+1); endmodule" for n in range(3)
    )
    failing = "module f y: bool; [fail] x0>x1+x2 -> 1e-3: (y'=true); endmodule"
    (folder / "m.prism").write_text(f'ctmc {" ".join(modules)} {failing} label "h" = y;')
    return folder / "m.prism", "--time", 10


def _tree(folder: Path, count: int) -> Arguments:
    rng, gates = random.Random(0), count // 3

    def gate(number: int) -> str:
        inputs = [f"g{child}" if child < gates else f"e{child}" for child in range(4 * number + 1, 4 * number + 5)]
        body = "".join(f'<event name="{name}"/>' for name in inputs)
        formula = f'<atleast min="2">{body}</atleast>' if number % 5 == 4 else f"<or>{body}</or>"
        return f'<define-gate name="g{number}">{formula}</define-gate>'

    events = (
        f'<define-basic-event name="e{n}"><float value="{rng.uniform(1e-6, 1e-4)}"/></define-basic-event>'
        for n in range(gates, 4 * gates + 1)
    )
    (folder / "t.xml").write_text(f"<opsa-mef>{''.join(map(gate, range(gates)))}{''.join(events)}</opsa-mef>")
    return (folder / "t.xml",)


FAMILIES: list[tuple[str, int, Callable[[Path, int], Arguments]]] = [
    ("repairable components in pairs", 10, _components),
    ("instances of one part", 20, _multiplicity),
    ("MB of a zipped project, unpacked", 10, _project),
    ("components in tables", 6, lambda folder, count: (dual_lanes(folder / "tables", count // 2),)),
    ("PRISM commands", 1000, _commands),
    ("working states", 100_000, _states),
    ("events of a given tree", 300, _tree),
]


def _rows(words: Sequence[str]) -> Iterator[Sequence[str]]:
    for name, size, build in (family for family in FAMILIES if all(word in family[0] for word in words)):
        runs = []
        for count in (size, 10 * size):
            with tempfile.TemporaryDirectory() as folder:
                runs.append(quantum("analyze", *build(Path(folder), count), "--out", Path(folder, "out"), "--json"))
                assert runs[-1].json["hazards"][0]["probability"] > 0
        usual, large = runs
        ratios = large.seconds / usual.seconds, large.megabytes / usual.megabytes
        yield (
            f"{size:,} and {10 * size:,} {name}",
            *(f"{usual.seconds:.1f}", f"{large.seconds:.1f}", f"{ratios[0]:.1f}"),
            *(f"{usual.megabytes:,.0f}", f"{large.megabytes:,.0f}", f"{ratios[1]:.1f}"),
        )


if __name__ == "__main__":
    header = "Sizes", "Seconds", "At ten times", "Ratio", "Peak MB", "At ten times", "Ratio"
    print_table(header, _rows(sys.argv[1:]))
