"""Building and checking models. The peer is Storm in its fast classic mode. Arguments choose rows by their words."""

from __future__ import annotations

import math
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.linalg import expm

from benchmarks.harness import ROOT, Run, print_table, python, quantum, verdict
from tools.large_models import Rates, dual_lanes, redundant_pairs, unequal_rates

_MODELS = ROOT.parent / "shared/corpus/prism"
_YEAR = 8760
_STORM = """
import json, sys, stormpy
path, constants, text = sys.argv[1:]
program = stormpy.parse_prism_program(path, prism_compatibility=True)
properties = stormpy.parse_properties(text, program) if text != "true" else []
if constants:
    program, properties = stormpy.instantiate_constants(program, constants, properties)
model, value = stormpy.build_model(program, properties or None), True
for own in properties:
    result = stormpy.model_checking(model, own, only_initial_states=True, environment=stormpy.Environment())
    value = float(str(result.get_value(model.initial_states[0])))
print(json.dumps({"states": model.nr_states, "value": value}))
"""


@dataclass(frozen=True)
class _Work:
    model: str
    constants: str
    text: str
    speedup: float
    in_less_memory: bool = False
    tolerance: float = 1e-6

    @property
    def title(self) -> str:
        asked = "build only" if self.text == "true" else f"`{self.text}`"
        return f"{Path(self.model).stem} {self.constants}".strip() + f": {asked}"


_KANBAN, _POLLING = ("kanban/kanban.prism", "t=4"), ("polling/polling.15.prism", "")
_CLUSTER, _EMBEDDED = "cluster/cluster.prism", ("embedded/embedded.prism", "MAX_COUNT=8")
_WORK = (
    _Work(*_KANBAN, "true", 3),
    _Work(*_POLLING, "true", 3),
    _Work(_CLUSTER, "N=256", "true", 3),
    _Work(*_KANBAN, "P=? [ F<=10 z4=t ]", 2, in_less_memory=True),
    _Work(*_POLLING, "P=? [ F<=16 s=2 & a=1 ]", 2, in_less_memory=True),
    _Work(_CLUSTER, "N=256", 'P=? [ F<=100 !"minimum" ]', 2, in_less_memory=True),
    _Work(_CLUSTER, "N=64", 'P=? [ F<=2000 !"minimum" ]', 2),
    # Storm's classic mode stops its iterations with no bound on the error.
    _Work(*_KANBAN, 'R{"throughput"}=? [ S ]', 1, tolerance=1e-3),
    _Work(*_POLLING, "S=? [ s1=1 & !(s=1 & a=1) ]", 1, tolerance=1e-3),
    *(_Work(*_EMBEDDED, f'P=? [ F<=31536000 "fail_{part}" ]', 20) for part in ("sensors", "actuators", "io", "main")),
)


def _beside_storm(work: _Work) -> Sequence[str]:
    path, settings = _MODELS / work.model, ("--set", work.constants) if work.constants else ()
    theirs = python("-c", _STORM, path, work.constants, work.text)
    ours = quantum("check", path, "--property", work.text, *settings, "--json", repeats=3 if theirs.seconds < 30 else 1)
    value = ours.json["results"][0]["value"]
    difference = abs(value - theirs.json["value"]) / value
    if difference > work.tolerance or (work.text == "true" and ours.json["states"] != theirs.json["states"]):
        raise SystemExit(f"{work.title}: {ours.json} differs from Storm's {theirs.json}")
    ratio = theirs.seconds / ours.seconds
    is_met = ratio >= work.speedup and (ours.megabytes <= theirs.megabytes or not work.in_less_memory)
    target = verdict(f"{work.speedup:g} times{', no more memory' * work.in_less_memory}", is_met)
    return work.title, *_figures(ours, theirs, difference), target


def _clocked(title: str, sample: str, settings: Sequence[str]) -> Sequence[str]:
    """Our whole analysis, causes and paths included, beside Storm's probability from the export."""
    path = ROOT / "samples" / sample / f"{sample}.uml"
    with tempfile.TemporaryDirectory() as folder:
        model, properties = quantum("export", path, "--to", "prism", "--out", folder, *settings, "--json").json["files"]
        text = next(line for line in Path(properties).read_text(encoding="utf-8").splitlines() if line.startswith("P"))
        theirs = python("-c", _STORM, model, "", text)
    ours = quantum("analyze", path, *settings, "--json", repeats=3)
    difference = abs(theirs.json["value"] / ours.json["hazards"][0]["probability"] - 1)
    if difference > 1e-6:
        raise SystemExit(f"{title}: {ours.json['hazards'][0]['probability']} differs from Storm's {theirs.json}")
    is_fast = theirs.seconds >= 2 * ours.seconds and ours.json["states"] >= 10**6
    target = verdict("2 times, on a million states", is_fast) if settings else verdict("under 2 s", ours.seconds < 2)
    return f"{title}, {ours.json['states']:,} states", *_figures(ours, theirs, difference), target


