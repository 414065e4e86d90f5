"""Writes the generated files of `profiles/` and `samples/`. Run it as `python -m tools.generate`."""

from __future__ import annotations

from pathlib import Path

from quantum import files
from quantum.faulttree.ecore import METAMODEL_FILE, metamodel, serialised
from tools.papyrus_profile import papyrus_profile
from tools.patterns import pattern_library
from tools.samples import SAMPLES

ROOT = Path(__file__).resolve().parent.parent


def generated() -> dict[Path, bytes]:
    return {
        ROOT / files.PROFILE: papyrus_profile(),
        ROOT / files.PATTERN_LIBRARY: pattern_library().to_bytes(),
        ROOT / files.FAULT_TREE_METAMODEL: serialised(metamodel(), METAMODEL_FILE),
    } | {ROOT / "samples" / sample.__name__ / f"{sample.__name__}.uml": sample().to_bytes() for sample in SAMPLES}


if __name__ == "__main__":
    files.write_all(generated())
