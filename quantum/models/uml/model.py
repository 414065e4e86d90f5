"""Frozen dataclasses in the words of UML 2.5.1. Elements refer to each other by `id`, which is unique across files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from quantum.errors import NOWHERE, Location, Problem

UNNAMED_EVENT = "(unnamed event)"
"""The text of a trigger that waits for an event which the file does not name."""


@dataclass(frozen=True, slots=True)
class Annotation:
    """An applied stereotype of the profile. Tag names are in lower case."""

    stereotype: str
    tags: Mapping[str, tuple[str, ...]]
    location: Location = NOWHERE
    nested: tuple[Annotation, ...] = ()
    is_drawn: bool = True
    """False if only a safety file applies the stereotype."""
    is_inherited: bool = False


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Element:
    id: str
    name: str = ""
    location: Location = NOWHERE
    annotations: tuple[Annotation, ...] = ()
    unsupported: tuple[str, ...] = ()
    """The element's features that QuantUM has no meaning for. They are refused if the analysis uses the element."""
    open_features: tuple[str, ...] = ()
    """Features that have a meaning only with a safety file. Without one they are refused like the unsupported."""
    unread: tuple[Problem, ...] = ()
    """What a class or machine holds and the reader does not know. Each is a warning if the analysis uses it."""
    is_counted: bool = True
    """False for a state or transition that the file does not define as one."""
    inherits_from: str = ""
    """The state machine that this machine extends or, for a part of a machine, the same part in the extended one."""
    copy_of: str = ""
    """The id of the original in the file, if this part of a machine is inherited unchanged."""

    @property
    def drawn_id(self) -> str:
        return self.copy_of or self.id

    def annotation(self, *stereotypes: str) -> Annotation | None:
        return next((applied for applied in self.annotations if applied.stereotype in stereotypes), None)


class TriggerKind(StrEnum):
    CALL = "call"
    SIGNAL = "signal"
    CHANGE = "change"
    TIME = "time"
    NAMED = "named"
    """Known only by its name, so either a call or a signal."""
    ANY = "any"
    """Every message that no other transition of its state names."""
    ABSOLUTE_TIME = "absolute time"
    OUTSIDE = "outside"
    """What a time or a change becomes when only the surroundings know when it occurs."""


_SPELLINGS = {TriggerKind.CHANGE: "when({})", TriggerKind.TIME: "after({})", TriggerKind.ABSOLUTE_TIME: "at({})"}


@dataclass(frozen=True, slots=True)
class Trigger:
    kind: TriggerKind
    text: str
    """The operation's or signal's name, the condition, or the delay."""
    owner: str = ""
    """The class that owns the operation. For an outside trigger that is private to one state, that state's name."""
    ports: tuple[str, ...] = ()
    """The names of the trigger's ports. If there are any, it hears only what arrives at them."""

    @property
    def is_message(self) -> bool:
        return self.kind not in _SPELLINGS

    def __str__(self) -> str:
        return _SPELLINGS.get(self.kind, "{}").format(self.text)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Transition(Element):
    source: str
    target: str
    kind: str = "external"
    triggers: tuple[Trigger, ...] = ()
    guard: str = ""
    effect: str = ""


