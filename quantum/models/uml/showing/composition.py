"""The ports, parts and connectors of classes as they are drawn. It refuses nothing, so that any model can be shown."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from quantum.models.uml.model import Attribute, Class, Connector, Model

MAX_DEPTH = 32
MAX_TREE_PARTS = 5000
"""In all part trees together. A few classes that each hold two of the next make millions."""

_MAX_ANCESTORS = 100
_MAX_SEARCHED_PARTS = 500
_OPPOSITE = {"in": "out", "out": "in"}

Way = tuple[Attribute, ...]
"""From a class through its parts to a port or another attribute."""


@dataclass(frozen=True)
class PartNode:
    part: Attribute
    parts: Sequence[PartNode] = ()
    omitted: str = ""
    """Why the parts of this part are not listed: `recursive` or `limit`."""


def role_name(attribute: Attribute) -> str:
    return attribute.name or attribute.type_name or "(unnamed)"


def dotted(way: Way) -> str:
    return ".".join(map(role_name, way))


def readable_type(attribute: Attribute) -> str:
    """The attribute's type as shown. A type from a missing library has only an id, which tells a reader nothing."""
    return "" if re.fullmatch(r"_[\w-]{22}", attribute.type_name) else attribute.type_name


def port_text(port: Attribute) -> str:
    """A port as UML writes it, with ~ before a conjugated type."""
    tilde, kind = "~" if port.port and port.port.is_conjugated else "", readable_type(port)
    text = f"{port.name} : {tilde}{kind}" if kind else tilde + port.name
    return text if port.multiplicity == "1" else f"{text} [{port.multiplicity}]"


class Composition:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._lineage = cache(self._find_lineage)
        # An annotated association is a spare, a propagation or a repair, whatever its diamond says.
        self._links = {link.id for link in model.associations if link.annotations}
        self._owned_ends: defaultdict[str, list[Attribute]] = defaultdict(list)
        for link in model.associations:
            for whole, part in (link.ends, link.ends[::-1]):
                self._owned_ends[whole.type].append(part)
        self._has_services = any(
            attribute.port and attribute.port.is_published
            for holder in model.classes.values()
            for attribute in holder.attributes
        )

    def _find_lineage(self, class_id: str) -> list[Class]:
        classes = self._model.classes
        lineage = [classes[class_id]] if class_id in classes else []
        for ancestor in lineage:  # it grows meanwhile
            for general in ancestor.generals:
                if general in classes and len(lineage) < _MAX_ANCESTORS and classes[general] not in lineage:
                    lineage.append(classes[general])
        return lineage

    def _inherited(self, class_id: str, declared: Callable[[Class], Sequence[Attribute]]) -> list[Attribute]:
        """An attribute hides an inherited one of the same name."""
        found: list[Attribute] = []
        for ancestor in self._lineage(class_id):
            hiding = {attribute.name for attribute in found if attribute.name}
            found += [attribute for attribute in declared(ancestor) if attribute.name not in hiding]
        return found

    def is_part(self, attribute: Attribute) -> bool:
        return (
            attribute.is_composite
            and attribute.type in self._model.classes
            and attribute.association not in self._links
        )

    def declared_parts(self, holder: Class) -> list[Attribute]:
        """The parts that the class declares. An association may own the part's end itself."""
        ends = {end.id: end for end in (*holder.attributes, *self._owned_ends.get(holder.id, ()))}
        return list(filter(self.is_part, ends.values()))

    def parts(self, class_id: str) -> list[Attribute]:
        return self._inherited(class_id, self.declared_parts)

    def ports(self, class_id: str) -> list[Attribute]:
        return self._inherited(class_id, lambda holder: [field for field in holder.attributes if field.port])

    def connectors(self, class_id: str) -> list[Connector]:
        return [connector for ancestor in self._lineage(class_id) for connector in ancestor.connectors]

    def direction(self, port: Attribute) -> str:
        """The direction of a flow port, or the direction that the flow properties of the port's type add up to."""
        if port.direction or port.port is None:
            return port.direction
        flows = {field.direction for holder in self._lineage(port.type) for field in holder.attributes} - {""}
        flow = "inout" if len(flows) > 1 else "".join(flows)
        return _OPPOSITE.get(flow, flow) if port.port.is_conjugated else flow

    def part_trees(self) -> list[tuple[Class, list[PartNode]]]:
        """A tree for each class of the file that has parts and is no part itself, and for each cycle outside these."""
        wholes = [
            whole for whole in self._model.classes.values() if self._model.defines(whole) and self.parts(whole.id)
        ]
        part_types = {part.type for whole in wholes for part in self.parts(whole.id)}
        remaining, reached = MAX_TREE_PARTS, set[str]()

        def node(part: Attribute, above: tuple[str, ...]) -> PartNode:
            if part.type in above:
                return PartNode(part, omitted="recursive")
            if remaining <= 0 or len(above) >= MAX_DEPTH:
                return PartNode(part, omitted="limit" if self.parts(part.type) else "")
            return PartNode(part, below((*above, part.type)))

        def below(path: tuple[str, ...]) -> list[PartNode]:
            nonlocal remaining
            parts = self.parts(path[-1])
            remaining -= len(parts)
            return [node(part, path) for part in parts]

        trees = []
        for whole in sorted(wholes, key=lambda whole: whole.id in part_types):
            if whole.id not in reached:
                trees.append((whole, below((whole.id,))))
                self._reach(whole.id, reached)
        return trees

    def _reach(self, class_id: str, reached: set[str]) -> None:
        waiting = [class_id]
        while waiting:
            if (current := waiting.pop()) not in reached:
                reached.add(current)
                waiting += [part.type for part in self.parts(current)]

    def service_links(self, class_id: str) -> Iterator[tuple[Way, Way]]:
        """The links from a published port to a port that uses its service, unless both lie within the same part."""
        if not self._has_services:
            return
        ways: list[Way] = [(part,) for part in self.parts(class_id)]
        for way in ways:  # it grows meanwhile
            above = {class_id, *(part.type for part in way[:-1])}
            if len(ways) < _MAX_SEARCHED_PARTS and way[-1].type not in above:
                ways += [(*way, part) for part in self.parts(way[-1].type)]
        providers, users = list[tuple[str, Way]](), defaultdict[str, list[Way]](list)
        for way in [(), *ways]:
            for field in self.ports(way[-1].type if way else class_id):
                if field.port and field.port.service and field.port.is_published:
                    providers.append((field.port.service, (*way, field)))
                elif field.port and field.port.service:
                    users[field.port.service].append((*way, field))
        for service, provider in providers:
            for user in users[service]:
                is_across_parts = user[0] is not provider[0] and max(len(user), len(provider)) > 1
                if is_across_parts and user[-1].type == provider[-1].type:
                    yield provider, user
