"""Connectors between instances: where a message that leaves a port arrives, and which attributes share a value."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from quantum.models.uml.context import Context
from quantum.models.uml.members import not_redefined, present_name
from quantum.models.uml.model import Attribute, Class, Connector
from quantum.models.uml.structure.components import Component, Components, attributes_of, lineage_of

Holder = Component | Class
"""A class stands for a block that is no component, but whose connectors join components."""


@dataclass(frozen=True)
class End:
    """A port or another attribute of an instance. With an empty path it is the instance itself."""

    holder: Holder
    path: tuple[str, ...]

    @property
    def name(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True)
class _Wire:
    to: End
    drawn_in: Holder | None
    """The owner of the connector. A UML-RT service has none."""


def port_name(attribute: Attribute) -> str:
    return attribute.name or attribute.id


class Wiring:
    def __init__(self, context: Context, components: Components) -> None:
        self._classes, self._components = context.model.classes, components
        self._wires: defaultdict[End, list[_Wire]] = defaultdict(list)
        instantiated = {ancestor.id for component in components.all for ancestor in component.lineage}
        for component in components.all:
            for connector in not_redefined(each for base in component.lineage for each in base.connectors):
                self._connect(component, connector)
        for block in self._classes.values():
            if block.connectors and block.id not in instantiated:
                lineage = lineage_of(context.model, block)
                for connector in not_redefined(each for base in lineage for each in base.connectors):
                    self._connect(block, connector)
        self._connect_services()
        self._wired = {end.holder for end in self._wires}

    def _join(self, first: End, second: End, drawn_in: Holder | None) -> None:
        self._wires[first].append(_Wire(second, drawn_in))
        self._wires[second].append(_Wire(first, drawn_in))

    def _connect(self, holder: Holder, connector: Connector) -> None:
        """Parts of equal multiplicity are joined in pairs. Otherwise each is joined to all."""
        for these, those in combinations([self._ends(holder, way) for way in connector.ends], 2):
            pairs = zip(these, those, strict=True) if len(these) == len(those) else product(these, those)
            for first, second in pairs:
                self._join(first, second, holder)

    def _ends(self, holder: Holder, way: Sequence[Attribute]) -> list[End]:
        if way and (parts := self._parts(holder, way[0])):
            return [end for part in parts for end in self._ends(part, way[1:])]
        path = [port_name(step) for step in way]
        if path and isinstance(holder, Component):
            path[0] = present_name(path[0], attributes_of(holder.lineage))
        return [End(holder, tuple(path))]

    def _parts(self, holder: Holder, attribute: Attribute) -> Sequence[Holder]:
        if attribute.port or attribute.type not in self._classes:
            return []
        everything = self._components.all
        parts = [
            part for part in everything if part.owner is holder and part.part and _is_same_part(part.part, attribute)
        ]
        instances = [other for other in everything if other.lineage[0].id == attribute.type]
        if isinstance(holder, Component) and not attribute.is_composite:
            instances = self._components.nearest(instances, holder)
        else:
            instances = [other for other in instances if other.owner is None]
        block = self._classes[attribute.type]
        is_relay = block.connectors or any(inner.port for inner in block.attributes)
        return parts or instances or ([block] if is_relay else [])

    def _connect_services(self) -> None:
        ports = [
            (End(component, (port_name(attribute),)), attribute.port, attribute.type)
            for component in self._components.all
            for attribute in attributes_of(component.lineage)
            if attribute.port and attribute.port.service
        ]
        for provider, published, protocol in ports:
            for user, port, wanted in ports if published.is_published else ():
                if not port.is_published and (port.service, wanted) == (published.service, protocol):
                    self._join(provider, user, None)

    def is_wired(self, component: Component) -> bool:
        return component in self._wired

    def ends_of(self, component: Component) -> list[End]:
        """The ends of the component that a connector touches."""
        return [end for end in self._wires if end.holder is component]

    def arrivals(self, start: End) -> list[tuple[End, bool]]:
        """Where a message gets to, and whether it stops there. A port hands it on to its other side alone."""
        found: dict[End, bool] = {}
        seen, pending = set[_Wire](), list(self._wires.get(start, ()))
        while pending:
            wire = pending.pop(0)
            if wire in seen:
                continue
            seen.add(wire)
            end, is_inward = wire.to, wire.drawn_in is not wire.to.holder
            onward = [way for way in self._wires[end] if end.path and (way.drawn_in is end.holder) == is_inward]
            found[end] = found.get(end, False) or not onward
            pending += onward
        return list(found.items())

    def net(self, start: End) -> list[End]:
        """All that is joined to an end, itself included. Joined ports share the attributes of the same name."""
        found, pending = {start: None}, [start]
        while pending:
            fresh = [end for end in self._neighbours(pending.pop()) if end not in found]
            found |= dict.fromkeys(fresh)
            pending += fresh
        return list(found)

    def _neighbours(self, end: End) -> Iterator[End]:
        for cut in range(1, len(end.path) + 1):
            for wire in self._wires.get(End(end.holder, end.path[:cut]), ()):
                path = wire.to.path + end.path[cut:]
                if 0 < len(path) <= 2:
                    yield End(wire.to.holder, path)


def _is_same_part(part: Attribute, named: Attribute) -> bool:
    """A subclass may redefine a part under its name or another."""
    return part.id == named.id or named.id in part.redefines or (bool(part.name) and part.name == named.name)