class VertexKind(StrEnum):
    STATE = "state"
    FINAL = "final"
    INITIAL = "initial"
    CHOICE = "choice"
    JUNCTION = "junction"
    FORK = "fork"
    JOIN = "join"
    SHALLOW_HISTORY = "shallowHistory"
    DEEP_HISTORY = "deepHistory"
    ENTRY_POINT = "entryPoint"
    EXIT_POINT = "exitPoint"
    TERMINATE = "terminate"


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Vertex(Element):
    kind: VertexKind
    regions: tuple[Region, ...] = ()
    entry: str = ""
    exit: str = ""
    activity: str = ""
    """The do-activity, as text. One that is a state machine is the submachine instead."""
    activity_name: str = ""
    deferred: tuple[Trigger, ...] = ()
    submachine: str = ""
    points: tuple[Vertex, ...] = ()
    """Entry and exit points."""
    refers_to: str = ""
    """For a point on a submachine state, the submachine's own point."""

    @property
    def label(self) -> str:
        return self.name or f"({self.kind})"

    @property
    def is_state(self) -> bool:
        return self.kind in (VertexKind.STATE, VertexKind.FINAL)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Region(Element):
    vertices: tuple[Vertex, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class StateMachine(Element):
    regions: tuple[Region, ...] = ()
    points: tuple[Vertex, ...] = ()
    transitions: tuple[Transition, ...] = ()
    """The transitions of all the machine's regions, at any depth: tools disagree about which region owns one."""
    owner: str = ""
    qualified_name: str = ""

    def vertices(self) -> Iterator[Vertex]:
        def below(holder: StateMachine | Vertex) -> Iterator[Vertex]:
            yield from holder.points
            for region in holder.regions:
                for vertex in region.vertices:
                    yield vertex
                    if vertex.regions or vertex.points:
                        yield from below(vertex)

        return below(self)


@dataclass(frozen=True, slots=True)
class Port:
    """What an attribute has because it is a port."""

    is_behavior: bool = False
    is_conjugated: bool = False
    service: str = ""
    """UML-RT joins ports with no connector by this name, when one of them publishes it."""
    is_published: bool = False


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Member(Element):
    """What a class hands down to those that specialise it."""

    redefines: Mapping[str, str] = field(default_factory=dict)
    """The names, by id, of the inherited members whose place it takes, directly or not."""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Attribute(Member):
    type_name: str = ""
    type: str = ""
    default: str = ""
    lower: str = "1"
    upper: str = "1"
    is_composite: bool = False
    association: str = ""
    is_static: bool = False
    port: Port | None = None
    direction: str = ""
    """The direction of a SysML flow port or flow property: `in`, `out` or `inout`."""

    @property
    def multiplicity(self) -> str:
        upper = "*" if self.upper == "-1" else self.upper
        return upper if self.lower == self.upper else f"{self.lower}..{upper}"


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Operation(Member):
    method: str = ""
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Connector(Member):
    ends: tuple[tuple[Attribute, ...], ...] = ()
    """Each end of the connector, as the way to it from the class that owns the connector: parts, then a port or another
    attribute.
    """


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Class(Element):
    """A UML class, component or interface, or a SysML block."""

    attributes: tuple[Attribute, ...] = ()
    operations: tuple[Operation, ...] = ()
    generals: tuple[str, ...] = ()
    classifier_behavior: str = ""
    is_abstract: bool = False
    connectors: tuple[Connector, ...] = ()
    other_stereotypes: frozenset[str] = frozenset()
    """The class's stereotypes from other profiles, such as Capsule or Block."""
    qualified_name: str = ""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Enumeration(Element):
    literals: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Association(Element):
    """A UML association or dependency. It runs from the type of `ends[0]` to that of `ends[1]`."""

    ends: tuple[Attribute, ...] = ()
    is_directed: bool = True


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Constraint(Element):
    body: str = ""
    owner: str = ""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Model:
    path: Path
    tool: str = ""
    name: str = ""
    classes: Mapping[str, Class] = field(default_factory=dict)
    machines: Mapping[str, StateMachine] = field(default_factory=dict)
    enumerations: Mapping[str, Enumeration] = field(default_factory=dict)
    associations: tuple[Association, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    signals: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """Each signal's name, with those of all its generalizations."""
    settings: tuple[Annotation, ...] = ()
    """Applications of QUMAnalysis."""
    interaction_count: int = 0
    warnings: tuple[Problem, ...] = ()
    errors: tuple[Problem, ...] = ()
    """Faults that leave the model readable but not fit for analysis."""
    loose_ends: frozenset[Problem] = frozenset()
    """The errors that are references to nothing. With a safety file they are only warnings."""
    fragments: frozenset[str] = frozenset()
    """The files that hold parts of the one that was named."""

    def defines(self, element: Element) -> bool:
        """Whether the element is in the file that was named or a fragment of it, not in a file that is only used."""
        return element.location.file == str(self.path) or element.location.file in self.fragments
