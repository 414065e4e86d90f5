"""The network. Time passes only while no immediate command is enabled."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum, StrEnum, auto

from quantum.errors import NOWHERE, Location, Problem
from quantum.expressions.tree import TRUE, Constant, Expression, Variable
from quantum.results.design import OpenItem

ROUNDING = 1e-14
"""Several probabilities that miss 1 by less leave nothing for the rest of their draw."""


class Kind(StrEnum):
    """What the rates of timed commands mean."""

    CTMC = auto()
    DTMC = auto()
    """Each step takes one enabled command, with a chance in proportion to its rate."""
    MDP = auto()
    """Steps that begin with different choosing events are a free choice."""


class Role(Enum):
    FAILURE = auto()
    """A failure, which is always a basic event."""
    TIMED = auto()
    """A timed step, which is a basic event under `events=all`."""
    CONSEQUENCE = auto()
    CALL = auto()
    SIGNAL = auto()
    ENTRY = auto()
    """An entry into a state. Only the search for the states that are reached has it."""
    ASSUMED = auto()
    """An outcome that the design leaves open."""


@dataclass(frozen=True, slots=True)
class Event:
    """Something that happens in a step, with its origin in the model."""

    name: str
    role: Role
    component: str
    element: str = ""
    """The id of the transition, attribute or operation."""
    source: str | None = None
    target: str | None = None
    """State names. None stands for a pseudostate: the transition continues in the component's next event."""
    receiver: str = ""
    rate: float | None = None
    probability: float | None = None
    notable: bool = True
    """Whether a run that is told in one line mentions it."""
    action: str | None = None
    """The label by which rewards know it."""
    choice: int = 0
    """If not 0, it makes a choice of an MDP. Such events come first in their step."""
    is_late: bool = False
    """Whether the event belongs to the step before, and comes first in this one."""
    open_item: OpenItem | None = None
    """If given, the surroundings decide whether this happens."""
    pause: str = ""
    """If it lies on a loop that takes no time, the name of the step that can be made to wait."""


@dataclass(frozen=True, slots=True)
class Assign:
    variable: Variable
    value: Expression
    location: Location = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class If:
    """Runs the first case whose condition holds."""

    cases: tuple[tuple[Expression, Body], ...]
    otherwise: Body = ()


@dataclass(frozen=True, slots=True)
class Draw:
    """Runs one branch with its probability, and `rest` with what is left of 1."""

    branches: tuple[tuple[Expression, Body], ...]
    rest: Body = ()
    location: Location = NOWHERE


@dataclass(frozen=True, slots=True)
class Weighted:
    """Runs one branch, and multiplies the command's rate by its weight."""

    branches: tuple[tuple[Expression, Body], ...]
    location: Location = NOWHERE


@dataclass(frozen=True, slots=True)
class Together:
    """Everything inside reads the values from before it."""

    body: Body


@dataclass(frozen=True, slots=True)
class Send:
    """Appends to the one first-in, first-out queue."""

    message: str


@dataclass(frozen=True, slots=True)
class Fault:
    """Reaching this is an error in the model."""

    problem: Problem
    is_choice: bool = False
    """No error, but a free choice in a model that was taken to have none."""
    recovery: Body | None = field(default=None, compare=False)
    """How a run can go on, so that the errors beyond this one are found too."""


Statement = Assign | If | Draw | Weighted | Together | Send | Fault | Event
Body = tuple[Statement, ...]


class Priority(IntEnum):
    """The order of immediate commands. Within one level the network's order decides, and is checked not to matter."""

    START = 0
    UPKEEP = 1
    """Bookkeeping, which is no step of the model."""
    SELECTED = 2
    SPENT = 3
    """Notes a completion event that fires nothing, once all regions have taken their transitions."""
    RECALL = 4
    DELIVERY = 5
    QUEUE = 6
    COMPLETION = 7
    INJECTION = 8
    """The injection of a failure, in an FMEA."""
    SYMMETRY = 9
    """Exchanges components that cannot be told apart."""


@dataclass(frozen=True, slots=True)
class Timed:
    guard: Expression
    rate: Expression
    body: Body
    location: Location = NOWHERE


@dataclass(frozen=True, slots=True)
class Immediate:
    name: str
    guard: Expression
    body: Body
    priority: Priority
    location: Location = NOWHERE
    message: str | None = None
    """If given, the command needs this message at the head of the queue, and takes it."""


@dataclass(frozen=True, slots=True)
class Hazard:
    name: str
    condition: Expression
    max_probability: float | None = None
    location: Location = NOWHERE
    cost: float | None = None


@dataclass(frozen=True, slots=True)
class Watch:
    """A warning to give if the condition holds in a reachable state."""

    condition: Expression
    problem: Problem


@dataclass(frozen=True, slots=True)
class Network:
    variables: tuple[Variable, ...]
    start: Body
    timed: tuple[Timed, ...]
    immediate: tuple[Immediate, ...] = ()
    watches: tuple[Watch, ...] = ()
    kind: Kind = Kind.CTMC
    initial: Expression | None = None
    """If given, every state in which it holds is an initial one, and `start` is not run."""


@dataclass(frozen=True, slots=True)
class Reward:
    """Earned for each unit of time in which the guard holds or, with an action, for each step that has it."""

    guard: Expression
    value: Expression
    action: str | None = None
    location: Location = NOWHERE


def first_of(cases: Iterable[tuple[Expression, Body]], otherwise: Body = ()) -> Body:
    """An `If` without the cases that cannot be taken or do nothing."""
    kept = []
    for condition, body in cases:
        if condition == TRUE:
            otherwise = body
            break
        if not isinstance(condition, Constant):
            kept.append((condition, body))
    while kept and kept[-1][1] == otherwise:
        kept.pop()
    return (If(tuple(kept), otherwise),) if kept else otherwise


def when(condition: Expression, then: Body, otherwise: Body = ()) -> Body:
    return first_of([(condition, then)], otherwise)


def put(variable: Variable, value: int) -> Body:
    return (Assign(variable, Constant(value)),)


def with_rest(chances: Sequence[float]) -> list[float]:
    """The probabilities of a draw's branches, and last that of its rest."""
    left = 1 - sum(chances)
    return [*chances, 0 if abs(left) < ROUNDING and sum(map(bool, chances)) > 1 else left]


def statements_in(body: Body) -> Iterator[Statement]:
    for statement in body:
        yield statement
        match statement:
            case If(cases, rest) | Draw(cases, rest):
                for _, inner in cases:
                    yield from statements_in(inner)
                yield from statements_in(rest)
            case Weighted(cases):
                for _, inner in cases:
                    yield from statements_in(inner)
            case Together(inner):
                yield from statements_in(inner)


def expressions_in(body: Body) -> Iterator[Expression]:
    """All that a body reads."""
    for statement in statements_in(body):
        match statement:
            case Assign(_, value):
                yield value
            case If(cases) | Draw(cases) | Weighted(cases):
                yield from (condition for condition, _ in cases)
