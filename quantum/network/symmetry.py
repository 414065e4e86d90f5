"""Finds components that can change places unnoticed, and keeps them sorted so that their states are counted once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from quantum.expressions.tree import (
    FALSE,
    Apply,
    Constant,
    Expression,
    Variable,
    all_of,
    any_of,
    disjuncts,
    variables_in,
)
from quantum.network.dependence import Dependence
from quantum.network.independence import Link, links_of
from quantum.network.model import (
    Assign,
    Body,
    Draw,
    Event,
    Hazard,
    If,
    Immediate,
    Network,
    Priority,
    Together,
    Weighted,
    statements_in,
    when,
)

Block = tuple[Variable, ...]
Swap = Mapping[Variable, Hashable]

_MAX_STATEMENTS = 4000
"""In a larger network the search would take longer than the analysis."""
_COMMUTATIVE = ("and", "or", "+", "*", "min", "max")


def owner_of(variable: Variable, components: Iterable[str]) -> str:
    candidates = (name for name in components if variable.name.startswith(f"{name}."))
    return variable.owner or max(candidates, key=len, default="")


def _form(expression: Expression, swap: Swap) -> Hashable:
    if isinstance(expression, Apply):
        forms = [_form(argument, swap) for argument in expression.arguments]
        if expression.operator in _COMMUTATIVE:
            return expression.operator, frozenset(Counter(forms).items())
        return expression.operator, tuple(forms)
    return swap.get(expression, expression) if isinstance(expression, Variable) else expression


def _effect(body: Body, swap: Swap) -> Hashable:
    forms: list[Hashable] = []
    for statement in body:
        match statement:
            case Assign(variable, value):
                forms.append((_form(variable, swap), _form(value, swap)))
            case If(cases, rest) | Draw(cases, rest):
                branches = tuple((_form(test, swap), _effect(inner, swap)) for test, inner in cases)
                forms.append((isinstance(statement, If), branches, _effect(rest, swap)))
            case Weighted(cases):
                forms.append((Weighted, tuple((_form(weight, swap), _effect(inner, swap)) for weight, inner in cases)))
            case Together(inner):
                forms.append((Together, _effect(inner, swap)))
            case _ if not isinstance(statement, Event):
                forms.append(statement)
    return tuple(forms)


def shape(network: Network, hazards: Sequence[Hazard]) -> Hashable:
    """A key that is equal for two networks whose chains differ in nothing but the sizes of constant rates."""
    numbers = {variable: number for number, variable in enumerate(network.variables)}
    return (
        tuple((variable.lower, variable.upper, variable.initial, variable.transient) for variable in network.variables),
        _effect(network.start, numbers),
        tuple(
            (
                _form(command.guard, numbers),
                command.rate.value > 0 if isinstance(command.rate, Constant) else (_form(command.rate, numbers),),
                _effect(command.body, numbers),
            )
            for command in network.timed
        ),
        tuple(
            (_form(command.guard, numbers), command.message, command.priority, _effect(command.body, numbers))
            for command in network.immediate
        ),
        tuple(_form(hazard.condition, numbers) for hazard in hazards),
    )


def sorted_network(network: Network, condition: Expression, components: Sequence[str]) -> Network | None:
    """A network in which the condition has the same probability, or None if there is no symmetry.

    Its events mean nothing. Tried are single components, and the groups of variables that one term of the
    condition alone reads.
    """
    if sum(1 for command in network.timed for _ in statements_in(command.body)) > _MAX_STATEMENTS:
        return None
    fixed = _immovable(network)
    touching: defaultdict[object, set[int]] = defaultdict(set)
    for index, command in enumerate(network.timed):
        for link in links_of(command):
            touching[link].add(index)
    whole = _form(condition, {})

    def can_swap(first: Block, second: Block) -> bool:
        if [(variable.lower, variable.upper) for variable in first] != [
            (variable.lower, variable.upper) for variable in second
        ]:
            return False
        swap = dict(zip(first + second, second + first, strict=True))
        commands = [network.timed[index] for index in set[int]().union(*(touching[variable] for variable in swap))]
        before, after = (
            Counter(
                (_form(command.guard, how), _form(command.rate, how), _effect(command.body, how))
                for command in commands
            )
            for how in ({}, swap)
        )
        return before == after and _form(condition, swap) == whole

    # What no timed command and no hazard uses need not move with its component.
    used = {*touching, *variables_in(condition)}
    owned: defaultdict[str, Block] = defaultdict(tuple)
    for variable in network.variables:
        if variable in used and not variable.transient:
            owned[owner_of(variable, components) or variable.name] += (variable,)
    terms = [set(variables_in(term)) for term in disjuncts(condition)]
    readers = {
        name: [place for place, read in enumerate(terms) if not read.isdisjoint(block)] for name, block in owned.items()
    }
    groups = [sum((owned[name] for name in owned if readers[name] == [place]), ()) for place in range(len(terms))]
    exchanges: list[tuple[Expression, Body]] = []
    for blocks in (list(owned.values()), [group for group in groups if group not in owned.values()]):
        classes: list[list[Block]] = []
        for block in (block for block in blocks if block and fixed.isdisjoint(block)):
            alike = next((members for members in classes if can_swap(members[0], block)), None)
            if alike is None:
                classes.append([block])
            else:
                alike.append(block)
        exchanges += [_exchange(*pair) for members in classes for pair in pairwise(members)]
    if not exchanges:
        return None
    passes = tuple(statement for exchange in (*exchanges, *exchanges[::-1]) for statement in when(*exchange))
    sort = Immediate("", any_of(*(test for test, _ in exchanges)), passes, Priority.SYMMETRY)
    return replace(network, immediate=(*network.immediate, sort))


def _immovable(network: Network) -> set[Link]:
    """What immediate commands use once time has passed. They are not compared, so an exchange must not touch them.

    A command that only the start can set off still has a guard, which an exchange could make true.
    """
    dependence = Dependence(network.variables, network.immediate)
    woken = {index for command in network.timed for index in dependence.woken_by(command.body)}
    found = {link for index in woken for link in links_of(network.immediate[index])}
    return found | {variable for command in network.immediate for variable in variables_in(command.guard)}


def _exchange(first: Block, second: Block) -> tuple[Expression, Body]:
    is_before: Expression = FALSE
    for pair in reversed(list(zip(first, second, strict=True))):
        is_before = any_of(Apply("<", pair), all_of(Apply("==", pair), is_before))
    return is_before, (Together(tuple(map(Assign, first + second, second + first))),)
