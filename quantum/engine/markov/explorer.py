"""Builds the chain of a network. Runs to completion are eliminated on the way, so every state takes time."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Flags, Ints, doubled
from quantum.engine.markov import expansion, interpreter, workspace
from quantum.engine.markov.chain import Chain, Labels, told
from quantum.engine.markov.initial import initial_states
from quantum.engine.markov.orders import OrderCheck
from quantum.engine.markov.program import NONE, Program
from quantum.engine.markov.table import Table
from quantum.engine.markov.workspace import Findings, Graph, Relevance, Scratch
from quantum.errors import FreeChoiceError, ModelError, Problem, TimelessLoopError
from quantum.network.model import Assign, Draw, Event, Fault, Hazard, Immediate, Network, Role, Statement
from quantum.network.openness import DELIVERY

MAX_STATES = 8_000_000
MAX_TRANSITIONS = 120_000_000

FIRST_EDGES = 4096
_BYTES_PER_TRANSITION = 100
_EXPLODING_STATES = 20_000
_RACES_PER_CHECK = 1024
_LOOP_TAIL = 200
_SECONDS_PER_INSTRUCTION = 6e-6


class TooLargeError(ModelError):
    """The chain has more states or transitions than the limit."""


class RunError(ModelError):
    """A run does what has no meaning. The culprit is the statement, or for a loop one of its commands."""

    culprit: Statement | Immediate | None = None
    fault: object = None
    """A key that is equal for two runs that show the same error."""


class EndlessError(RunError):
    """A loop takes no time."""


@dataclass(frozen=True)
class StateSpace:
    chain: Chain
    hazards: Flags
    """For each state and hazard, whether it holds. States in which all hold are not explored further."""
    warnings: tuple[Problem, ...]
    states: Ints
    """The states, packed as the network's `Layout` says."""


@dataclass(frozen=True)
class Limits:
    states: int = MAX_STATES
    precision: float = 1e-3
    """The relative width of the bounds from a partial exploration."""


@cache
def max_transitions() -> int:
    """How many transitions fit in memory and can be solved. A system that runs out may end the process silently."""
    sizes = [MAX_TRANSITIONS * _BYTES_PER_TRANSITION]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    return min(sizes) // _BYTES_PER_TRANSITION


