"""The component instances of a model, their units, and which of them an association or a name means."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from quantum.errors import Location, ModelError
from quantum.expressions.tree import TRUE, Expression, Variable, any_of, equals, negation
from quantum.models.uml import profile
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.members import not_redefined
from quantum.models.uml.model import Association, Attribute, Class, Model
from quantum.models.uml.statecharts.chart import Chart, Edge, Node, Position, active
from quantum.network.model import Assign, Body, when

MAX_DEPTH = 100
MAX_UNITS = 2000
LINKS = ("QUMSpare", "QUMFailurePropagation", "QUMPropagationRule", "QUMRepairAssociation")
_LINK_KINDS = (("QUMSpare",), ("QUMFailurePropagation", "QUMPropagationRule"), ("QUMRepairAssociation",))


@dataclass(eq=False)
class Gate:
    """An injected failure that keeps one event from a unit, or keeps the unit from sending it."""

    is_outgoing: bool
    event: str
    is_shut: Expression
    instead: Body
    """What happens in place of the event. It shows in a diagram where the event was lost."""
    before: Body
    after: Body
    is_used: bool = False


@dataclass(frozen=True)
class DrawnRepair:
    edge: Edge
    state: Node
    condition: Expression = field(compare=False)
    effect: Body = field(compare=False)


@dataclass(eq=False, repr=False)
class Unit:
    """One physical item: a component as first installed, or one of its spares."""

    name: str
    component: Component
    chart: Chart = field(init=False)
    variables: dict[Attribute, Variable] = field(default_factory=dict)
    failed_states: list[Node] = field(default_factory=list)
    modes: list[Variable] = field(default_factory=list)
    in_service: Expression = TRUE
    dormancy: float = 0.0
    repair_steps: dict[int, DrawnRepair | Variable | None] = field(default_factory=dict)
    """The timed commands that need a crew, by their places, with what each mends."""
    modes_with_repair_rate: set[Variable] = field(default_factory=set)
    assignments_in_service: dict[Assign, str] = field(default_factory=dict)
    """Other components' assignments that reach the unit only while it is in service, with the attribute's name."""
    observed_states: set[Node] = field(default_factory=set)
    """The states that a guard, an action or a propagation asks for."""
    stops: list[Variable] = field(default_factory=list)
    """The injected failures that stop the unit."""
    terminal_states: list[Node] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    gated_events: dict[bool, dict[str, None]] = field(default_factory=lambda: {True: {}, False: {}})
    """The events that the unit sends, and those that it hears."""

    @property
    def is_running(self) -> Expression:
        return negation(any_of(*self.stops, active(self.terminal_states)))

    def gated(self, names: Sequence[str], body: Body, is_outgoing: bool = False) -> Body:
        """The sending or hearing of an event, which goes by any of the names, unless a failure is in the way."""
        self.gated_events[is_outgoing][names[-1]] = None
        for gate in self.gates:
            if gate.is_outgoing == is_outgoing and gate.event in map(spelling, names):
                gate.is_used = True
                body = gate.before + when(negation(gate.is_shut), body, gate.instead if body else ()) + gate.after
        return body

    @property
    def lineage(self) -> Sequence[Class]:
        return self.component.lineage

    @property
    def can_fail(self) -> bool:
        has_pattern = any(not state.is_within(self.chart.normal) for state in self.chart.states)
        return bool(self.modes) or has_pattern or any(edge.is_failure for edge in self.chart.edges)

    def failed(self, position: Position | None = None) -> Expression:
        return any_of(active(self.failed_states, position), *self.modes)


@dataclass(eq=False, repr=False)
class Component:
    name: str
    lineage: Sequence[Class]
    """The component's class, then the generalizations of that class, the nearest first."""
    owner: Component | None = None
    role: str = ""
    units: list[Unit] = field(default_factory=list)
    stand_ins: list[Unit] = field(default_factory=list)
    """Spares of other classes."""
    serving: Variable | None = None
    """The number of the candidate in service."""
    part: Attribute | None = None
    """The owner's attribute of which the component is an instance."""
    further_attributes: list[Attribute] = field(default_factory=list)
    """The attributes that a safety file declares, and those of the types of the component's ports.

    They hide the class's attributes of the same name.
    """

    @property
    def is_annotated(self) -> bool:
        """Whether the design itself marks its class as a component, and so was drawn for this analysis."""
        mark = self.lineage[0].annotation(*profile.COMPONENTS)
        return mark is not None and mark.is_drawn

    @property
    def candidates(self) -> list[Unit]:
        return self.units + self.stand_ins

    def is_served_by(self, unit: Unit) -> Expression:
        return TRUE if self.serving is None else equals(self.serving, self.candidates.index(unit))

    def enclosing(self) -> list[Component]:
        return [self, *(self.owner.enclosing() if self.owner else ())]

    def is_a(self, class_id: str) -> bool:
        return any(ancestor.id == class_id for ancestor in self.lineage)


