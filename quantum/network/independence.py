"""Splits a condition that holds if any of some independent parts fails."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from quantum.expressions.tree import Expression, Variable, any_of, disjuncts, variables_in
from quantum.network.model import Assign, Body, Immediate, Network, Send, Timed, expressions_in, statements_in

Link = Variable | str
"""A variable or a message."""

_Member = TypeVar("_Member")


def links(body: Body, *expressions: Expression) -> list[Link]:
    found: list[Link] = [variable for term in (*expressions, *expressions_in(body)) for variable in variables_in(term)]
    for statement in statements_in(body):
        if isinstance(statement, Assign | Send):
            found.append(statement.variable if isinstance(statement, Assign) else statement.message)
    return found


def links_of(command: Timed | Immediate) -> list[Link]:
    if isinstance(command, Timed):
        return links(command.body, command.guard, command.rate)
    return [*links(command.body, command.guard), *filter(None, [command.message])]


def independent_parts(network: Network, condition: Expression) -> list[tuple[Network, Expression]]:
    """The independent parts of a network in continuous time. What the condition does not depend on is in no part."""
    leaders: dict[Link | None, Link | None] = {}

    def leader(group: Iterable[Link]) -> Link | None:
        link = next(iter(group), None)
        while leaders.setdefault(link, link) != link:
            leaders[link] = leaders[leaders[link]]
            link = leaders[link]
        return link

    terms = [(term, links((), term)) for term in disjuncts(condition)]
    start = [(statement, links((statement,))) for statement in network.start]
    timed = [(command, links_of(command)) for command in network.timed]
    immediate = [(command, links_of(command)) for command in network.immediate]
    for _, group in (*terms, *start, *timed, *immediate):
        for link in group:
            leaders[leader([link])] = leader(group)
    conditions: defaultdict[Link | None, list[Expression]] = defaultdict(list)
    for term, group in terms:
        conditions[leader(group)].append(term)

    def grouped(members: Iterable[tuple[_Member, list[Link]]]) -> defaultdict[Link | None, tuple[_Member, ...]]:
        groups: defaultdict[Link | None, tuple[_Member, ...]] = defaultdict(tuple)
        for member, group in members:
            if group:
                groups[leader(group)] += (member,)
        return groups

    variables = grouped((variable, [variable]) for variable in network.variables)
    starts, timeds, immediates = grouped(start), grouped(timed), grouped(immediate)
    return [
        (Network(variables[key], starts[key], timeds[key], immediates[key]), any_of(*part_terms))
        for key, part_terms in conditions.items()
    ]
