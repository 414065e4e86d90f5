"""What the parts of the translation share: the model, the user's options and the growing network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from quantum.errors import NOWHERE, Diagnostics, Location, Problem
from quantum.expressions.tree import FALSE, Constant, Expression, Variable, any_of
from quantum.models.uml.model import Element, Model
from quantum.models.uml.parameters import Parameters
from quantum.models.uml.safety_file.contents import SafetyFile
from quantum.network.model import Body, Event, Immediate, Network, Priority, Role, Timed, Watch
from quantum.results.design import SURROUNDINGS, OpenItem, OpenKind

if TYPE_CHECKING:
    from quantum.models.uml.statecharts.occurrences import Occurrences
    from quantum.models.uml.surroundings.freedom import Freedom

SAFETY_FILE_HINT = "in a safety file ('quantum init DIR --from MODEL' writes one)"


@dataclass
class Context:
    model: Model
    parameters: Parameters
    diagnostics: Diagnostics
    phases: int = 1
    untimed_rate: float | None = None
    safety_file: SafetyFile | None = None
    freedom: Freedom | None = None
    """What the surroundings may decide. It is set only if the design has its open meaning."""
    occurrences: Occurrences | None = None
    idle_items: dict[OpenItem, None] = field(default_factory=dict)
    """The events that never fire and the inputs that never change, for want of a safety file."""
    asks_for_failures: bool = False
    """Whether a guard or an action uses `failed()`."""
    counts_all_steps: bool = False
    assumptions: dict[str, None] = field(default_factory=dict)
    assumed: dict[str, dict[str, None]] = field(default_factory=dict)
    variables: list[Variable] = field(default_factory=list)
    start: Body = ()
    timed_commands: list[Timed] = field(default_factory=list)
    immediate_commands: list[Immediate] = field(default_factory=list)
    watches: list[Watch] = field(default_factory=list)

    def assume(self, sentence: str) -> None:
        """State a reading that the model leaves open."""
        self.assumptions[sentence] = None

    def note(self, reading: str, subject: str) -> None:
        """State a reading that is made for many things, which are then listed together."""
        self.assumed.setdefault(reading, {})[subject] = None

    def warn_of_idle(self, kind: OpenKind, name: str, message: str, location: Location) -> None:
        self.idle_items[OpenItem(kind, name, location)] = None
        self.diagnostics.warn(message, location)

    def refuse_unsupported(self, element: Element) -> None:
        for problem in element.unread:
            self.diagnostics.warn(problem.message, problem.location)
        for feature in element.unsupported:
            self.diagnostics.error(feature, element.location)
        for feature in element.open_features:
            if self.freedom is None:
                self.diagnostics.error(f"{feature}, or leave it open {SAFETY_FILE_HINT}", element.location)
            elif "is not there" in feature and "its event" not in feature:
                self.diagnostics.warn(feature, element.location)

    def timed_step(self, name: str, rate: float) -> Body:
        """What makes an outside event with a rate a basic event, where every timed step is one."""
        return (Event(name, Role.TIMED, SURROUNDINGS, "", "", name, rate=rate),) if self.counts_all_steps else ()

    def variable(
        self,
        name: str,
        upper: int,
        *,
        lower: int = 0,
        initial: int = 0,
        names: Sequence[str] = (),
        transient: bool = False,
    ) -> Variable:
        self.variables.append(Variable(name, lower, upper, initial, tuple(names), transient))
        return self.variables[-1]

    def flag(self, name: str, *, initial: bool = False, transient: bool = False) -> Variable:
        return self.variable(name, 1, initial=int(initial), names=("false", "true"), transient=transient)

    def timed(self, guard: Expression, rate: Expression | float, body: Body, location: Location) -> None:
        if guard != FALSE:
            self.timed_commands.append(
                Timed(guard, Constant(rate) if isinstance(rate, float) else rate, body, location)
            )

    def immediate(
        self, name: str, guard: Expression, body: Body, priority: Priority, location: Location = NOWHERE,
        message: str | None = None,
    ) -> None:  # fmt: skip
        if guard != FALSE:
            self.immediate_commands.append(Immediate(name, guard, body, priority, location, message))

    def upkeep(self, guard: Expression, body: Body, location: Location = NOWHERE) -> None:
        self.immediate("", guard, body, Priority.UPKEEP, location)

    def step(self, name: str, guard: Expression, rate: float | None, body: Body, location: Location) -> None:
        """A step of the model that takes no time unless it has a rate."""
        rate = self.untimed_rate if rate is None else rate
        if rate is None:
            self.immediate(name, guard, body, Priority.COMPLETION, location)
        else:
            self.timed(guard, rate, body, location)

    def watch(self, condition: Expression, problem: Problem) -> None:
        """Warn once if the condition, or another that was given for the same problem, can hold."""
        earlier = [watch.condition for watch in self.watches if watch.problem == problem]
        self.watches = [watch for watch in self.watches if watch.problem != problem]
        self.watches.append(Watch(any_of(*earlier, condition), problem))

    def network(self) -> Network:
        commands = tuple(self.timed_commands), tuple(self.immediate_commands)
        return Network(tuple(self.variables), self.start, *commands, tuple(self.watches))
