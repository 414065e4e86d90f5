"""Which state machines are a component's normal behaviour and its failure patterns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from quantum.errors import Location, ModelError, suggestion
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.model import Annotation, Class, StateMachine, VertexKind
from quantum.models.uml.statecharts.bare_names import BareNames


def is_pattern(machine: StateMachine) -> bool:
    """Whether the machine's initial pseudostate leads into failure transitions, directly or through junctions."""
    branches = {v.id for v in machine.vertices() if v.kind in (VertexKind.JUNCTION, VertexKind.CHOICE)}
    seen = {v.id for region in machine.regions for v in region.vertices if v.kind is VertexKind.INITIAL}
    fresh, failures, states = set(seen), list[Annotation](), False
    while fresh:
        leaving = [transition for transition in machine.transitions if transition.source in fresh]
        failures += filter(None, (transition.annotation(*profile.FAILURES) for transition in leaving))
        targets = {transition.target for transition in leaving if not transition.annotation(*profile.FAILURES)}
        states |= bool(targets - branches)
        fresh = targets & branches - seen
        seen |= fresh
    # A machine that starts broken with some probability, and otherwise working, is a normal behaviour.
    return bool(failures) and not (states and all("probability" in failure.tags for failure in failures))


class Behaviours:
    def __init__(self, context: Context, library: Sequence[StateMachine]) -> None:
        self._context, self._library = context, library
        machines = context.model.machines.values()
        self._submachines = {vertex.submachine for machine in machines for vertex in machine.vertices()}
        self._declared_by = cache(self._declared)
        self.bare_names = BareNames(context)
        self.used: set[StateMachine] = set()

    def of(self, lineage: Sequence[Class]) -> tuple[StateMachine | None, list[StateMachine]]:
        """The nearest class's normal behaviour counts. Patterns add up, and one hides an inherited one of its name."""
        normal, patterns = None, list[StateMachine]()
        for ancestor in lineage:
            declared_normal, declared_patterns = self._declared_by(ancestor)
            normal = normal or declared_normal
            nearer = {pattern.name or pattern.id for pattern in patterns}
            patterns += [pattern for pattern in declared_patterns if (pattern.name or pattern.id) not in nearer]
            self.used.update(filter(None, [declared_normal, *declared_patterns]))
        return normal, patterns

    def _declared(self, owner: Class) -> tuple[StateMachine | None, list[StateMachine]]:
        tags = owner.annotation(*profile.COMPONENTS)
        owned = [
            machine
            for machine in self._context.model.machines.values()
            if machine.owner == owner.id
            and (machine.id not in self._submachines or machine.id == owner.classifier_behavior)
        ]
        normals = self._named(tags, "normalBehavior", owner)
        patterns = self._named(tags, "failurePatterns", owner)
        patterns = patterns or [machine for machine in owned if machine not in normals and is_pattern(machine)]
        if not normals:
            normals = [m for m in owned if m not in patterns and not is_pattern(m) and any(m.vertices())]
            chosen = self._context.model.machines.get(owner.classifier_behavior)
            if chosen and chosen not in patterns and not is_pattern(chosen):
                normals = [chosen]
        if len(normals) > 1:
            raise ModelError(
                f"{' and '.join(repr(machine.name) for machine in normals)} could each be the normal behaviour; name "
                "one in the tag normalBehavior, or start the others with failure transitions",
                owner.location,
            )
        return next(iter(normals), None), patterns

    def _named(self, tags: Annotation | None, tag: str, owner: Class) -> list[StateMachine]:
        location = tags.location if tags else owner.location
        found = [machine for item in profile.items(tags, tag) for machine in self._find(item, owner, location)]
        return list(dict.fromkeys(found))

    def _find(self, text: str, owner: Class, location: Location) -> list[StateMachine]:
        machines = self._context.model.machines
        if text in machines:
            return [machines[text]]
        named = [m for m in machines.values() if f"::{m.qualified_name}".endswith("::" + text.replace(".", "::"))]
        named = named or [machine for machine in machines.values() if machine.name == text]
        named = (
            [machine for machine in named if machine.owner == owner.id]
            or [machine for machine in named if not machine.owner]
            or named
            or [machine for machine in self._library if machine.name == text]
        )
        if len(named) > 1:
            options = " or ".join(machine.qualified_name for machine in named)
            raise ModelError(f"several state machines are named '{text}'; write {options}", location)
        if named:
            return named
        if len(words := text.replace(",", " ").split()) > 1:
            return [machine for word in words for machine in self._find(word, owner, location)]
        known = [machine.name for machine in (*machines.values(), *self._library)]
        raise ModelError(f"no state machine has the name or id '{text}'{suggestion(text, known)}", location)

    def warn_of_unused(self) -> None:
        """An annotated machine that takes no part is most likely a slip. Patterns with abstract rates are a library."""
        model = self._context.model
        extended = {machine.inherits_from for machine in model.machines.values()}
        for machine in model.machines.values():
            if machine in self.used or machine.id in extended or not model.defines(machine):
                continue
            owner = model.classes.get(machine.owner)
            stereotypes = {
                a.stereotype for part in (*machine.transitions, *machine.vertices()) for a in part.annotations
            }
            in_component = owner and owner.annotation(*profile.COMPONENTS) and not owner.is_abstract
            if stereotypes - set(profile.ABSTRACT_TRANSITIONS) or (in_component and machine.transitions):
                self._context.diagnostics.warn(
                    "no component uses this state machine, so it is left out; mark its class as a QUMComponent, or "
                    "name it in normalBehavior or failurePatterns",
                    machine.location,
                )