def explore(
    network: Network, hazards: Sequence[Hazard], max_states: int = MAX_STATES, *,
    keep_loops: bool = False, may_give_up: bool = False,
) -> StateSpace:  # fmt: skip
    """The whole state space, or `TooLargeError`: with `may_give_up`, as soon as the limit is plainly out of reach."""
    explorer, excess = Explorer(network, hazards, keep_loops=keep_loops), ""
    try:
        for _ in explorer.slices():
            states, edges, done = explorer.counts[[workspace.STATES, workspace.EDGES, workspace.CURRENT]].tolist()
            # Where most of so many states are still waiting, the levels grow too fast to end within the limit.
            if states - 1 > max_states or (may_give_up and states > max(_EXPLODING_STATES, max_states // 8, 5 * done)):
                excess = f"more than {min(states - 2, max_states):,} states"
            elif max(edges, len(explorer.targets) // 2) > max_transitions():
                excess = f"more than {max_transitions():,} transitions"
            if excess:
                break
        else:
            return explorer.space()
    except MemoryError:
        excess = "more than the memory holds"
    del explorer  # or the error's traceback would keep its arrays
    raise TooLargeError(f"the model is too large to explore in full: {excess}")


def explore_at_most(network: Network, hazards: Sequence[Hazard], states: int, edges: int) -> tuple[StateSpace, bool]:
    """The state space up to the limits, with loops, and whether it is whole. Unexpanded states have no edges."""
    explorer = Explorer(network, hazards, keep_loops=True)
    counts = explorer.counts
    for _ in explorer.slices():
        is_full = (
            counts[workspace.STATES] - 1 > states or max(counts[workspace.EDGES], len(explorer.targets) // 2) > edges
        )
        if is_full and counts[workspace.CURRENT] < counts[workspace.STATES]:
            explorer.check_orders()
            explorer.starts[counts[workspace.CURRENT] + 1 :] = counts[workspace.EDGES]
            counts[workspace.CURRENT] = counts[workspace.STATES]
            return explorer.space(), False
    return explorer.space(), True


class Explorer:
    def __init__(
        self, network: Network, hazards: Sequence[Hazard], *, keep_loops: bool = False, is_partial: bool = False
    ) -> None:
        self.hazards = hazards
        self.watches = network.watches
        conditions = [hazard.condition for hazard in hazards] + [watch.condition for watch in self.watches]
        self.program = program = Program(network, conditions)
        reserved = 2 if is_partial else 1  # the start, and the unknown state
        self.states = Table(program.layout.state_words, first=reserved)
        self.states.rows[0] = program.initial[: program.layout.state_words]
        self.labels = Table(2, first=1)
        self.starts = np.zeros(len(self.states.rows) + 1, np.int64)
        self.holds = np.zeros((len(self.states.rows), len(conditions)), np.bool_)
        self.targets = np.zeros(FIRST_EDGES, np.int32)
        self.rates = np.zeros(FIRST_EDGES)
        self.edge_labels = np.zeros(FIRST_EDGES, np.int32)
        self.races = np.zeros((_RACES_PER_CHECK, 3 + len(program.initial)), np.int64)
        self.glimpses = np.full((len(hazards), 2), NONE, np.int64)
        self.glimpsed = np.zeros(len(hazards), np.bool_)
        self.counts = np.zeros(workspace.MOST_FORCED + 1, np.int64)
        self.counts[[workspace.STATES, workspace.LABELS, workspace.HAZARDS]] = reserved, 1, len(hazards)
        self.counts[[workspace.QUEUE, workspace.LOOPS]] = program.layout.queue, keep_loops
        self.weights = np.zeros(len(self.states.rows) if is_partial else 0)
        self.failures = np.zeros(len(self.weights), np.int32)
        self.flows = np.zeros(workspace.NUMBERS + workspace.BINS)
        self.trail = interpreter.new_trail()
        self.stack = program.new_stack()
        self.orders = OrderCheck(program)
        if network.initial is not None:
            self._begin_with(initial_states(network))

    def _begin_with(self, rows: Ints) -> None:
        while len(self.states.rows) <= len(rows) + 1:
            self._make_room(workspace.STATES_FULL)
        while len(self.targets) <= len(rows):
            self._make_room(workspace.EDGES_FULL)
        self.states.rows[1 : len(rows) + 1] = rows
        self.counts[[workspace.STATES, workspace.EDGES, workspace.CURRENT]] = len(rows) + 1, len(rows), 1
        self._make_room(workspace.STATES_FULL)  # which hashes them
        self.starts[1] = len(rows)
        self.targets[: len(rows)], self.rates[: len(rows)] = np.arange(1, len(rows) + 1), 1 / len(rows)

    def begin_anew(self, rows: Ints) -> None:
        """Start the exploration from these states, and forget all others."""
        rows = rows.copy()
        self.states = Table(self.program.layout.state_words, first=1)
        self.starts = np.zeros(len(self.states.rows) + 1, np.int64)
        self.holds = np.zeros((len(self.states.rows), self.holds.shape[1]), np.bool_)
        self.counts[workspace.STATES] = 1
        self._begin_with(rows)

    def begin_again(self) -> None:
        """Forget the edges but keep the states found so far. The last `space` stays as it is."""
        self.starts, self.targets = np.zeros(len(self.starts), np.int64), np.zeros(len(self.targets), np.int32)
        self.rates, self.edge_labels = np.zeros(len(self.rates)), np.zeros(len(self.rates), np.int32)
        self.counts[[workspace.CURRENT, workspace.EDGES]] = self.flows[workspace.SUMS :] = 0

    def slices(self) -> Iterator[None]:
        """Expands every state from the current one on, with a pause now and then."""
        program, counts = self.program, self.counts
        scratch = self._new_scratch()
        is_failure = np.array([event.role is Role.FAILURE for event in program.events], np.bool_)
        effort.spend(1e-3 + _SECONDS_PER_INSTRUCTION * len(program.code))
        status = workspace.PAUSED
        while status != interpreter.OK:
            counts[workspace.WORK] = 0
            status = expansion.expand(program.tables(), *self._arrays(is_failure), scratch, counts)
            if status > interpreter.OK:
                raise self._failure(status)
            effort.spend(entries=int(counts[workspace.WORK]))
            yield
            self._make_room(status)
            progress.status(f"Exploring: {counts[workspace.STATES]:,} states, {counts[workspace.EDGES]:,} transitions")

    def _new_scratch(self) -> Scratch:
        program, size = self.program, len(self.program.commands)
        source, work, earlier, key = np.tile(program.initial, (4, 1))
        return Scratch(
            source, work, earlier, key, ready=np.zeros(size, np.int64), ready_rates=np.zeros(size),
            known_labels=np.full(size, NONE, np.int64), run_work=program.run_lengths() // 2,
            trail=self.trail, stack=self.stack,
        )  # fmt: skip

    def _arrays(self, is_failure: Flags) -> tuple[Graph, Findings, Relevance]:
        graph = Graph(
            self.states.slots, self.states.rows, self.holds, self.labels.slots, self.labels.rows,
            self.starts, self.targets, self.rates, self.edge_labels,
        )  # fmt: skip
        findings = Findings(self.races, self.glimpses, self.glimpsed)
        return graph, findings, Relevance(self.weights, self.failures, is_failure, self.flows)

    def space(self) -> StateSpace:
        chain = self._chain()
        holds, states = self.holds[: chain.size], self.states.rows[: chain.size]
        return StateSpace(chain, holds[:, : len(self.hazards)], tuple(self._warnings(chain, holds)), states)

    def _make_room(self, status: int) -> None:
        if status == workspace.STATES_FULL:
            self.states.grow(int(self.counts[workspace.STATES]))
            self.starts, self.holds = doubled(self.starts), doubled(self.holds)
            self.weights, self.failures = doubled(self.weights), doubled(self.failures)
        elif status == workspace.EDGES_FULL:
            self.targets, self.rates = doubled(self.targets), doubled(self.rates)
            self.edge_labels = doubled(self.edge_labels)
        elif status == workspace.LABELS_FULL:
            self.labels.grow(int(self.counts[workspace.LABELS]))
        elif status in (workspace.RACES_FULL, interpreter.OK):
            self.check_orders()

    def check_orders(self) -> None:
        """Check whether order matters among the simultaneous steps met since the last check."""
        races = self.races[: self.counts[workspace.RACES]]
        self.orders.check(races[:, 3:], lambda race: self._run(*races[race, :3].tolist()))
        self.counts[workspace.RACES] = 0
        if len(races) and races[0, 0] == self.counts[workspace.CURRENT]:  # one state fills it, and would again
            self.races = doubled(self.races)

    def _chain(self) -> Chain:
        """What has been explored so far."""
        edges = self.counts[workspace.EDGES]
        starts = self.starts[: self.counts[workspace.CURRENT] + 1]
        labels = Labels(self.labels.rows[: self.counts[workspace.LABELS]], self.program.events)
        return Chain(starts, self.targets[:edges], self.rates[:edges], self.edge_labels[:edges], labels)

    def _run(self, state: int, label: int = 0, length: int | None = None) -> list[Event]:
        chain = self._chain()
        return [*chain.run_to(state), *chain.labels[label][:length]]

    def _warnings(self, chain: Chain, holds: Flags) -> list[Problem]:
        warnings = list(self.orders.warnings)
        for hazard, (state, label) in zip(self.hazards, self.glimpses.tolist(), strict=True):
            if state != NONE:
                message = (
                    f"'{hazard.name}' holds in the middle of a step but not at its end, which does not count. "
                    f"Run: {told(self._run(state, label))}"
                )
                warnings.append(Problem(message, hazard.location))
        seen = holds[:, len(self.hazards) :]
        for watch, states in zip(self.watches, seen.T, strict=True):
            if states.any():
                run = told(chain.run_to(int(states.argmax())))
                warnings.append(Problem(f"{watch.problem.message}. Run: {run}", watch.problem.location))
        return warnings

    def _failure(self, status: int) -> RunError:
        at, value = int(self.trail[interpreter.AT]), self.stack[interpreter.RESULT]
        numbers = self.trail[interpreter.EVENTS : interpreter.EVENTS + self.trail[interpreter.EVENT_COUNT]].tolist()
        step = [self.program.events[number] for number in numbers]
        location = self.program.origin(at)
        culprit: Statement | Immediate | None = self.program.statements.get(at)
        match status, culprit:
            case interpreter.ENDLESS, _:
                if pauses := _pauses(step):
                    raise TimelessLoopError(pauses)
                culprit = self.program.immediate_at(at)
                tail = step[len(step) // 2 :][-_LOOP_TAIL:] if len(step) > _LOOP_TAIL else step
                names = ", ".join(dict.fromkeys(event.name for event in _loop(tail) if event.component))
                message = f"a loop takes no time: {names}; give one of its transitions a rate or a guard that ends it"
                step = step[:_LOOP_TAIL]
            case interpreter.NEGATIVE_RATE, _:
                message = f"a rate or probability becomes {value:g}, which is negative"
            case _, Fault(is_choice=True):
                raise FreeChoiceError
            case _, Fault(problem):
                message, location = problem.message, problem.location
            case _, Assign(variable, _, location):
                fault = (
                    "is no whole number" if value % 1 else f"is outside its range {variable.lower}..{variable.upper}"
                )
                message = f"{variable.name} becomes {value:g}, which {fault}; guard the action or change the range"
            case _, Draw(_, _, location):
                message = f"the probabilities of the enabled transitions add up to {value:.12g}, which is more than 1"
            case _:
                message = "an expression has no finite value, as after a division by zero, or an integer reaches 2^53"
        run = [*self._run(int(self.counts[workspace.CURRENT])), *step]
        error = (EndlessError if status == interpreter.ENDLESS else RunError)(f"{message}. Run: {told(run)}", location)
        error.culprit, error.fault = culprit, (message, location)
        return error


def _pauses(step: Sequence[Event]) -> set[str]:
    """The steps of an endless loop that can be made to take time. Sends are the last resort, as they need counters."""
    names = [event.pause for event in step if event.pause]
    counts = Counter(names)
    repeated = [name for name in names if counts[name] > 1]
    loop = set(names[names.index(repeated[0]) :] if repeated else names)
    return {name for name in loop if not name.startswith(DELIVERY)} or loop


def _loop(events: list[Event]) -> list[Event]:
    """The run without the timed step and whatever else led into the loop, where repetition shows that."""
    repeated = [event for event in events if events.count(event) > 1]
    return events[events.index(repeated[0]) :] if repeated else events
