"""What a design holds before any safety file binds it, and how that differs from the list in a safety file."""

from __future__ import annotations

from pathlib import Path

from quantum.errors import Diagnostics, ModelError, quoted
from quantum.models import kinds as sources
from quantum.models.uml.safety_file.contents import Inventory, SafetyFile
from quantum.models.uml.safety_file.source import annotated_design
from quantum.models.uml.safety_file.template import inventory_of
from quantum.models.uml.xmi.reader import ModelFile
from quantum.network.translation import Options, Translation
from quantum.results.design import Changes

_MOST_WARNINGS = 20


def unbound(design: Path, safety_file: Path) -> ModelFile:
    """The design with a safety file that says nothing."""
    return annotated_design(SafetyFile(path=safety_file, design=design))


def translated_whole(source: ModelFile, options: Options) -> Translation:
    diagnostics = Diagnostics()
    translation = sources.translated(source, options, diagnostics)
    diagnostics.stop_on_errors()
    assert translation is not None
    return translation


def _entries(inventory: Inventory) -> dict[str, None]:
    instances, states = (
        (f"instance {name}" for name in inventory.instances),
        (f"state {name}" for name in inventory.states),
    )
    return dict.fromkeys([*instances, *states, *inventory.open])


def changes_of(source: sources.Source, diagnostics: Diagnostics) -> Changes | None:
    """None unless the source is a safety file with a list. Each change is a warning."""
    file = source.safety_file if isinstance(source, ModelFile) else None
    if file is None or file.inventory is None:
        return None
    try:
        translation = translated_whole(unbound(file.design, file.path), Options(is_qualitative=True))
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
