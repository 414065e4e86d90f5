"""One unit's state machines as a single hierarchy, whose top states are the normal behaviour and the patterns.

The states of nested single regions share a variable and are ranges of its values. Each region of an orthogonal
state has a variable of its own, which is 0 while that state is not active.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from quantum.errors import Location
from quantum.expressions.tree import FALSE, TRUE, Constant, Expression, Variable, any_of, within
from quantum.models.uml.model import Transition, Trigger, TriggerKind, Vertex, VertexKind

STATIC_BRANCHES = (VertexKind.JUNCTION, VertexKind.ENTRY_POINT, VertexKind.EXIT_POINT)
PASSAGES = (VertexKind.CHOICE, VertexKind.JUNCTION, VertexKind.FORK, VertexKind.JOIN)
HISTORIES = (VertexKind.SHALLOW_HISTORY, VertexKind.DEEP_HISTORY)


@dataclass(eq=False, repr=False)
class Area:
    """A region."""

    name: str
    owner: Node | None
    nodes: list[Node] = field(default_factory=list)
    history: Variable | None = None
    """The number of the state that was entered last, from 1."""

    @property
    def states(self) -> list[Node]:
        return [node for node in self.nodes if node.is_state]

    @property
    def initial(self) -> Node | None:
        return next((node for node in self.nodes if node.is_initial), None)


@dataclass(eq=False, repr=False)
class Node:
    """A vertex. An entry or exit point lies in the same area as its host."""

    vertex: Vertex
    kind: VertexKind
    area: Area
    host: Node | None = None
    regions: list[Area] = field(default_factory=list)
    outgoing: list[Edge] = field(default_factory=list)
    incoming: list[Edge] = field(default_factory=list)
    variable: Variable | None = None
    values: range = range(0)
    resets: list[Variable] = field(default_factory=list)
    """Timers and the like, which go back to 0 when the state is left."""
    has_ended: Expression = TRUE
    """Whether the state's do-activity has ended."""

    @property
    def name(self) -> str:
        return self.vertex.label

    @property
    def location(self) -> Location:
        return self.vertex.location

    @property
    def is_state(self) -> bool:
        return self.kind in (VertexKind.STATE, VertexKind.FINAL)

    @property
    def is_initial(self) -> bool:
        return self.vertex.kind is VertexKind.INITIAL

    @property
    def is_leaf(self) -> bool:
        """Whether the state is one value of its variable."""
        return len(self.regions) != 1

    def lineage(self) -> list[Node]:
        """The node, then the states round it from the inside out."""
        return [self, *(self.area.owner.lineage() if self.area.owner else ())]

    def descendants(self) -> Iterator[Node]:
        for region in self.regions:
            for node in region.nodes:
                yield node
                yield from node.descendants()

    def is_within(self, other: Node) -> bool:
        return other in self.lineage()

    def is_orthogonal_to(self, other: Node) -> bool:
        for ours, theirs in zip(reversed(self.lineage()), reversed(other.lineage()), strict=False):
            if ours is not theirs:
                return ours.area is not theirs.area
        return False


@dataclass(eq=False, repr=False)
class Edge:
    """A transition, with its annotations evaluated."""

    transition: Transition
    source: Node
    target: Node
    name: str
    triggers: tuple[Trigger, ...] = ()
    rate: float | None = None
    probability: float | None = None
    is_failure: bool = False
    is_repair: bool = False
    is_added: bool = False
    """Whether the edge is not drawn, but added to give a loose drawing a meaning."""

    @property
    def location(self) -> Location:
        return self.transition.location

    @property
    def is_internal(self) -> bool:
        return self.transition.kind == "internal" and self.source is self.target

    @property
    def is_delayed(self) -> bool:
        return self.rate is not None or any(trigger.kind is TriggerKind.TIME for trigger in self.triggers)

    def __str__(self) -> str:
        return self.name or f"{self.source.name}->{self.target.name}"


@dataclass(frozen=True)
class Position:
    """A moment in the middle of a transition, when its variables do not yet say which states are active."""

    active: frozenset[Node]
    unsettled: frozenset[Variable | None] | None
    """The state variables that are not settled at this position. None stands for all variables."""

    @staticmethod
    def inside(place: Node | Area) -> Position:
        node = place if isinstance(place, Node) else place.owner
        states = node.lineage() if node else []
        area_variables = [state.variable for state in place.states[:1]] if isinstance(place, Area) else []
        return Position(frozenset(states), frozenset([*area_variables, *(state.variable for state in states)]))


BEFORE_START = Position(frozenset(), None)


def active(states: Iterable[Node], position: Position | None = None) -> Expression:
    """Whether any of the states is active."""
    terms: list[Expression] = []
    values: dict[Variable, set[int]] = {}
    for state in states:
        assert state.variable is not None
        if position and (position.unsettled is None or state.variable in position.unsettled):
            terms.append(Constant(state in position.active))
        else:
            values.setdefault(state.variable, set()).update(state.values)
    for variable, taken in values.items():
        firsts = sorted(value for value in taken if value - 1 not in taken)
        lasts = sorted(value for value in taken if value + 1 not in taken)
        terms += [within(variable, first, last) for first, last in zip(firsts, lasts, strict=True)]
    return any_of(*terms) if terms else FALSE


@dataclass(eq=False, repr=False)
class Chart:
    top: Area
    normal: Node
    is_sound: bool = True
    """False if the chart is drawn so wrongly that its transitions cannot be followed."""

    @property
    def nodes(self) -> list[Node]:
        return [node for state in self.top.nodes for node in (state, *state.descendants())]

    @property
    def states(self) -> list[Node]:
        return [node for node in self.nodes if node.is_state]

    @property
    def edges(self) -> list[Edge]:
        return [edge for node in self.nodes for edge in node.outgoing]

    @property
    def message_triggers(self) -> list[Trigger]:
        deferred = [trigger for node in self.nodes for trigger in node.vertex.deferred]
        return [
            trigger for trigger in deferred + [t for edge in self.edges for t in edge.triggers] if trigger.is_message
        ]


def region_of(node: Node, host: Node) -> Area | None:
    return next((inner.area for inner in node.lineage() if inner.area.owner is host), None)


def is_forking(node: Node) -> bool:
    """An entry point whose transitions lead into different regions acts as a fork."""
    if node.kind is VertexKind.ENTRY_POINT and node.host:
        return len({region_of(edge.target, node.host) for edge in node.outgoing}) > 1
    return node.kind is VertexKind.FORK


def is_static_branch(node: Node) -> bool:
    return node.kind in STATIC_BRANCHES and bool(node.outgoing) and not is_forking(node)


def is_on_cycle(start: Node) -> bool:
    seen: set[Node] = set()
    pending = [start]
    while pending:
        fresh = {edge.target for edge in pending.pop().outgoing if not edge.target.is_state} - seen
        seen |= fresh
        pending += fresh
    return start in seen
