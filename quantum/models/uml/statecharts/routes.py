"""Compound transitions as far as their delay or trigger, and the choice among those that are enabled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from quantum.errors import Location, Problem
from quantum.expressions.tree import TRUE, Constant, Expression, Variable, choice
from quantum.models.uml.model import Trigger, VertexKind
from quantum.models.uml.statecharts.chart import Chart, Edge, Node
from quantum.network.model import Body, Draw, Fault, Weighted, first_of


@dataclass(eq=False, repr=False)
class Route:
    """The segments from a state up to the last one that has a rate, a trigger or, entering a pattern, a failure."""

    segments: tuple[Edge, ...]
    legs: tuple[Edge, ...] = ()
    """The transitions into the join at which it starts."""
    armed: Variable | None = None
    """A flag that is set while the route's delay runs, if an event starts the delay."""
    declined: Variable | None = None
    """A flag that is set once the route's probability has been drawn in vain, until the route is enabled anew."""

    @property
    def last(self) -> Edge:
        return self.segments[-1]

    @property
    def sources(self) -> list[Node]:
        return [edge.source for edge in self.legs or self.segments[:1]]

    @property
    def triggers(self) -> tuple[Trigger, ...]:
        return tuple(trigger for edge in self.segments for trigger in edge.triggers)

    def __str__(self) -> str:
        return self.last.name or self.segments[0].name or f"{self.sources[0].name}->{self.last.target.name}"


def _starts_a_route(edge: Edge, entering: bool) -> bool:
    beyond = edge.target.outgoing if edge.target.kind is VertexKind.JUNCTION else ()
    return edge.is_delayed or bool(edge.triggers) or (entering and edge.is_failure) or any(
        _starts_a_route(onward, entering) for onward in beyond
    )  # fmt: skip


def _extend(segments: tuple[Edge, ...], entering: bool) -> Iterator[tuple[Edge, ...]]:
    last = segments[-1]
    open_ended = last.target.kind is VertexKind.JUNCTION and not (last.is_delayed or last.probability is not None)
    if open_ended and any(_starts_a_route(onward, entering) for onward in last.target.outgoing):
        for onward in last.target.outgoing:
            yield from _extend((*segments, onward), entering)
    else:
        yield segments


def routes_of(chart: Chart) -> list[Route]:
    routes = []
    for node in chart.nodes:
        is_join = node.kind is VertexKind.JOIN and bool(node.incoming)
        for edge in node.outgoing if node.is_state or is_join else ():
            if edge.target.kind is not VertexKind.JOIN:
                legs = tuple(node.incoming) if is_join else ()
                routes += [Route(segments, legs) for segments in _extend((edge,), node is chart.normal)]
    return routes


@dataclass(frozen=True)
class Option:
    name: str
    enabled: Expression
    probability: float | None
    body: Body
    location: Location
    guard: str = ""
    """The guard as it is written in the model."""
    is_at_junction: bool = False
    """Whether the option leaves a junction, so that its guard was evaluated when the compound transition began."""


Selection = Callable[[Sequence[Option], str, Body], Body]
"""Takes one of the options at the named place, or runs the body if none is enabled."""


def select(options: Sequence[Option], place: str, otherwise: Body, undrawn: Body = ()) -> Body:
    """Draw among the enabled options with a probability; failing that, run `undrawn` and take the one without."""
    plain = [option for option in options if option.probability is None]
    cases = []
    for index, option in enumerate(plain):
        clashes = [
            (rival.enabled, ambiguity(option.name, rival.name, place, option.location, option.body, rival.body))
            for rival in plain[index + 1 :]
        ]
        cases.append((option.enabled, first_of(clashes, option.body)))
    return with_draw(options, undrawn + first_of(cases, otherwise))


def with_draw(options: Sequence[Option], rest: Body) -> Body:
    """A draw among the enabled options that have a probability."""
    branches = tuple(
        (choice(option.enabled, Constant(option.probability), Constant(0)), option.body)
        for option in options
        if option.probability is not None
    )
    return (Draw(branches, rest, options[0].location),) if branches else rest


def ambiguity(first: str, second: str, place: str, location: Location, *ways_on: Body) -> Body:
    message = (
        f"the transitions '{first}' and '{second}' of {place} are both enabled, with nothing to choose between them; "
        "give them guards that exclude each other, probabilities or rates"
    )
    recovery = (Weighted(tuple((TRUE, way) for way in ways_on)),) if ways_on else None
    return (Fault(Problem(message, location), recovery=recovery),)
