"""Applies the stereotypes that a safety file lists to the elements that it names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from quantum.errors import Diagnostics, ModelError, quoted
from quantum.models.uml import profile
from quantum.models.uml.model import (
    Annotation,
    Association,
    Attribute,
    Class,
    Element,
    Model,
    Region,
    StateMachine,
    Vertex,
)
from quantum.models.uml.safety_file.contents import StereotypeEntry
from quantum.models.uml.structure.components import spelling
from quantum.models.uml.surroundings.bindings import nearest_names

_Element = TypeVar("_Element", bound=Element)
_RIVAL_TAGS = {"rate": "probability", "probability": "rate"}


@dataclass(frozen=True)
class _Named:
    element: Element
    metaclass: str
    outer: tuple[str, ...]
    """The names of the packages, class, machine and states round the element."""
    names: tuple[str, ...]
    """The element's name and, for a transition or an association, `Source->Target`."""

    def is_meant_by(self, text: str) -> bool:
        """Whether the text names this element. Its name may follow any of the names round it, in their order."""
        wanted = spelling(text)
        for name in filter(None, map(spelling, self.names)):
            if wanted == name or wanted.endswith(f".{name}"):
                outer = iter(step for around in self.outer for step in spelling(around).split("."))
                if all(step in outer for step in wanted.removesuffix(name).split(".")[:-1]):
                    return True
        return False

    def __str__(self) -> str:
        return ".".join(filter(None, [*self.outer[-2:], next(filter(None, self.names), self.element.id)]))


def _elements(model: Model) -> Iterator[_Named]:
    for block in model.classes.values():
        path = tuple((block.qualified_name or block.name).split("::"))
        yield _Named(block, "Class", path[:-1], (block.name,))
        yield from (_Named(attribute, "Property", path, (attribute.name,)) for attribute in block.attributes)
    for machine in model.machines.values():
        *packages, _ = machine.qualified_name.split("::")
        owner = model.classes.get(machine.owner)
        path = (*packages, *([owner.name] if owner and owner.name not in packages else []), machine.name)
        if machine.id not in model.classes:
            yield _Named(machine, "Class" if owner is None else "StateMachine", path[:-1], (machine.name,))
        states = {named.element.id: named for named in _vertices(machine, path)}
        yield from (named for named in states.values() if named.metaclass == "State")
        for transition in machine.transitions:
            source, target = (states.get(end) for end in (transition.source, transition.target))
            ends = f"{source.names[0]}->{target.names[0]}" if source and target else ""
            yield _Named(
                transition, "Transition", (*source.outer, source.names[0]) if source else path, (transition.name, ends)
            )
    for link in model.associations:
        ends = f"{link.ends[0].type_name}->{link.ends[1].type_name}"
        yield _Named(link, "Association", (link.ends[0].type_name,), (link.name, ends, link.ends[1].name))
    for constraint in model.constraints:
        owner = model.classes.get(constraint.owner)
        yield _Named(constraint, "Constraint", (owner.name if owner else model.name,), (constraint.name,))


def _vertices(holder: StateMachine | Vertex, outer: tuple[str, ...]) -> Iterator[_Named]:
    for vertex in (*holder.points, *(vertex for region in holder.regions for vertex in region.vertices)):
        yield _Named(vertex, "State" if vertex.is_state else "Pseudostate", outer, (vertex.name or str(vertex.kind),))
        yield from _vertices(vertex, (*outer, vertex.name))


def with_stereotypes(model: Model, entries: Sequence[StereotypeEntry], diagnostics: Diagnostics) -> Model:
    if not entries:
        return model
    applier = _Applier(model, diagnostics)
    for entry in entries:
        with diagnostics.at(entry.location):
            applier.add(entry)
    return applier.annotated_model()


