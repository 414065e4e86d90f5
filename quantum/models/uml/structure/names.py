"""What a name in a guard or an action refers to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from quantum.errors import ModelError, suggestion
from quantum.expressions.tree import TRUE, Expression, Name, all_of, choice
from quantum.models.uml.context import Context
from quantum.models.uml.members import not_redefined
from quantum.models.uml.model import Attribute, Member, Operation
from quantum.models.uml.statecharts.chart import Node
from quantum.models.uml.structure.components import Component, Components, Unit, attributes_of, folded

_Member = TypeVar("_Member", bound=Member)
ALL_UNITS = "#all"

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Reference:
    """A component, meaning its unit in service, one particular unit of it, or all its units."""

    component: Component
    unit: Unit | None = None
    is_all: bool = False

    def __str__(self) -> str:
        return (self.unit or self.component).name + (ALL_UNITS if self.is_all else "")

    @property
    def first(self) -> Unit:
        return self.unit or self.component.units[0]

    def cases(self) -> list[tuple[Expression, Unit]]:
        """The units that the reference can mean, each while a condition holds.

        Unless it means all, only one holds at a time.
        """
        if self.is_all:
            return [(TRUE, unit) for unit in self.component.candidates]
        if self.unit:
            return [(TRUE, self.unit)]
        return [(self.component.is_served_by(unit), unit) for unit in self.component.candidates]

    def select(self, value: Callable[[Unit], Expression]) -> Expression:
        """The value in the unit that it means. For all units, `value` is a condition that each must meet."""
        if self.is_all:
            return all_of(*map(value, self.component.candidates))
        *others, (_, last) = self.cases()
        result = value(last)
        for condition, unit in reversed(others):
            result = choice(condition, value(unit), result)
        return result


def matching(name: str, candidates: Iterable[_Found], key: Callable[[_Found], str]) -> list[_Found]:
    near = [candidate for candidate in candidates if folded(key(candidate)) == folded(name)]
    return [candidate for candidate in near if key(candidate) == name] or near


def attribute_named(unit: Unit, name: str) -> Attribute | None:
    attributes = [*unit.component.further_attributes, *attributes_of(unit.lineage)]
    return _member_named(name, attributes)


def operation_named(unit: Unit, name: str) -> Operation | None:
    return _member_named(name, not_redefined(operation for base in unit.lineage for operation in base.operations))


def _member_named(name: str, members: Sequence[_Member]) -> _Member | None:
    """A member also answers to the names of those that it redefines."""
    if found := matching(name, members, lambda member: member.name):
        return found[0]
    return next((member for member in members if matching(name, member.redefines.values(), str)), None)


def states_named(unit: Unit, path: Sequence[str]) -> list[Node]:
    """The last step names the state, and earlier ones name states or machines round it."""

    def fits(state: Node) -> bool:
        outer = (folded(node.name) for node in state.lineage()[1:])
        return all(folded(step) in outer for step in reversed(path[:-1]))

    found = [state for state in matching(path[-1], unit.chart.states, lambda state: state.name) if fits(state)]
    return [state for state in found if state.area.owner] or found


def instances_named(components: Components, path: Sequence[str]) -> list[Component]:
    """The instances that a key of the safety file means: an instance, all of one part, or all of a class."""
    steps = [folded(step) for step in path]

    def ends_with_path(component: Component) -> bool:
        for step, outer in zip(reversed(steps), component.enclosing(), strict=False):
            role = outer.role or outer.name
            if step not in map(folded, (role, role.partition("[")[0], *(base.name for base in outer.lineage))):
                return False
        return 0 < len(steps) <= len(component.enclosing())

    found = [component for component in components.all if ends_with_path(component)]
    return found or [each for each in components.all if folded(each.name) == ".".join(steps)]


class Names:
    """Names as one unit sees them, or as the whole model does."""

    def __init__(self, context: Context, components: Components, unit: Unit | None) -> None:
        self._context, self._components, self.unit = context, components, unit
        self._origin = unit.component if unit else None

    def _reference(self, component: Component) -> Reference:
        return Reference(component, self.unit if component is self._origin else None)

    def _by_role(self, origin: Component, step: str) -> list[Component]:
        parts = [part for part in self._components.all if part.owner is origin]
        role, bracket, index = step.partition("[")
        if (attribute := _member_named(role, attributes_of(origin.lineage))) and attribute.redefines:
            step = attribute.name + bracket + index
        if found := matching(step, parts, lambda part: part.role):
            return found
        if found := [part for part in parts if part.role.startswith(f"{step}[")]:
            return found
        ends = attributes_of(origin.lineage) + [
            end
            for link in self._context.model.associations
            for end, opposite in (link.ends, link.ends[::-1])
            if origin.is_a(opposite.type)
        ]
        typed = [
            other
            for end in matching(step, ends, lambda end: end.name)[:1]
            for other in self._components.of_class(end.type)
        ]
        return self._components.nearest(typed, origin)

    def _first_step(self, step: str) -> list[Component]:
        everything = self._components.all
        if self._origin and (step in ("this", "self") or folded(step) == folded(self._origin.lineage[0].name)):
            return [self._origin]
        for outer in self._origin.enclosing() if self._origin else ():
            if found := self._by_role(outer, step):
                return found
        return self._components.nearest(
            matching(step, everything, lambda component: component.name)
            or matching(step, everything, lambda component: component.role)
            or matching(step, everything, lambda component: component.lineage[0].name),
            self._origin,
        )

    def find_component(self, path: Sequence[str]) -> Reference | None:
        reference = None
        for index, step in enumerate(path):
            number = ""
            found = self._by_role(reference.component, step) if reference else self._first_step(step)
            if not found and "#" in step:
                step, _, number = step.rpartition("#")
                found = self._by_role(reference.component, step) if reference else self._first_step(step)
            if len(found) > 1:
                options = ", ".join(component.name for component in found[:4])
                raise ModelError(f"'{'.'.join(path[: index + 1])}' could be any of {options}; write which")
            if found and f"#{number}" == ALL_UNITS:
                if index < len(path) - 1:
                    return None
                has_spare_units = len(found[0].candidates) > 1 or found[0].units[0].in_service != TRUE
                return Reference(found[0], is_all=True) if has_spare_units else self._reference(found[0])
            if not found or (number and not (number.isdecimal() and int(number) < len(found[0].units))):
                return None
            reference = Reference(found[0], found[0].units[int(number)]) if number else self._reference(found[0])
        return reference

    def component(self, path: Sequence[str]) -> Reference:
        if reference := self.find_component(path):
            return reference
        name = ".".join(path)
        raise ModelError(
            f"unknown component '{name}'{suggestion(name, (unit.name for unit in self._components.units))}"
        )

    def owner_of(self, name: Name, kind: str, has: Callable[[Unit], object]) -> Reference | None:
        """The component that the name says. A bare name is the unit's own, else that of the only one that has it."""
        if len(name.path) > 1:
            reference = self.find_component(name.path[:-1])
            return reference if reference and has(reference.first) else None
        for outer in self._origin.enclosing() if self._origin else ():
            if has(outer.units[0]):
                return self._reference(outer)
        owners = self._components.nearest(
            [component for component in self._components.all if has(component.units[0])], self._origin
        )
        if len(owners) > 1:
            options = " or ".join(f"{owner.name}.{name}" for owner in owners[:4])
            raise ModelError(f"several components have {kind} '{name}'; write {options}")
        return Reference(owners[0]) if owners else None

    def unknown(
        self, name: Name, kind: str, members: Callable[[Unit], Iterable[str]], also: Iterable[str] = ()
    ) -> ModelError:
        if len(name.path) > 1 and (reference := self.find_component(name.path[:-1])):
            known = [".".join((*name.path[:-1], member)) for member in members(reference.first)]
            near = suggestion(name.path[-1], members(reference.first))
            return ModelError(f"{reference} has no {kind} '{name.path[-1]}'{near if known else ''}")
        qualified = len(name.path) > 1
        known = [
            f"{unit.name}.{member}" if qualified else member
            for unit in self._components.units
            for member in members(unit)
        ]
        return ModelError(f"unknown {kind} '{name}'{suggestion(str(name), [*known, *also])}")

    def state(self, name: Name) -> tuple[Reference, Sequence[str]]:
        """The component, and the rest of the name, which picks one of its states."""
        for cut in range(len(name.path) - 1, -1, -1):
            rest = name.path[cut:]
            if cut:
                reference = self.find_component(name.path[:cut])
            else:
                reference = self.owner_of(Name((str(name),)), "a state", lambda unit: states_named(unit, name.path))
            if reference and (states := states_named(reference.first, rest)):
                if len(states) > 1:
                    options = " or ".join(".".join(node.name for node in reversed(state.lineage())) for state in states)
                    raise ModelError(f"{reference} has several states named '{rest[-1]}'; write {options}")
                return reference, rest
        raise self.unknown(name, "state", lambda unit: (state.vertex.name for state in unit.chart.states))
