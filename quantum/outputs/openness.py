"""What a design reaches, what it leaves open and what was assumed of it, in words and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from quantum.results.design import Assumed, Coverage, OpenItem
from quantum.results.phrases import listed
from quantum.results.validation import Validation
from quantum.version import FORMAT_VERSION


def coverage_words(coverage: Coverage) -> str:
    share = f"{coverage.reached:,} of {coverage.states:,} states"
    if not coverage.unreached:
        return f"{share} are reached."
    if coverage.is_complete:
        return f"{share} are reached. Never reached: {listed(coverage.unreached)}."
    return f"At least {share} are reached. Not reached before the search was cut short: {listed(coverage.unreached)}."


def open_words(items: Sequence[OpenItem], most: int = 8) -> list[str]:
    """A sentence for each kind. Actions that do nothing are among the assumptions instead."""
    sentences = []
    for kind, alike in groupby((item for item in items if not item.does_nothing), lambda item: item.kind):
        names = [item.name for item in alike]
        sentences.append(f"Open {kind}s ({len(names):,}): {listed(names, most)}.")
    return sentences


def assumed_words(assumed: Assumed, most: int = 8) -> list[str]:
    return [f"{reading}: {listed(subjects, most)}." for reading, subjects in assumed.items()]


def design_lines(
    coverage: Coverage | None, items: Sequence[OpenItem], assumptions: Sequence[str], assumed: Assumed
) -> list[str]:
    lines = [coverage_words(coverage)] if coverage and coverage.states else []
    return [*lines, *open_words(items), *(f"Assumed: {words}" for words in (*assumptions, *assumed_words(assumed)))]


def items_json(items: Sequence[OpenItem]) -> list[dict[str, Any]]:
    return [
        {"kind": str(item.kind), "name": item.name, "location": str(item.location)}
        | ({"outcomes": list(item.outcomes)} if item.outcomes else {})
        | ({"does_nothing": True} if item.does_nothing else {})
        for item in items
    ]


def design_json(coverage: Coverage | None, items: Sequence[OpenItem], assumed: Assumed) -> dict[str, Any]:
    reached = coverage and {
        "states": coverage.states,
        "reached": coverage.reached,
        "unreached": list(coverage.unreached),
        "complete": coverage.is_complete,
    }
    readings = {reading: list(subjects) for reading, subjects in assumed.items()}
    return {"coverage": reached, "open": items_json(items), "assumed": readings}


def validation_json(found: Validation) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "errors": [*map(str, found.errors)],
        "warnings": [*map(str, found.warnings)],
        "assumptions": list(found.assumptions),
        **design_json(found.coverage, found.open_items, found.assumed),
        "changes": found.changes and {"new": list(found.changes.new), "gone": list(found.changes.gone)},
    }