def _figures(ours: Run, theirs: Run, difference: float) -> Sequence[str]:
    times = f"{ours.seconds:.1f}", f"{theirs.seconds:.1f}", f"{theirs.seconds / ours.seconds:.1f}"
    return *times, f"{ours.megabytes:,.0f}", f"{theirs.megabytes:,.0f}", f"{difference:.0e}" if difference else "0"


def _independent(rates: Rates) -> float:
    pairs = (np.array([[-2 * fail, 2 * fail, 0], [mend, -mend - fail, fail], [0, 0, 0]]) for fail, mend in rates)
    return 1 - math.prod(1 - float(expm(generator * _YEAR)[0, 2]) for generator in pairs)


def _too_large(title: str, rates: Rates, coupled: bool, time: int) -> Sequence[str]:
    with tempfile.TemporaryDirectory() as folder:
        path = redundant_pairs(rates, coupled=coupled).save(Path(folder) / "pairs.uml")
        ours = quantum("analyze", path, "--time", time, "--json")
    (hazard,) = ours.json["hazards"]
    lower, upper = hazard["bounds"]
    if not (coupled or (lower <= _independent(rates) * (1 + 1e-11) and _independent(rates) * (1 - 1e-11) <= upper)):
        raise SystemExit(f"{title}: {lower} to {upper} does not hold {_independent(rates)}")
    has_all = len(hazard["cut_sets"]) == len(rates) and hazard["exploration"]["complete_order"] >= 2
    is_met = upper <= 1.001 * lower and has_all and ours.seconds < 60 and ours.megabytes < 4096
    target = verdict("0.1%, order 2, 60 s, 4 GB", is_met)
    return (
        title,
        f"{ours.seconds:.1f}",
        "",
        "",
        f"{ours.megabytes:,.0f}",
        "",
        f"bounds {upper / lower - 1:.0e} apart",
        target,
    )


def _tables(title: str) -> Sequence[str]:
    with tempfile.TemporaryDirectory() as folder:
        ours = quantum("analyze", dual_lanes(Path(folder), 30), "--json")
    (hazard,) = ours.json["hazards"]
    gap = hazard["bounds"][1] / hazard["bounds"][0] - 1
    target = verdict("0.1%, 60 s", gap <= 1e-3 and ours.seconds < 60 and hazard["cut_set_count"] == 30)
    return title, f"{ours.seconds:.1f}", "", "", f"{ours.megabytes:,.0f}", "", f"bounds {gap:.0e} apart", target


_TABLES = "tables: 60 components in two lanes, one flight"
_CLOCKED = (
    ("clocked: backup system, 360,000 steps", "backup_system", ()),
    ("clocked: railroad crossing, resolution 3", "railroad_crossing", ("--set", "resolution=3")),
)
_LARGE = (
    ("50 independent, unequal pairs, one year", unequal_rates(50), False, _YEAR),
    ("30 coupled, equal pairs, 1000 h", [(4e-5, 0.1)] * 30, True, 1000),
    ("30 coupled, unequal pairs, 1000 h", unequal_rates(30), True, 1000),
    ("50 coupled, unequal pairs, one year", unequal_rates(50), True, _YEAR),
)


def _rows(words: Sequence[str]) -> Iterator[Sequence[str]]:
    def is_chosen(title: str) -> bool:
        return all(word in title for word in words)

    for text in ("P=? [ F<=1 z4=t ]", "S=? [ z4=t ]"):  # compiles the kernels
        quantum("check", _MODELS / _KANBAN[0], "--set", "t=2", "--property", text)
    yield from (_beside_storm(work) for work in _WORK if is_chosen(work.title))
    yield from (_clocked(*clocked) for clocked in _CLOCKED if is_chosen(clocked[0]))
    yield from map(_tables, filter(is_chosen, [_TABLES]))
    yield from (_too_large(*large) for large in _LARGE if is_chosen(large[0]))


if __name__ == "__main__":
    _HEADER = "Work", "Seconds", "Storm's", "Times as fast", "MB", "Storm's", "Difference", "Target"
    sys.exit(not print_table(_HEADER, _rows(sys.argv[1:])))
