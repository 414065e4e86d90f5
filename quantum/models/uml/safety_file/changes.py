"""What a design holds before any safety file binds it, and how that differs from the list in a safety file."""

from __future__ import annotations

from pathlib import Path

from quantum.errors import Diagnostics, Location, ModelError, quoted
from quantum.models.uml.library import pattern_library
from quantum.models.uml.safety_file.contents import Inventory, SafetyFile
from quantum.models.uml.safety_file.source import annotated_design
from quantum.models.uml.safety_file.template import inventory_of
from quantum.models.uml.translation import translate
from quantum.network.translation import Options, Translation
from quantum.results.design import Changes

_MOST_WARNINGS = 20


def translated_unbound(design: Path, safety_file: Path, options: Options) -> Translation:
    """The design under a safety file that says nothing. Raises `ModelError`."""
    unbound, diagnostics = annotated_design(SafetyFile(path=safety_file, design=design)), Diagnostics()
    with diagnostics.at(Location(str(safety_file))):
        translation = translate(unbound.model, options, pattern_library(), diagnostics, unbound.safety_file)
    diagnostics.stop_on_errors()
    return translation


def _entries(inventory: Inventory) -> dict[str, None]:
    instances, states = (
        (f"instance {name}" for name in inventory.instances),
        (f"state {name}" for name in inventory.states),
    )
    return dict.fromkeys([*instances, *states, *inventory.open])


def changes_of(file: SafetyFile, diagnostics: Diagnostics) -> Changes | None:
    """The changes to the design that the safety file lists, each also a warning. None if it lists no design."""
    if file.inventory is None:
        return None
    try:
        translation = translated_unbound(file.design, file.path, Options(is_qualitative=True))
    except ModelError:
        diagnostics.warn(
            "the design cannot be run without this file, so it is not compared with this list", file.inventory.location
        )
        return None
    before, now = _entries(file.inventory), _entries(inventory_of(translation))
    changes = Changes(
        tuple(entry for entry in now if entry not in before), tuple(entry for entry in before if entry not in now)
    )
    for entries, verb in ((changes.new, "is new in the design"), (changes.gone, "has gone from the design")):
        for entry in entries[:_MOST_WARNINGS]:
            kind, _, name = entry.partition(" ")
            key = {"instance": "instances", "state": "states"}.get(kind, "open")
            edit = f"{'add it to' if entries is changes.new else 'take it from'} the list '{key}'"
            diagnostics.warn(f"the {kind} {quoted(name)} {verb}; check this file, then {edit}", file.inventory.location)
        if rest := len(entries[_MOST_WARNINGS:]):
            diagnostics.warn(
                f"{rest:,} more of which each {verb}; 'validate --json' lists them", file.inventory.location
            )
    return changes
