"""The types of attributes, and their variables. An attribute that nothing mentions gets none."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import StrEnum

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.tree import Constant, Expression
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.model import Attribute, Enumeration
from quantum.models.uml.structure.components import Unit

_BOOLEAN = re.compile(r"(^|[^a-z])e?bool(ean)?(object)?$")
_REALS = {"real", "float", "double", "efloat", "edouble"}


class Basic(StrEnum):
    BOOLEAN = "a Boolean"
    INTEGER = "an integer"
    REAL = "a real number"


Type = Basic | Enumeration


@dataclass(frozen=True)
class Typed:
    value: Expression
    type: Type


def type_name(of: Type) -> str:
    return f"a literal of {of.name}" if isinstance(of, Enumeration) else str(of)


def constant(value: float) -> Typed:
    if isinstance(value, bool):
        return Typed(Constant(value), Basic.BOOLEAN)
    return Typed(Constant(value), Basic.REAL if value % 1 else Basic.INTEGER)


def is_boolean(attribute: Attribute) -> bool:
    declared, default = attribute.type_name.casefold(), attribute.default.strip().casefold()
    looks_like_one = default in ("true", "false") or not (declared or default)
    return bool(_BOOLEAN.search(declared)) or (looks_like_one and not attribute.annotation("QUMAttributeRange"))


def value_number(context: Context, attribute: Attribute, text: str, location: Location) -> float:
    """A value that the safety file gives an attribute. A literal is its place in its enumeration."""
    if enumeration := context.model.enumerations.get(attribute.type):
        literal = text.replace("::", ".").rpartition(".")[2].strip()
        if literal not in enumeration.literals:
            near = suggestion(literal, enumeration.literals)
            raise ModelError(f"'{literal}' is no literal of {enumeration.name}{near}", location)
        return enumeration.literals.index(literal)
    value = context.parameters.quantity(text, location).value
    if is_boolean(attribute) and attribute.type_name and value not in (0, 1):
        raise ModelError(f"'{attribute.name}' is a Boolean, and '{text}' is neither true nor false", location)
    return value


def attribute_value(context: Context, unit: Unit, attribute: Attribute) -> Typed:
    """A variable; or a constant for a parameter, and for a number that has a default but no range."""
    name, location, default = f"{unit.name}.{attribute.name}", attribute.location, attribute.default.strip()
    declared = attribute.type_name.casefold()
    limits = attribute.annotation("QUMAttributeRange")
    if attribute.annotation("QUMParameter"):
        return constant(context.parameters.value(attribute).value)
    if attribute.open_features:
        raise ModelError(attribute.open_features[0], location)
    if attribute.upper != "1":
        raise ModelError("attributes with several values are not supported; give it the multiplicity 1", location)

    if enumeration := context.model.enumerations.get(attribute.type):
        if attribute not in unit.variables:
            literals = enumeration.literals
            first = default.replace("::", ".").rpartition(".")[2] if default and default not in literals else default
            if not literals or (first and first not in literals):
                raise ModelError(
                    f"'{first}' is no literal of {enumeration.name}{suggestion(first, literals)}", location
                )
            initial = literals.index(first) if first else 0
            unit.variables[attribute] = context.variable(name, len(literals) - 1, initial=initial, names=literals)
        return Typed(unit.variables[attribute], enumeration)

    if is_boolean(attribute):
        if attribute not in unit.variables:
            value = context.parameters.quantity(default or "false", location, unit.lineage).value
            if value not in (0, 1):
                raise ModelError(f"the default '{default}' of a Boolean is neither true nor false", location)
            unit.variables[attribute] = context.flag(name, initial=bool(value))
        return Typed(unit.variables[attribute], Basic.BOOLEAN)

    if limits and declared not in _REALS:
        if attribute not in unit.variables:
            bounds = profile.text(limits, "lower") or "0", profile.text(limits, "upper")
            if not bounds[1]:
                raise ModelError("QUMAttributeRange needs its tag upper", limits.location)
            lower, upper = (context.parameters.whole("bound", text, limits.location, unit.lineage) for text in bounds)
            initial = context.parameters.whole("default", default, location, unit.lineage) if default else lower
            if not lower <= initial <= upper:
                raise ModelError(f"the range {lower}..{upper} does not hold the initial value {initial}", location)
            unit.variables[attribute] = context.variable(name, upper, lower=lower, initial=initial)
        return Typed(unit.variables[attribute], Basic.INTEGER)

    if default and declared != "string":
        return constant(context.parameters.quantity(default, location, unit.lineage).value)
    raise ModelError(unfit_for_a_variable(attribute), location)


def unfit_for_a_variable(attribute: Attribute) -> str:
    if attribute.annotation("QUMParameter"):
        return f"'{attribute.name}' is a parameter, which cannot change"
    return (
        f"'{attribute.name}' has the type {attribute.type_name or '(none)'} and no finite range; make it a Boolean, "
        "an enumeration, or an integer with a QUMAttributeRange"
    )
