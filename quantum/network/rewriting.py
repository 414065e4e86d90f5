"""Changes every statement of a body or a network."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from quantum.network.model import Body, Draw, If, Network, Statement, Together, Weighted, statements_in

Change = Callable[[Statement], Body]


def rewritten(body: Body, change: Change) -> Body:
    """The body with each statement changed, the inner ones first."""
    result: list[Statement] = []
    for statement in body:
        match statement:
            case If(cases, rest):
                inner = tuple((test, rewritten(then, change)) for test, then in cases)
                statement = If(inner, rewritten(rest, change))
            case Draw(cases, rest):
                inner = tuple((chance, rewritten(then, change)) for chance, then in cases)
                statement = replace(statement, branches=inner, rest=rewritten(rest, change))
            case Weighted(cases):
                inner = tuple((weight, rewritten(then, change)) for weight, then in cases)
                statement = replace(statement, branches=inner)
            case Together(simultaneous):
                statement = Together(rewritten(simultaneous, change))
        result += change(statement)
    return tuple(result)


def rewritten_network(network: Network, change: Change) -> Network:
    return replace(
        network,
        start=rewritten(network.start, change),
        timed=tuple(replace(command, body=rewritten(command.body, change)) for command in network.timed),
        immediate=tuple(replace(command, body=rewritten(command.body, change)) for command in network.immediate),
    )


def all_statements(network: Network) -> Iterator[Statement]:
    yield from statements_in(network.start)
    for timed in network.timed:
        yield from statements_in(timed.body)
    for immediate in network.immediate:
        yield from statements_in(immediate.body)
