"""A network that leaves things to its surroundings.

A timed command whose first event has an open item can happen at any time, and its rate is a stand-in. A `Weighted`
statement is a free choice among the branches whose condition holds. So the graph of the chain holds every run under
any surroundings, while its probabilities mean nothing.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from quantum.errors import Location
from quantum.expressions.tree import Variable
from quantum.network.model import Body, Event, Network, Role, Statement, Timed, Weighted, first_of
from quantum.network.rewriting import all_statements, rewritten_network
from quantum.results.design import Assumed, OpenItem, OpenKind

DELIVERY = "delivery of "
"""How the name of a step begins that is the sending of a message."""


@dataclass(frozen=True, kw_only=True)
class Design:
    """What a network says of the state machines that it was made from."""

    states: Mapping[str, Location]
    """The place of each state by name, each class once."""
    entered: Mapping[tuple[Variable, int], tuple[str, ...]]
    """The states that are active once a variable has taken a value."""
    owners: Mapping[Variable, str]
    """The unit whose states each of those variables holds."""
    instances: Mapping[str, Location]
    machines: tuple[str, ...] = ()
    """The instances that have a state machine."""
    sample_state: str = ""
    """A state as `in()` takes it, to show in an example."""
    injected: frozenset[str] = frozenset()
    """The failures that a safety file adds."""
    harmless: frozenset[str] = frozenset()
    """The injected failures that only stop a component and that no guard asks about, so they lead to no new state."""
    assumed: Assumed = field(default_factory=dict)
    unread_actions: tuple[OpenItem, ...] = ()
    """Actions that were not read. They are taken to do nothing, so no hazard depends on them, but can be bound."""
    has_safety_file: bool = False
    idle_items: tuple[OpenItem, ...] = ()
    """The events that never fire and the inputs that never change, for want of a safety file."""


def is_outside(command: Timed) -> bool:
    first = command.body[0] if command.body else None
    return isinstance(first, Event) and first.open_item is not None


def open_items(network: Network) -> list[OpenItem]:
    events = (statement for statement in all_statements(network) if isinstance(statement, Event))
    return by_kind({event.open_item: None for event in events if event.open_item})


def by_kind(items: Mapping[OpenItem, None]) -> list[OpenItem]:
    return sorted(items, key=lambda item: list(OpenKind).index(item.kind))


def without_failures(network: Network, names: frozenset[str]) -> Network:
    """The network without those of the named failures that have a delay of their own."""

    def is_one(command: Timed) -> bool:
        first = command.body[0] if command.body else None
        return isinstance(first, Event) and first.role is Role.FAILURE and first.name in names

    return replace(network, timed=tuple(command for command in network.timed if not is_one(command)))


def closed(network: Network) -> Network:
    """The network under one of its surroundings: nothing comes from outside, and each free choice takes its first."""

    def settled(statement: Statement) -> Body:
        if isinstance(statement, Weighted):
            return first_of(statement.branches)
        return () if isinstance(statement, Event) and statement.open_item else (statement,)

    inside = tuple(command for command in network.timed if not is_outside(command))
    return rewritten_network(replace(network, timed=inside), settled)
