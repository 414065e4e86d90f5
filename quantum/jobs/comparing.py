"""Sets the results of two designs side by side."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.quantities import seconds_in
from quantum.outputs.wording import mission
from quantum.results.comparison import Comparison, CutSetChange, HazardChange
from quantum.results.cut_sets import cut_sets_of
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import qualifications


def chosen(results: Results, requests: Sequence[str], location: Location) -> Results:
    """Saved results with only the requested hazards. They cannot be asked for a new one."""
    known = {hazard.name: hazard for hazard in results.hazards}
    names = [request if request in known else request.partition("=")[0].strip() for request in requests]
    for name in (name for name in names if name not in known):
        raise ModelError(f"these results have no hazard '{name}'{suggestion(name, known)}", location)
    return replace(results, hazards=tuple(known[name] for name in dict.fromkeys(names or known)))


def compare(a: Results, b: Results, warnings: Sequence[str] = ()) -> Comparison:
    first, second = ({hazard.name: hazard for hazard in side.hazards} for side in (a, b))
    pairs = {name: (first.get(name), second.get(name)) for name in first | second}
    said = list(warnings)
    if len(first) == len(second) == 1 and len(pairs) == 2:
        said.append("each design has one hazard, and they are compared although their names differ")
        pairs = {" / ".join(pairs): (a.hazards[0], b.hazards[0])}
    elif first.keys().isdisjoint(second):
        raise ModelError(f"the designs share no hazard: A has {', '.join(first)}, and B has {', '.join(second)}")
    changes = []
    for name, (old, new) in pairs.items():
        if old is None or new is None:
            said.append(f"only {'A' if old else 'B'} has the hazard '{name}'")
            changes.append(HazardChange(name, old, new, None, ()))
            continue
        is_comparable = not (old.is_qualitative or new.is_qualitative)
        if is_comparable and not _is_same_time(old, new):
            is_comparable = False
            said.append(
                f"'{name}' is within {mission(old, a)} in A and within {mission(new, b)} in B, so its probabilities "
                "cannot be compared; analyse both with the same --time"
            )
        changes.append(
            HazardChange(name, old, new, _safer(old.bounds, new.bounds) if is_comparable else None, _cut_sets(old, new))
        )
        if old.long_run and new.long_run and is_comparable:
            in_long_run = _safer(old.long_run.frequency_bounds, new.long_run.frequency_bounds)
            if in_long_run not in (changes[-1].safer, "neither"):
                said.append(f"in the long run, by which '{name}' is judged, {in_long_run.upper()} is the safer one")
    for label, side in (("A", a), ("B", b)):
        said += [f"{label}: {warning}" for warning in (*side.warnings, *_reservations(side))]
    values = {name: (a.parameters.get(name), b.parameters.get(name)) for name in {**a.parameters, **b.parameters}}
    return Comparison(
        a, b, tuple(changes), {name: pair for name, pair in values.items() if pair[0] != pair[1]}, tuple(said)
    )


def _reservations(results: Results) -> Iterator[str]:
    for hazard in results.hazards:
        if sentences := qualifications(hazard):
            yield f"{hazard.name}: {' '.join(sentences)}"
        if hazard.cut_set_count > len(hazard.cut_sets):
            yield f"{hazard.name}: only {len(hazard.cut_sets):,} of {hazard.cut_set_count:,} cut sets are compared"


def _is_same_time(a: HazardResult, b: HazardResult) -> bool:
    """A given tree that does not depend on the time fits any."""
    if math.isnan(a.time) or math.isnan(b.time):
        return True
    try:
        factor = 1.0 if a.time_unit == b.time_unit else seconds_in(a.time_unit) / seconds_in(b.time_unit)
    except ModelError:  # a PRISM model has no unit, so its time is taken to be in the other's
        factor = 1.0 if "time units" in (a.time_unit, b.time_unit) else math.nan
    return math.isclose(a.time * factor, b.time, rel_tol=1e-9)


def _safer(a: tuple[float, float], b: tuple[float, float]) -> Literal["a", "b", "neither"]:
    if a[1] < b[0]:
        return "a"
    return "b" if b[1] < a[0] else "neither"


def _lists_all(hazard: HazardResult, order: int) -> bool:
    if hazard.tree:
        return sum(hazard.tree.cut_sets_by_order[order : order + 1]) == sum(
            len(cut_set) == order for cut_set in hazard.cut_sets
        )
    return hazard.exploration is None or order <= hazard.exploration.complete_order


def _cut_sets(a: HazardResult, b: HazardResult) -> tuple[CutSetChange, ...]:
    """How each cut set differs. The cut sets that only one design has come first, the smallest before the others."""
    old, new = ({frozenset(cut_set.events): cut_set for cut_set in cut_sets_of(side)} for side in (a, b))
    complete = {order: (_lists_all(a, order), _lists_all(b, order)) for order in set(map(len, old | new))}
    changes = []
    for key, cut_set in (new | old).items():
        status: Literal["both", "only_a", "only_b", "unknown"] = "both"
        if key not in new:
            status = "only_a" if complete[len(key)][1] else "unknown"
        elif key not in old:
            status = "only_b" if complete[len(key)][0] else "unknown"
        figures = (side[key].probability if key in side else math.nan for side in (old, new))
        changes.append(CutSetChange(cut_set.events, status, *figures))

    def rank(change: CutSetChange) -> tuple[bool, int, float]:
        before, after = (0.0 if math.isnan(figure) else figure for figure in (change.a, change.b))
        is_shared = change.status in ("both", "unknown")
        return is_shared, 0 if is_shared else len(change.events), -float(f"{abs(after - before):.6e}")

    return tuple(sorted(changes, key=rank))
