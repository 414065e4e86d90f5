"""Writes the generated files of `profiles/` and `samples/`. Run it as `python -m tools.generate`."""

from __future__ import annotations

from pathlib import Path

from quantum import files
from quantum.outputs.ecore import METAMODEL_FILE, metamodel, serialised
from tools import enterprise_architect, magicdraw
from tools.boiler import boiler
from tools.clocked_samples import backup_system, railroad_crossing
from tools.papyrus_profile import papyrus_profile
from tools.patterns import pattern_library
from tools.samples import airbag, cooling, inspection, light_controller, odometer, two_of_three

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = airbag, backup_system, cooling, inspection, light_controller, odometer, railroad_crossing, two_of_three


def generated() -> dict[Path, bytes]:
    return {
        ROOT / files.PROFILE: papyrus_profile(),
        ROOT / files.EA_PROFILE: enterprise_architect.profile_xml(),
        ROOT / files.MAGICDRAW_PROFILE: magicdraw.profile_xmi(),
        ROOT / "samples/airbag/airbag.enterprise-architect.xml": enterprise_architect.model_xml(airbag()),
        ROOT / "samples/airbag/airbag.magicdraw.xml": magicdraw.model_xmi(airbag()),
        ROOT / "samples/boiler/boiler.uml": boiler().to_bytes(),
        ROOT / "samples/cooling/cooling_with_spare.uml": cooling(has_spare=True).to_bytes(),
        ROOT / files.PATTERN_LIBRARY: pattern_library().to_bytes(),
        ROOT / files.FAULT_TREE_METAMODEL: serialised(metamodel(), METAMODEL_FILE),
    } | {ROOT / "samples" / sample.__name__ / f"{sample.__name__}.uml": sample().to_bytes() for sample in SAMPLES}


if __name__ == "__main__":
    files.write_all(generated())