@lru_cache(maxsize=1 << 16)
def folded(name: str) -> str:
    """Expressions cannot hold spaces, so `Main Sensor` is also `MainSensor` and `Main_Sensor`."""
    return re.sub(r"[\s_]+", "", name)


def spelling(name: str) -> str:
    """A key that is equal for all the ways in which a safety file can write one name."""
    return re.sub(r"[\s_'\"`]+|\(\)$", "", name.strip()).replace("::", ".")


def lineage_of(model: Model, start: Class) -> list[Class]:
    """The class and its generalizations. Each class comes before all that it specialises."""
    order: list[Class] = []

    def visit(ancestor: Class, path: tuple[Class, ...]) -> None:
        if len(path) > MAX_DEPTH:
            raise ModelError(f"the generalizations are more than {MAX_DEPTH} deep", start.location)
        if ancestor in path:
            raise ModelError("the class is its own generalization", ancestor.location)
        if ancestor not in order:
            for general in reversed(ancestor.generals):
                if general in model.classes:
                    visit(model.classes[general], (*path, ancestor))
            order.append(ancestor)

    visit(start, ())
    return order[::-1]


def attributes_of(lineage: Sequence[Class]) -> list[Attribute]:
    """A class's attribute hides an inherited one of the same name, and those that it redefines."""
    found: dict[str, Attribute] = {}
    for attribute in not_redefined(attribute for base in lineage for attribute in base.attributes):
        found.setdefault(attribute.name or attribute.id, attribute)
    return list(found.values())


def attributes_and_ends(lineage: Sequence[Class], ends: Iterable[Attribute]) -> list[Attribute]:
    """The attributes of the lineage, and the association ends that no class of the lineage owns."""
    owned = [attribute for base in lineage for attribute in base.attributes]
    owned_ids = {attribute.id for attribute in owned}
    further = {end.id: end for end in ends if end.id not in owned_ids}
    redefined = {key for attribute in (*owned, *further.values()) for key in attribute.redefines}
    return [end for end in (*attributes_of(lineage), *further.values()) if end.id not in redefined]


def _port_attributes(model: Model, lineage: Sequence[Class]) -> Iterator[Attribute]:
    """Each attribute of a port's type is one of the instance too, with the name `port.attribute`."""
    for port in attributes_of(lineage):
        if port.port and port.type in model.classes:
            for inner in attributes_of(lineage_of(model, model.classes[port.type])):
                reverse = {"in": "out", "out": "in"} if port.port.is_conjugated else {}
                direction = reverse.get(inner.direction, inner.direction) or port.direction
                yield replace(inner, name=f"{port.name}.{inner.name}", port=port.port, direction=direction)


def multiplicity(context: Context, end: Attribute, lineage: Sequence[Class], location: Location) -> int:
    if context.freedom and not (end.upper.isdecimal() or context.parameters.find(end.upper, lineage)):
        count = min(max(int(end.lower) if end.lower.isdecimal() else 1, 1), MAX_UNITS)
        context.note(
            "A multiplicity with no upper bound counts as its lower bound, or as one", end.name or end.type_name
        )
        return count
    if end.upper in ("*", "-1"):
        raise ModelError(f"the multiplicity of '{end.name or end.type_name}' is '*'; give a number", location)
    count = context.parameters.whole("multiplicity", end.upper, location, lineage)
    if not 0 <= count <= MAX_UNITS:
        raise ModelError(f"the multiplicity {count} is not between 0 and {MAX_UNITS}", location)
    if end.lower != end.upper and count > 1:
        context.assume(f"The multiplicity {end.multiplicity} of {end.name or end.type_name} counts as {count}.")
    return count


