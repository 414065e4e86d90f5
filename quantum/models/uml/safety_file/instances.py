"""Which classes of an untouched design are components: those with a state machine, and the blocks round them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from quantum.errors import Diagnostics, Location, ModelError, quoted
from quantum.models.uml import profile
from quantum.models.uml.model import Annotation, Attribute, Class, Model, StateMachine
from quantum.models.uml.safety_file.contents import SafetyFile
from quantum.models.uml.statecharts.behaviours import is_pattern
from quantum.models.uml.structure.components import LINKS, attributes_and_ends, attributes_of, lineage_of, spelling
from quantum.models.uml.surroundings.bindings import nearest_names
from quantum.models.uml.xmi.inherited_stereotypes import with_stereotypes_inherited

_MARK = Annotation("QUMComponent", {}, is_drawn=False)


def with_components_marked(model: Model, file: SafetyFile, diagnostics: Diagnostics) -> Model:
    model = replace(model, machines=with_stereotypes_inherited(model.machines))
    model = _with_connected_parts(_with_a_class_for_each_machine(model))
    tree = _PartTree(model)
    marked = tree.with_passive_parts(tree.with_wholes({*tree.with_behaviour(), *tree.named_in(file)}))
    if not marked and file.system is None:
        message = "the design has no state machine, so it has no behaviour to analyse; export it with its machines"
        raise ModelError(message, Location(str(model.path)))
    classes = {key: _marked(block) if key in marked else block for key, block in model.classes.items()}
    for key in marked:
        if (
            classes[key].is_abstract
            and classes[key].annotation(*profile.COMPONENTS) is _MARK
            and not tree.is_specialised(key)
        ):
            classes[key] = replace(classes[key], is_abstract=False)
    if file.system:
        with diagnostics.at(file.system.location):
            classes = tree.confined_to(_system(model, file.system.text), classes)
    return replace(model, classes=classes)


def _marked(block: Class) -> Class:
    return block if block.annotation(*profile.COMPONENTS) else replace(block, annotations=(*block.annotations, _MARK))


def _system(model: Model, name: str) -> Class:
    wanted, classes = spelling(name), model.classes.values()
    found = [
        block
        for block in classes
        if name == block.id or f".{spelling(block.qualified_name or block.name)}".endswith(f".{wanted}")
    ]
    if len(found) > 1:
        options = " or ".join(block.qualified_name for block in found[:4])
        raise ModelError(f"several classes are named {quoted(name)}; write {options}")
    if not found:
        raise ModelError(
            f"the design has no class {quoted(name)}{nearest_names(name, (block.name for block in classes))}"
        )
    return found[0]


def _submachines(model: Model) -> set[str]:
    """The ids of the machines that serve as submachines.

    Of machines that only contain each other, or themselves, the first stands alone.
    """
    inner = {
        key: {vertex.submachine for vertex in machine.vertices()} - {""} for key, machine in model.machines.items()
    }

    def below(keys: set[str]) -> set[str]:
        found, fresh = set(keys), keys
        while fresh := {submachine for key in fresh for submachine in inner[key]} - found:
            found |= fresh
        return found

    used = {submachine for submachines in inner.values() for submachine in submachines}
    behaviours = {block.classifier_behavior for block in model.classes.values()}
    reached = below(inner.keys() - (used - behaviours))
    unreached = {key: below({key}) for key in inner if key not in reached}
    for key in sorted(unreached, key=lambda key: -len(unreached[key])):
        if key not in reached:
            used.remove(key)
            reached |= unreached[key]
    return used


def _original(model: Model, machine: StateMachine) -> StateMachine:
    while machine.inherits_from:
        machine = model.machines[machine.inherits_from]
    return machine


def _with_a_class_for_each_machine(model: Model) -> Model:
    """Makes a class of each machine that has none. A class's further machines run beside its first, as its parts."""
    used = _submachines(model)
    tags = [block.annotation(*profile.COMPONENTS) for block in model.classes.values()]
    named = {
        item
        for applied in tags
        for tag in ("normalBehavior", "failurePatterns")
        for item in profile.items(applied, tag)
    }
    classes, machines = dict(model.classes), dict(model.machines)
    by_owner: defaultdict[str, list[StateMachine]] = defaultdict(list)
    for machine in model.machines.values():
        is_named = machine.id in named or any(
            machine.name == item.replace("::", ".").rpartition(".")[2] for item in named
        )
        if machine.id not in used and not is_named and any(machine.vertices()) and not is_pattern(machine):
            by_owner[machine.owner if machine.owner in classes else ""].append(machine)
    beside: set[StateMachine] = set()
    # General classes come first, as a machine that extends a further one takes the place of that part.
    for key in sorted(by_owner, key=lambda key: len(lineage_of(model, classes[key])) if key else 0):
        owned = by_owner[key]
        owner = classes.get(key)
        rivals = [machine for machine in owned if _original(model, machine) not in beside]
        rivals.sort(key=lambda machine: not machine.inherits_from)
        is_settled = owner and (owner.classifier_behavior or len(owned) == 1 or named) and len(rivals) == len(owned)
        if owner and owner.annotation(*profile.COMPONENTS) and is_settled:
            continue
        first = owner and (model.machines.get(owner.classifier_behavior) or next(iter(rivals), None))
        further = [machine for machine in owned if machine is not first]
        part_names = {
            machine: (machine if machine in rivals else _original(model, machine)).name for machine in further
        }
        beside.update(further if owner else ())
        for machine in further:
            machines[machine.id] = replace(machine, owner=machine.id)
            classes[machine.id] = Class(
                id=machine.id, name=machine.name, location=machine.location, classifier_behavior=machine.id,
                qualified_name=machine.qualified_name,
            )  # fmt: skip
        if owner:
            parts = (
                Attribute(
                    id=f"{machine.id} part",
                    name=part_names[machine],
                    location=machine.location,
                    type=machine.id,
                    is_composite=True,
                )
                for machine in further
            )
            behaviour = first.id if first else ""
            classes[key] = replace(owner, classifier_behavior=behaviour, attributes=(*owner.attributes, *parts))
    return replace(model, classes=classes, machines=machines)


