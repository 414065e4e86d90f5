"""The commands of modules, joined by their actions into those of a network."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

from quantum.errors import Diagnostics, Location, ModelError, Problem
from quantum.expressions import tree
from quantum.expressions.tree import FALSE, Constant, Expression
from quantum.network.model import Assign, Body, Event, Fault, Kind, Role, Timed, Together, Weighted
from quantum.prism_language.arithmetic import NoValueError

_MAX_SPELT_OUT = 64
_MAX_CHOICES = 100_000
_SUM_TOLERANCE = 1e-5
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Update:
    weight: Expression
    assignments: tuple[Assign, ...]
    name: str
    """The name of the update's event, where the command has no action."""
    faults: tuple[Fault, ...] = ()
    """Why the update cannot be carried out."""


@dataclass(frozen=True)
class Rule:
    """A command with its names resolved."""

    module: str
    action: str
    guard: Expression
    updates: tuple[Update, ...]
    location: Location


def failing(rule: Rule, error: NoValueError) -> Rule:
    """The rule, as one that reports the error if it is ever taken. It still holds up those that share its action."""
    problem = error.located(rule.location).problems[0]
    return replace(
        rule, updates=(Update(Constant(1), (), f"{rule.module}.line {rule.location.line}", (Fault(problem),)),)
    )


def _partners_are_ready(rule: Rule, rules: Sequence[Rule]) -> Expression:
    guards: defaultdict[str, list[Expression]] = defaultdict(list)
    for other in rules if rule.action else ():
        if other.action == rule.action and other.module != rule.module:
            guards[other.module].append(other.guard)
    return tree.all_of(*(tree.any_of(*of_module) for of_module in guards.values()))


def checks(rule: Rule, rules: Sequence[Rule], kind: Kind, diagnostics: Diagnostics) -> Iterator[Timed]:
    """A command that fails wherever the rule can be taken and its weights are no distribution."""
    weights = [update.weight for update in rule.updates]
    if kind is Kind.CTMC or rule.guard == FALSE:
        return
    total = tree.apply("+", Constant(0), *weights)
    tolerance = Constant(_SUM_TOLERANCE if isinstance(total, Constant) else 100 * _ROUNDING)
    is_off = tree.apply(">", tree.apply("abs", tree.apply("-", total, Constant(1))), tolerance)
    amount = f"{total.value:.12g}, not 1" if isinstance(total, Constant) else "something other than 1"
    if is_off == FALSE and isinstance(total, Constant) and abs(total.value - 1) > _ROUNDING:
        diagnostics.warn(f"the probabilities of the command add up to {amount}, so they are scaled", rule.location)
    problem = Problem(f"the probabilities of the command add up to {amount}", rule.location)
    if is_off != FALSE and (guard := tree.all_of(rule.guard, _partners_are_ready(rule, rules), is_off)) != FALSE:
        yield Timed(guard, Constant(1.0), (Fault(problem),), rule.location)


def joined(rules: Sequence[Rule], kind: Kind, all_are_basic: bool) -> Iterator[Timed]:
    by_action: defaultdict[str, defaultdict[str, list[Rule]]] = defaultdict(lambda: defaultdict(list))
    groups: list[Sequence[Sequence[Rule]]] = []
    for rule in rules:
        if rule.action:
            by_action[rule.action][rule.module].append(rule)
        else:
            groups.append([[rule]])
    groups += [list(modules.values()) for modules in by_action.values()]
    number = 0
    for group in groups:
        first = group[0][0]
        role = Role.FAILURE if first.action or all_are_basic else Role.TIMED
        event = Event(first.action, role, first.module, source="", target="", action=first.action)
        if kind is Kind.MDP:
            for combination in _combinations(group):
                number += 1
                name = first.action or " or ".join(dict.fromkeys(update.name for update in first.updates))
                yield _drawn([[rule] for rule in combination], replace(event, name=name, choice=number))
        elif len(group) > 1 and _joint_updates(group) > _MAX_SPELT_OUT:
            yield _drawn(group, event)
        else:
            for combination in _combinations(group):
                for updates in product(*(rule.updates for rule in combination)):
                    yield _spelt_out(combination, updates, event, kind)


def _joint_updates(group: Sequence[Sequence[Rule]]) -> int:
    """The number of ways to pick one update from each module."""
    return math.prod(sum(len(rule.updates) for rule in of_module) for of_module in group)


def _combinations(group: Sequence[Sequence[Rule]]) -> list[tuple[Rule, ...]]:
    """One rule of each module, leaving out those whose guards plainly exclude each other."""
    found: list[tuple[tuple[Rule, ...], Expression]] = [((), tree.TRUE)]
    for rules in group:
        wider = (((*chosen, rule), tree.all_of(guard, rule.guard)) for chosen, guard in found for rule in rules)
        found = [(chosen, guard) for chosen, guard in wider if tree.ranges_in(guard)[1] != FALSE]
        if len(found) > _MAX_CHOICES:
            message = f"the action '{rules[0].action}' joins more than {_MAX_CHOICES:,} combinations of commands"
            raise ModelError(message, rules[0].location)
    return [chosen for chosen, _ in found]


def _spelt_out(rules: Sequence[Rule], updates: Sequence[Update], event: Event, kind: Kind) -> Timed:
    weights = [update.weight for update in updates if update.weight != Constant(1)] or [Constant(1.0)]
    rate = reduce(lambda left, right: tree.apply("*", left, right), weights)
    assignments = tuple(assignment for update in updates for assignment in update.assignments)
    known = float(rate.value) if isinstance(rate, Constant) else None
    event = replace(event, name=event.name or updates[0].name, rate=known if kind is Kind.CTMC else None)
    written = {assignment.variable: place for place, assignment in enumerate(assignments)}
    reads_new_value = any(
        written.get(variable, place) < place
        for place, assignment in enumerate(assignments)
        for variable in tree.variables_in(assignment.value)
    )
    faults = [fault for update in updates for fault in update.faults]
    body: Body = (Together(assignments),) if reads_new_value else assignments
    return Timed(tree.all_of(*(rule.guard for rule in rules)), rate, (event, *faults, *body), rules[0].location)


def _drawn(group: Sequence[Sequence[Rule]], event: Event) -> Timed:
    """Each module draws among the updates of its enabled rules."""
    draws = []
    for rules in group:
        branches: list[tuple[Expression, Body]] = [
            (
                tree.choice(rule.guard, update.weight, Constant(0)) if rules[1:] else update.weight,
                (*update.faults, *update.assignments),
            )
            for rule in rules
            for update in rule.updates
        ]
        draws.append(Weighted(tuple(branches), rules[0].location))
    guard = tree.all_of(*(tree.any_of(*(rule.guard for rule in rules)) for rules in group))
    return Timed(guard, Constant(1.0), (event, Together(tuple(draws))), group[0][0].location)