class Components:
    def __init__(self, context: Context) -> None:
        self._context = context
        model = context.model
        self.all: list[Component] = []
        self._links = {link.id for link in model.associations if link.annotation(*LINKS)}
        holders = [*(each.attributes for each in model.classes.values()), *(link.ends for link in model.associations)]
        self._redefined = {key for attributes in holders for attribute in attributes for key in attribute.redefines}
        self._lineages = {
            uml_class.id: lineage_of(model, uml_class)
            for uml_class in model.classes.values()
            if uml_class.annotation(*profile.COMPONENTS)
        }
        if not self._lineages:
            message = "no class has the stereotype QUMComponent; apply the QuantUM profile and mark the system's parts"
            raise ModelError(message, Location(str(model.path)))
        self._recursive: set[str] = set()
        self._name_counts: Counter[str] = Counter()
        if context.freedom:
            self._leave_out_recursive_parts()
        parts = {part.type: part for lineage in self._lineages.values() for part in self._parts(lineage)}
        for class_id, lineage in self._lineages.items():
            if class_id not in parts and not lineage[0].is_abstract:
                self._instantiate(lineage[0].name, class_id, None, "", None)
        for class_id, part in parts.items():
            if self._contains(class_id, class_id, set()):
                raise ModelError("a component is a part of itself", part.location)
        if not self.all:
            raise ModelError(
                "every QUMComponent is abstract, so there is nothing to analyse", Location(str(model.path))
            )
        self._check_names()
        self._warn_of_unmarked_owners()

    @property
    def has_spares(self) -> bool:
        return any(component.serving for component in self.all)

    @property
    def names(self) -> list[str]:
        """The names by which the model's instances can be written."""
        return [name for each in self.all for name in (each.name, each.role, each.lineage[0].name) if name]

    def _leave_out_recursive_parts(self) -> None:
        for class_id, lineage in self._lineages.items():
            for part in self._parts(lineage):
                if part.type == class_id or self._contains(part.type, class_id, set()):
                    self._recursive.add(part.id)
                    self._context.note("A part that would contain itself is left out", part.name or part.type_name)

    def _warn_of_unmarked_owners(self) -> None:
        """A class that is no component does not multiply its parts."""
        counts: Counter[str] = Counter()
        for owner in self._context.model.classes.values() if self._context.freedom is None else ():
            for part in () if self.of_class(owner.id) else self._parts([owner]):
                counts[part.type] += int(part.upper) if part.upper.isdecimal() and len(part.upper) < 9 else 2
                instances = self.of_class(part.type)
                if counts[part.type] > 1 and len(instances) == 1:
                    message = (
                        f"{owner.name} has several parts of the class {instances[0].name}, but they count as one, as "
                        f"{owner.name} is no QUMComponent; mark it as one, or name it as the system {SAFETY_FILE_HINT}"
                    )
                    self._context.diagnostics.warn(message, part.location)

    @property
    def units(self) -> list[Unit]:
        return [unit for component in self.all for unit in component.units]

    def _parts(self, lineage: Sequence[Class]) -> list[Attribute]:
        class_ids = {ancestor.id for ancestor in lineage}
        # An association may own the part end itself.
        links = self._context.model.associations
        ends = [part for link in links for whole, part in (link.ends, link.ends[::-1]) if whole.type in class_ids]
        return [
            end
            for end in attributes_and_ends(lineage, ends)
            if end.is_composite
            and end.type in self._lineages
            and end.association not in self._links
            and end.id not in self._recursive
        ]

    def _contains(self, whole: str, part: str, seen: set[str]) -> bool:
        types = {end.type for end in self._parts(self._lineages[whole])} - seen
        seen |= types
        return part in types or any(self._contains(inner, part, seen) for inner in types)

    def add(self, name: str, lineage: Sequence[Class], owner: Component | None, role: str) -> Component:
        if len(self.all) >= MAX_UNITS:
            raise ModelError(f"the model has more than {MAX_UNITS} component instances", lineage[0].location)
        component = Component(name, lineage, owner, role)
        component.further_attributes += _port_attributes(self._context.model, lineage)
        component.units.append(Unit(name, component))
        self.all.append(component)
        return component

    def _instantiate(
        self, name: str, class_id: str, owner: Component | None, role: str, origin: Attribute | None
    ) -> None:
        lineage = self._lineages[class_id]
        if self._context.freedom:
            name = name or "unnamed"
            self._name_counts[name] += 1
            suffix = f"_{self._name_counts[name]}" if self._name_counts[name] > 1 else ""
            name, role = name + suffix, role and role + suffix
        if owner and any(outer.lineage is lineage for outer in owner.enclosing()):
            return
        if owner and len(owner.enclosing()) > MAX_DEPTH:
            raise ModelError(f"the parts are nested more than {MAX_DEPTH} deep", lineage[0].location)
        component = self.add(name, lineage, owner, role)
        component.part = origin
        for part in self._parts(lineage):
            count = multiplicity(self._context, part, lineage, part.location)
            role = part.name or self._lineages[part.type][0].name
            for label in [role] if count == 1 else [f"{role}[{index + 1}]" for index in range(count)]:
                self._instantiate(f"{name}.{label}", part.type, component, label, part)

    def _check_names(self) -> None:
        counts = Counter(component.name for component in self.all)
        for component in self.all:
            if not component.name or counts[component.name] > 1:
                problem = (
                    f"two components are named '{component.name}'" if component.name else "a component has no name"
                )
                self._context.diagnostics.error(f"{problem}; give each its own", component.lineage[0].location)

    def of_class(self, class_id: str) -> list[Component]:
        return [component for component in self.all if component.is_a(class_id)]

    def nearest(self, candidates: Sequence[Component], origin: Component | None) -> list[Component]:
        """The candidates that share the innermost enclosing component with the origin."""
        for outer in origin.enclosing() if origin else ():
            if inside := [other for other in candidates if other is not origin and outer in other.enclosing()]:
                return inside
        return list(candidates)

    def at_end(self, end: Attribute, origin: Component | None, link: Association) -> list[Component]:
        instances = self.of_class(end.type)
        if not instances:
            raise ModelError(f"'{end.type_name}' at one end is no QUMComponent; mark it as one", link.location)
        # An association to a class that is also specialised means that class, where it has instances itself.
        return self.nearest(
            [instance for instance in instances if instance.lineage[0].id == end.type] or instances, origin
        )

    def present_end(self, end: Attribute, holder: Component, link: Association) -> Attribute | None:
        """The end as the holder's class redefines it. None if a link of the same kind takes this one's place."""
        if end.id not in self._redefined:
            return end
        links = self._context.model.associations
        ends = [far for each in links for near, far in (each.ends, each.ends[::-1]) if holder.is_a(near.type)]
        redefining = [each for each in attributes_and_ends(holder.lineage, ends) if end.id in each.redefines]
        if len(redefining) > 1:
            message = f"{holder.name} has several redefinitions of the end '{end.name or end.type_name}'; keep one"
            raise ModelError(message, redefining[1].location)
        if not redefining:
            return end
        (present,) = redefining
        for other in links:
            is_drawn_anew = other is not link and any(each.id == present.id for each in other.ends)
            if is_drawn_anew and any(link.annotation(*kind) and other.annotation(*kind) for kind in _LINK_KINDS):
                return None
        return present

    def pairs(self, link: Association, source: Attribute, target: Attribute) -> Iterator[tuple[Component, Component]]:
        """The instances that an association joins. Subclasses inherit it, and may redefine either end."""
        self.at_end(source, None, link)
        for origin in self.all if source.id in self._redefined else self.of_class(source.type):
            far = self.present_end(target, origin, link)
            for other in self.at_end(far, origin, link) if far else ():
                near = self.present_end(source, other, link)
                if near and origin.is_a(near.type):
                    yield origin, other
