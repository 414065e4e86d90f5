"""A PRISM model as a network."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions.tree import FALSE, Constant, Expression, Name, Variable
from quantum.models.prism import commands
from quantum.models.prism.commands import Rule, Update
from quantum.network.formulas import Rewards
from quantum.network.model import Assign, Kind, Network, Reward, Timed
from quantum.prism_language.arithmetic import MAX_WHOLE, NoValueError
from quantum.prism_language.declarations import Command, Declarations, Declared, Module
from quantum.prism_language.names import BOOL, DOUBLE, INT, Names, Renaming, Typed
from quantum.prism_language.rounding import without_residue
from quantum.prism_language.text import Printer

_MAX_NAME = 60


@dataclass(frozen=True)
class PrismModel:
    network: Network
    rewards: Rewards
    modules: tuple[str, ...]


def build(found: Declarations, names: Names, diagnostics: Diagnostics, *, all_are_basic: bool = False) -> PrismModel:
    """Builds the network, and puts its names and labels into `names`. Raises `ModelError` with every problem."""
    return _Builder(found, names, diagnostics).build(all_are_basic)


class _Builder:
    def __init__(self, found: Declarations, names: Names, diagnostics: Diagnostics) -> None:
        self._found, self._names, self._diagnostics = found, names, diagnostics
        self._owners: dict[Variable, str | None] = {}

    def build(self, all_are_basic: bool) -> PrismModel:
        found, names, diagnostics = self._found, self._names, self._diagnostics
        if found.kind is None:
            diagnostics.warn("the file names no model type, so it is an mdp", found.modules[0].location)
        kind = found.kind or Kind.MDP
        names.define(found.definitions)
        modules = list(self._written_out())
        for declared in found.globals:
            self._declare(declared, None, {})
        for module in modules:
            for declared in module.variables:
                self._declare(declared, module.name, module.renaming)
        diagnostics.stop_on_errors()

        rules, faults = [], list[Timed]()
        for module in modules:
            for command in module.commands:
                location = replace(command.location, element=module.location.element)
                with diagnostics.at(location):
                    rules.append(self._rule(command, module, location))
        for rule in rules:
            with diagnostics.at(rule.location):
                faults += commands.checks(rule, rules, kind, diagnostics)
        for definition in found.definitions:
            with diagnostics.at(definition.location):
                if definition.keyword == "label":
                    names.add_label(definition)
                elif definition.value is not None or definition.name in names.settings:
                    with suppress(NoValueError):  # reported where the value is needed
                        names.bind(Name((definition.name,)), {})
        rewards, initial = self._rewards({rule.action for rule in rules}), None
        if found.initial is not None:
            with diagnostics.at(found.initial[1]):
                initial = names.typed(found.initial[0], BOOL)
        diagnostics.stop_on_errors()
        timed = (*faults, *commands.joined(rules, kind, all_are_basic))
        network = Network(tuple(self._owners), (), timed, kind=kind, initial=initial)
        return PrismModel(network, rewards, tuple(module.name for module in modules))

    def _written_out(self) -> Iterator[Module]:
        by_name: dict[str, Module] = {}
        for module in self._found.modules:
            if by_name.setdefault(module.name, module) is not module:
                raise ModelError(f"two modules are named '{module.name}'", module.location)
        for module in self._found.modules:
            original, renaming, seen = module, dict[str, str](), set[str]()
            while original.original:
                if original.original not in by_name or original.name in seen:
                    hint = suggestion(original.original, by_name.keys() - seen - {module.name})
                    raise ModelError(f"there is no module '{original.original}' to copy{hint}", module.location)
                seen.add(original.name)
                renaming |= {old: renaming.get(new, new) for old, new in original.renaming.items()}
                original = by_name[original.original]
            yield replace(module, variables=original.variables, commands=original.commands, renaming=renaming)

    def _declare(self, declared: Declared, owner: str | None, renaming: Renaming) -> None:
        names, name = self._names, renaming.get(declared.name, declared.name)
        with self._diagnostics.at(declared.location):
            if renaming and name in names.known:
                raise ModelError(f"the module '{owner}' must give '{declared.name}' a new name of its own")
            names.claim(name, declared.location)
            kind = BOOL if declared.range is None else INT
            lower, upper = (
                (int(names.number(end, INT, renaming)) for end in declared.range) if declared.range else (0, 1)
            )
            initial = lower
            if declared.initial is not None:
                if self._found.initial is not None:
                    raise ModelError("a model with an init block cannot also give a variable an initial value")
                initial = int(names.number(declared.initial, kind, renaming))
            if not -MAX_WHOLE < lower <= upper < MAX_WHOLE:
                raise ModelError(f"the range {lower}..{upper} is {'empty' if lower > upper else 'too wide'}")
            if not lower <= initial <= upper:
                raise ModelError(f"the initial value {initial} is outside the range {lower}..{upper}")
            variable = Variable(
                name, lower, upper, initial, ("false", "true") if kind == BOOL else (), owner=owner or ""
            )
            names.known[name], self._owners[variable] = Typed(variable, kind), owner

    def _rule(self, command: Command, module: Module, location: Location) -> Rule:
        action = module.renaming.get(command.action, command.action)
        rule = Rule(module.name, action, self._names.typed(command.guard, BOOL, module.renaming), (), location)
        try:
            return replace(rule, updates=self._updates(command, module, action, location))
        except NoValueError as error:
            return commands.failing(rule, error)

    def _without_residue(self, value: Expression, location: Location) -> Expression:
        return without_residue(value, lambda message: self._diagnostics.warn(message, location))

    def _weight(self, written: Expression, renaming: Renaming, location: Location) -> Expression:
        weight = self._without_residue(self._names.typed(written, DOUBLE, renaming), location)
        if isinstance(weight, Constant) and weight.value < 0:
            raise NoValueError("a rate or probability is negative")
        return weight

    def _updates(self, command: Command, module: Module, action: str, location: Location) -> tuple[Update, ...]:
        names, renaming, updates = self._names, module.renaming, []
        for written_weight, written in command.updates:
            weight = self._weight(written_weight, renaming, location)
            assignments: dict[Variable, Assign] = {}
            for name, value in written:
                variable, kind, *_ = names.bind(Name((name,)), renaming)
                if not isinstance(variable, Variable):
                    raise ModelError(f"'{name}' is no variable, so it cannot be assigned")
                if self._owners[variable] not in (None, module.name):
                    raise ModelError(f"'{variable.name}' belongs to the module '{self._owners[variable]}'")
                if self._owners[variable] is None and action and self._is_shared(action, module):
                    raise ModelError(f"a command that synchronises cannot assign the global '{variable.name}'")
                if variable in assignments:
                    raise ModelError(f"'{variable.name}' is assigned twice in one update")
                try:
                    assignments[variable] = Assign(variable, names.typed(value, kind, renaming), location)
                except NoValueError:
                    if weight != Constant(0):
                        raise
            effect = " & ".join(
                Printer().assignment(assignment.variable, assignment.value) for assignment in assignments.values()
            )
            name = f"{module.name}.{effect if 0 < len(effect) <= _MAX_NAME else f'line {location.line}'}"
            updates.append(Update(weight, tuple(assignments.values()), name))
        return tuple(updates)

    def _is_shared(self, action: str, module: Module) -> bool:
        others = (other for other in self._written_out() if other.name != module.name)
        return any(
            other.renaming.get(command.action, command.action) == action
            for other in others
            for command in other.commands
        )

    def _rewards(self, actions: set[str]) -> Rewards:
        structures: list[tuple[str, tuple[Reward, ...]]] = []
        for name, items in self._found.rewards:
            bound = []
            for item in items:
                with self._diagnostics.at(item.location):
                    if name and name in dict(structures):
                        raise ModelError(f'two reward structures are named "{name}"')
                    if item.action and item.action not in actions:
                        raise ModelError(f"no command has the action '{item.action}'{suggestion(item.action, actions)}")
                    guard = self._names.typed(item.guard, BOOL)
                    try:
                        value = self._without_residue(self._names.typed(item.value, DOUBLE), item.location)
                    except NoValueError:
                        if guard != FALSE:
                            raise
                        value = Constant(0)
                    bound.append(replace(item, guard=guard, value=value))
            structures.append((name, tuple(bound)))
        return structures