class _Applier:
    def __init__(self, model: Model, diagnostics: Diagnostics) -> None:
        self._model, self._diagnostics = model, diagnostics
        self._elements = list(_elements(model))
        self._added: defaultdict[str, list[Annotation]] = defaultdict(list)
        self._new_links: list[Association] = []

    def add(self, entry: StereotypeEntry) -> None:
        metaclasses = profile.STEREOTYPES[entry.stereotype].metaclasses
        if entry.stereotype == "QUMAnalysis":
            raise ModelError("write the tags of QUMAnalysis at the top of the safety file")
        candidates = [named for named in self._elements if named.metaclass in metaclasses]
        found = [named for named in candidates if named.element.id == entry.element]
        found = found or [named for named in candidates if named.is_meant_by(entry.element)]
        if len(found) > 1:
            options = " or ".join(f"{named} (id {named.element.id})" for named in found[:4])
            raise ModelError(f"{quoted(entry.element)} could be {options}; write more of its name, or its id")
        element = found[0].element if found else None
        if not found and "Association" in metaclasses:
            element = self._new_link(entry.element)
        if element is None:
            near = nearest_names(entry.element, (name for named in candidates for name in (str(named), *named.names)))
            raise ModelError(f"the design has no {metaclasses[0].lower()} {quoted(entry.element)}{near}")
        self._added[element.id].append(Annotation(entry.stereotype, entry.tags, entry.location, is_drawn=False))

    def _new_link(self, text: str) -> Association | None:
        """`Source->Target`, with an optional multiplicity as in `Pump->Pump[2]`, needs no association in the design."""
        names, _, count = text.removesuffix("]").partition("[")
        ends = []
        for name in names.split("->"):
            classes = [
                named.element for named in self._elements if named.metaclass == "Class" and named.is_meant_by(name)
            ]
            if len(classes) == 1:
                ends.append(Attribute(id="", type=classes[0].id, type_name=classes[0].name))
        if len(ends) != 2 or names.count("->") != 1:
            return None
        ends[1] = replace(ends[1], lower=count or "1", upper=count or "1")
        link = Association(id=f"safety file link {len(self._new_links)}", ends=tuple(ends))
        self._new_links.append(link)
        return link

    def _annotated(self, element: _Element) -> _Element:
        annotations = list(element.annotations)
        for added in self._added.get(element.id, ()):
            family = next(
                (names for names in (profile.TRANSITIONS, profile.COMPONENTS) if added.stereotype in names),
                (added.stereotype,),
            )
            drawn = next((applied for applied in element.annotations if applied.stereotype in family), None)
            is_further = (
                added.stereotype == "QUMStateConfiguration"
                and drawn
                and added.tags.get("name") not in (None, drawn.tags.get("name"))
            )
            if drawn in annotations and drawn and not is_further:
                annotations[annotations.index(drawn)] = self._merged(drawn, added)
            else:
                annotations.append(added)
        if isinstance(element, Association) and element in self._new_links:
            element = replace(element, location=annotations[0].location)
        return replace(element, annotations=tuple(annotations)) if element.id in self._added else element

    def _merged(self, drawn: Annotation, added: Annotation) -> Annotation:
        known = profile.TAG_NAMES[added.stereotype]
        tags = {
            tag: values for tag, values in drawn.tags.items() if tag in known and _RIVAL_TAGS.get(tag) not in added.tags
        }
        tags |= added.tags
        if "rates" in added.tags:
            rates = {
                item.partition("=")[0].strip(): item for each in (drawn, added) for item in profile.items(each, "rates")
            }
            tags["rates"] = tuple(rates.values())
        merged = replace(added, tags=tags, nested=drawn.nested, is_drawn=True)
        lost = [tag for tag in drawn.tags if not set(profile.items(drawn, tag)) <= set(profile.items(merged, tag))]
        if lost or drawn.stereotype != added.stereotype:
            what = " and ".join(profile.TAG_NAMES[drawn.stereotype][tag] for tag in lost) or "stereotype"
            self._diagnostics.warn(f"this wins over the {what} of the design's {drawn.stereotype}", added.location)
        return merged

    def _regions(self, regions: Sequence[Region]) -> tuple[Region, ...]:
        def vertex(drawn: Vertex) -> Vertex:
            return replace(self._annotated(drawn), regions=self._regions(drawn.regions))

        return tuple(replace(region, vertices=tuple(map(vertex, region.vertices))) for region in regions)

    def annotated_model(self) -> Model:
        model = self._model
        classes = {
            key: replace(self._annotated(block), attributes=tuple(map(self._annotated, block.attributes)))
            for key, block in model.classes.items()
        }
        machines = {
            key: replace(
                machine,
                regions=self._regions(machine.regions),
                transitions=tuple(map(self._annotated, machine.transitions)),
            )
            for key, machine in model.machines.items()
        }
        for key in (self._added.keys() & machines.keys()) - classes.keys():
            machine = machines[key] = replace(machines[key], owner=key)
            block = Class(id=key, name=machine.name, location=machine.location, classifier_behavior=key)
            classes[key] = self._annotated(block)
        return replace(
            model,
            classes=classes,
            machines=machines,
            associations=tuple(
                link
                for link in map(self._annotated, (*model.associations, *self._new_links))
                if link.annotations or link.ends[0].id
            ),
            constraints=tuple(rule for rule in map(self._annotated, model.constraints) if rule.annotations),
        )
