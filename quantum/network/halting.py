"""Networks in which some runs are cut short: at an error that has been reported, or at one failure too many."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from quantum.expressions.tree import Constant, Expression, Variable, all_of, any_of, apply, equals, negation
from quantum.network.model import Assign, Body, Event, Fault, Immediate, Network, Role, Statement, put, when
from quantum.network.rewriting import all_statements, rewritten_network

_HALTED = Variable("halted", 0, 1, 0)
HALT = put(_HALTED, 1)
"""After it, no command of a network from `haltable` is enabled."""
IS_HALTED: Expression = _HALTED


def haltable(network: Network) -> Network:
    if _HALTED in network.variables:
        return network
    goes_on = negation(_HALTED)
    return replace(
        network,
        variables=(*network.variables, _HALTED),
        timed=tuple(replace(command, guard=all_of(command.guard, goes_on)) for command in network.timed),
        immediate=tuple(replace(command, guard=all_of(command.guard, goes_on)) for command in network.immediate),
    )


def past_error(network: Network, culprit: Statement | Immediate) -> Network:
    """A network in which runs get past an error as well as they can, so that the errors beyond it show."""
    if isinstance(culprit, Immediate):
        looping = (replace(each, body=HALT) if each is culprit else each for each in network.immediate)
        return haltable(replace(network, immediate=tuple(looping)))

    def mended(statement: Statement) -> Body:
        match statement, culprit:
            case Fault(), Fault() if statement == culprit:
                return HALT if statement.recovery is None else statement.recovery
            case Assign(variable, value, location), Assign(wrong, _, where) if variable is wrong and location == where:
                least = apply("max", apply("floor", value), Constant(variable.lower))
                return (replace(statement, value=apply("min", least, Constant(variable.upper))),)
        return HALT if statement == culprit else (statement,)

    return haltable(rewritten_network(network, mended))


def with_few_failures(network: Network, most: int, cut_sets: Sequence[Collection[str]]) -> tuple[Network, Expression]:
    """A network whose runs have at most so many different failures, and never more than all of a known cut set.

    The condition says in which states the limit may be in the way.
    """
    events = (statement for statement in all_statements(network) if isinstance(statement, Event))
    names = dict.fromkeys(event.name for event in events if event.role is Role.FAILURE)
    occurred = {name: Variable(f"{name} occurred", 0, 1, 0) for name in names}
    count = Variable("failures", 0, most, 0)

    def is_barred(name: str) -> Expression:
        beyond = [
            all_of(*(occurred[other] for other in cut_set if other != name), apply(">=", count, Constant(len(cut_set))))
            for cut_set in cut_sets
        ]
        return all_of(negation(occurred[name]), any_of(equals(count, most), *beyond))

    barred = {name: is_barred(name) for name in names}

    def counted(statement: Statement) -> Body:
        if not (isinstance(statement, Event) and statement.role is Role.FAILURE):
            return (statement,)
        first = (*put(occurred[statement.name], 1), Assign(count, apply("+", count, Constant(1))))
        return (statement, *when(barred[statement.name], HALT, when(negation(occurred[statement.name]), first)))

    def is_allowed(body: Body) -> Expression:
        certain = (step.name for step in body if isinstance(step, Event) and step.role is Role.FAILURE)
        return negation(any_of(*map(barred.__getitem__, certain)))

    timed = tuple(replace(command, guard=all_of(command.guard, is_allowed(command.body))) for command in network.timed)
    limited = replace(network, variables=(*network.variables, *occurred.values(), count), timed=timed)
    return haltable(rewritten_network(limited, counted)), any_of(equals(count, most), _HALTED)