def _with_connected_parts(model: Model) -> Model:
    """Some tools do not export that a part is composite. A connector shows it, unless it is a part elsewhere."""
    composed = {part.type for block in model.classes.values() for part in block.attributes if part.is_composite}
    classes = dict(model.classes)
    for key, block in model.classes.items():
        ends = {way[0].id for connector in block.connectors for way in connector.ends if not way[0].port}
        attributes = tuple(
            replace(part, is_composite=True)
            if part.id in ends and part.type in classes and part.type not in composed
            else part
            for part in block.attributes
        )
        classes[key] = replace(block, attributes=attributes) if ends else block
    return replace(model, classes=classes)


class _PartTree:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._lineages = {key: lineage_of(model, block) for key, block in model.classes.items()}
        self._links = [link for link in model.associations if link.annotation(*LINKS)]
        link_ids = {link.id for link in self._links}
        ends: defaultdict[str, list[Attribute]] = defaultdict(list)
        for link in model.associations:
            for whole, part in (link.ends, link.ends[::-1]):
                ends[whole.type].append(part)
        self._parts = {
            key: [
                part
                for part in attributes_and_ends(lineage, (end for base in lineage for end in ends[base.id]))
                if part.is_composite and part.type in model.classes and part.association not in link_ids
            ]
            for key, lineage in self._lineages.items()
        }

    def is_specialised(self, key: str) -> bool:
        return any(base.id == key for lineage in self._lineages.values() for base in lineage[1:])

    def with_behaviour(self) -> set[str]:
        owners = {machine.owner for machine in self._model.machines.values() if any(machine.vertices())}
        return {
            key
            for key, lineage in self._lineages.items()
            if lineage[0].annotation(*profile.COMPONENTS)
            or any(base.id in owners or base.classifier_behavior in self._model.machines for base in lineage)
        }

    def named_in(self, file: SafetyFile) -> set[str]:
        """A block with no machine is a component if it gets a failure or an attribute."""
        keys = [entry.component for entry in file.failures] + [
            entry.name.rpartition(".")[0] for entry in file.attributes
        ]
        names = {spelling(key.rpartition(".")[2]).partition("[")[0] for key in keys} - {""}
        roles = {part.type for parts in self._parts.values() for part in parts if spelling(part.name) in names}
        return roles | {key for key, block in self._model.classes.items() if spelling(block.name) in names}

    def with_wholes(self, marked: set[str]) -> set[str]:
        while (
            fresh := {key for key, parts in self._parts.items() if any(part.type in marked for part in parts)} - marked
        ):
            marked = marked | fresh
        return marked

    def with_passive_parts(self, marked: set[str]) -> set[str]:
        """A part with ports is an instance even if it has no machine, as connectors end there."""

        def is_block(key: str) -> bool:
            lineage = self._lineages[key]
            is_equation = any("ConstraintBlock" in base.other_stereotypes for base in lineage)
            return not is_equation and any(attribute.port for attribute in attributes_of(lineage))

        while fresh := set(filter(is_block, self._types_of_parts(marked))) - marked:
            marked = marked | fresh
        return marked

    def _types_of_parts(self, wholes: Iterable[str]) -> set[str]:
        return {part.type for key in wholes for part in self._parts[key]}

    def confined_to(self, system: Class, classes: dict[str, Class]) -> dict[str, Class]:
        """Spares and repair units of the system's parts stay with it."""
        inside = {system.id}
        while True:
            bases = {base.id for key in inside for base in self._lineages[key]}
            linked = {
                end.type for link in self._links if any(end.type in bases for end in link.ends) for end in link.ends
            }
            if not (fresh := (self._types_of_parts(inside) | (linked & classes.keys()) - bases) - inside):
                break
            inside |= fresh
        confined = {}
        for key, block in classes.items():
            others = tuple(applied for applied in block.annotations if applied.stereotype not in profile.COMPONENTS)
            confined[key] = (
                block
                if key in inside
                else replace(block, is_abstract=True)
                if key in bases
                else replace(block, annotations=others)
            )
        return confined | {system.id: replace(_marked(classes[system.id]), is_abstract=False)}
