"""The attributes that a safety file declares, or gives a first value, a range or rates."""

from __future__ import annotations

from dataclasses import replace

from quantum.errors import ModelError
from quantum.models.uml.context import Context
from quantum.models.uml.model import Annotation, Attribute
from quantum.models.uml.safety_file.contents import AttributeEntry
from quantum.models.uml.structure.attributes import is_boolean
from quantum.models.uml.structure.components import Component, Components
from quantum.models.uml.structure.data import Slot
from quantum.models.uml.structure.names import attribute_named, instances_named
from quantum.models.uml.surroundings.bindings import nearest_names


def declare_attributes(context: Context, components: Components) -> dict[Slot, AttributeEntry]:
    declared: dict[Slot, AttributeEntry] = {}
    for entry in context.safety_file.attributes if context.safety_file else ():
        with context.diagnostics.at(entry.location):
            owners, name = _owners(components, entry.name)
            for component in owners:
                before = attribute_named(component.units[0], name)
                if before and Slot(component, before) in declared:
                    raise ModelError(f"line {before.location.line} declares {component.name}.{name} too; keep one")
                attribute = _declared(context, entry, before or Attribute(id="", name=name))
                component.further_attributes.insert(0, attribute)
                declared[Slot(component, attribute)] = entry
    return declared


def _owners(components: Components, key: str) -> tuple[list[Component], str]:
    """The instances, and the attribute's name in them, which may be `port.attribute`."""
    steps = [step.strip("'`") for step in key.split(".")]
    if len(steps) == 1:
        having = [each for each in components.all if attribute_named(each.units[0], key)]
        if owners := having or (components.all if len(components.all) == 1 else []):
            return owners, key
        raise ModelError(f"write the component before the attribute, such as {components.all[0].name}.{key}")
    if owners := instances_named(components, steps[:-1]):
        return owners, steps[-1]
    owners, name = instances_named(components, steps[:-2]), ".".join(steps[-2:])
    if owners and attribute_named(owners[0].units[0], steps[-2]):
        return owners, name
    owner = ".".join(steps[:-1])
    raise ModelError(f"the design has no component '{owner}'{nearest_names(owner, components.names)}")


def _declared(context: Context, entry: AttributeEntry, attribute: Attribute) -> Attribute:
    if attribute.annotation("QUMFailureMode", "QUMParameter"):
        raise ModelError(
            f"'{attribute.name}' is a failure mode or a parameter; change it under [stereotypes] or [parameters]"
        )
    if entry.is_input:
        kind = attribute.type_name or "Boolean"
        entry, attribute = replace(entry, initial=""), replace(attribute, default="", type_name=kind)
    if entry.initial and attribute.default not in ("", entry.initial):
        context.assume(f"The safety file starts {entry.name} at {entry.initial}, in place of {attribute.default}.")
    attribute = replace(
        attribute,
        default=entry.initial or attribute.default,
        location=entry.location,
        is_static=False,
        open_features=(),
    )
    values = [text for text in (entry.initial, *(rate.key for rate in entry.rates)) if text]
    if values and all(text.casefold() in ("true", "false") for text in values):
        return (
            attribute
            if is_boolean(attribute) and attribute.type_name
            else replace(attribute, type_name="Boolean", type="", annotations=())
        )
    limits = entry.range
    if entry.rates and not (limits or attribute.annotations or attribute.type in context.model.enumerations):
        numbers = [context.parameters.whole("value", text, entry.location) for text in values]
        limits = str(min(numbers)), str(max(numbers))
    if limits is None:
        return attribute
    tags = Annotation("QUMAttributeRange", {"lower": (limits[0],), "upper": (limits[1],)}, entry.location)
    return replace(attribute, type_name="Integer", type="", annotations=(tags,))
