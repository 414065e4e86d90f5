"""Variant subsystems: which choices can be active, and the wiring that Simulink does not draw."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from quantum.models.failurelogic.simulink_files import CONTROLS, INPUTS, OUTPUTS, Port, Section, type_of

_CHOICES = ("SubSystem", "ModelReference", "Reference")
_TRUE, _FALSE, _DEFAULT = ("true", "1"), ("false", "0", ""), "(default)"

Warn = Callable[[str], None]


def is_variant(block: Section) -> bool:
    return type_of(block) == "SubSystem" and block.values.get("Variant") == "on"


def is_choice(block: Section) -> bool:
    """Whether a block in a variant subsystem is one of its choices."""
    return type_of(block) in _CHOICES


def possible_choices(variant: Section, choices: list[Section], warn: Warn) -> list[Section]:
    """The choices that can be active: just one, if the file says which.

    Conditions on MATLAB's workspace can be true or false.
    """
    controls = {choice: choice.values.get("VariantControl", "?").strip() for choice in choices}
    # Files from before there were modes choose by an override.
    mode = variant.values.get(
        "VariantControlMode", "label" if variant.values.get("OverrideUsingVariant") else "expression"
    )
    label = variant.values.get("LabelModeActiveChoice") or variant.values.get("OverrideUsingVariant")
    if label and mode.lower() == "label":
        labelled = [choice for choice in choices if controls[choice] == label.strip()]
        if not labelled:
            warn(f"the active label '{label}' names a missing or commented choice, so all the others count as active")
        return labelled or choices
    possible = [choice for choice in choices if controls[choice] not in _FALSE and not controls[choice].startswith("%")]
    if any(controls[choice] in _TRUE for choice in possible):
        return [choice for choice in possible if controls[choice] != _DEFAULT]
    return possible


def wiring(blocks: list[Section], choice: Section, warn: Warn) -> Iterator[tuple[Port, Port]]:
    """Sources and their targets among a variant subsystem's blocks. A choice's ports are matched by name."""
    inputs = [block for block in blocks if type_of(block) in INPUTS]
    outputs = [block for block in blocks if type_of(block) in OUTPUTS]
    inner = [block for system in choice.all("System") for block in system.all("Block")]
    if not inner:
        warn("this choice is not opened, so its ports are matched by their numbers and not by their names")
        inner = [*inputs, *outputs]
    for port in inner:
        kind, number = type_of(port), port.values.get("Port", "1")
        if kind not in ("Inport", *OUTPUTS, *CONTROLS):
            continue
        candidates = outputs if kind in OUTPUTS else inputs
        matches = [block for block in candidates if _port_name(block) == _port_name(port)]
        if not matches and kind not in CONTROLS:
            warn(f"the variant subsystem has no port '{_port_name(port)}', so that is matched by its number")
            matches = [block for block in candidates if block.values.get("Port", "1") == number]
        if not matches and kind in CONTROLS:
            matches = [block for block in blocks if type_of(block) == kind]
        if not matches:
            warn(f"the port '{_port_name(port)}' is connected to nothing")
        for match in matches:
            if kind in OUTPUTS:
                yield (choice, f"Out{number}"), (match, "In1")
            else:
                yield (match, "Out1"), (choice, CONTROLS.get(kind, f"In{number}"))


def _port_name(port: Section) -> str:
    return " ".join((port.values.get("PortName") or port.values.get("Name", "")).split())
