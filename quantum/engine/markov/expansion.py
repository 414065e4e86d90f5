"""The explorer's kernel: each timed step with its run to completion, from every state, breadth first.

The arrays are described in `workspace`. States are numbered as they are found, so those from counts[CURRENT] on are
the queue. Each enabled timed command of a state gives one edge for each combination of the branches that it draws.
State 0 is the start: its one command is the last, and its edges carry probabilities.

A partial exploration adds a state only if enough probability flows into it, or if few failures lead to it. All other
edges go to the state UNKNOWN.
"""

from __future__ import annotations

import math

from quantum.engine.kernels import Floats, Indices, Ints, kernel, kernel_part
from quantum.engine.markov.commands import complete, copy, list_ready
from quantum.engine.markov.interpreter import (
    EVENT_COUNT,
    EVENTS,
    FIXED_DRAWS,
    OK,
    PROBABILITY,
    RESULT,
    begin,
    next_branches,
    run,
)
from quantum.engine.markov.program import (
    ADD,
    BODY,
    CLEAR,
    NONE,
    SET,
    SET_WORD,
    WAKES,
    WAKES_END,
    Tables,
)
from quantum.engine.markov.table import find_or_add
from quantum.engine.markov.workspace import (
    BINS,
    CURRENT,
    EDGES,
    EDGES_FULL,
    HAZARDS,
    LABELS,
    LABELS_FULL,
    LOOPS,
    MOST,
    MOST_FORCED,
    NUMBERS,
    PAUSED,
    QUEUE,
    RACES,
    RACES_FULL,
    SOLVED,
    STATES,
    STATES_FULL,
    SUMS,
    THRESHOLD,
    TIME,
    WORK,
    Findings,
    Graph,
    Relevance,
    Scratch,
)

UNKNOWN = 1
"""The state that stands for all that a partial exploration leaves out."""
FORCED_ORDER = 2
"""States with up to so many failures are explored however improbable they are."""

WORK_PER_SLICE = 100_000_000
"""Work is counted in about a nanosecond each."""
_WORK_PER_COMMAND, _WORK_PER_EDGE, _WORK_PER_RUN = 6, 40, 80


@kernel
def expand(
    tables: Tables, graph: Graph, findings: Findings, relevance: Relevance, scratch: Scratch, counts: Ints
) -> int:
    """Expand states from counts[CURRENT] on. When an array is full, the current state is begun again afterwards."""
    is_partial = len(relevance.weights) > 0
    while counts[CURRENT] < counts[STATES]:
        state = counts[CURRENT]
        if counts[WORK] > WORK_PER_SLICE:
            return PAUSED
        count = _enter(tables, graph, scratch, counts, is_partial)
        if count < 0:
            return -count
        sojourn = negligible = escaping = 0.0
        if is_partial:
            sojourn, negligible = _weigh(relevance, counts, scratch.ready_rates[:count])
        edge, escapes = graph.starts[state], 0
        for place in range(count):
            command, rate = scratch.ready[place], scratch.ready_rates[place]
            if rate < negligible:  # not worth a look at where it leads
                escaping += rate
                escapes += 1
                continue
            scratch.trail[FIXED_DRAWS] = 0
            more = True
            while more:
                if counts[STATES] == len(graph.states):
                    return STATES_FULL
                if edge + 1 >= len(graph.targets):
                    return EDGES_FULL
                counts[WORK] += _WORK_PER_EDGE
                label = scratch.known_labels[command]
                if label != NONE:
                    _take_shortcut(tables.commands, command, scratch.source, scratch.work, graph.states.shape[1])
                    graph.rates[edge] = rate
                    more = False
                else:
                    status, label = _take_step(tables, graph, findings, scratch, counts, command)
                    if status != OK:
                        return status
                    graph.rates[edge] = rate * scratch.stack[PROBABILITY]
                    more = next_branches(scratch.trail)
                    if scratch.stack[PROBABILITY] == 0:
                        continue
                if is_partial:
                    target = _find_or_admit(graph, relevance, counts, scratch.work, label, sojourn * graph.rates[edge])
                else:
                    target = find_or_add(graph.state_slots, graph.states, counts[STATES], scratch.work)
                if target == NONE:
                    escaping += graph.rates[edge]
                    escapes += 1
                    continue
                counts[STATES] += target == counts[STATES]
                if target != state or counts[LOOPS]:
                    graph.targets[edge] = target
                    graph.edge_labels[edge] = label
                    edge += 1
        if escapes:
            if edge == len(graph.targets):
                return EDGES_FULL
            _tally(relevance.flows, sojourn * escaping / escapes, escapes)
            graph.targets[edge], graph.rates[edge], graph.edge_labels[edge] = UNKNOWN, escaping, 0
            edge += 1
        graph.starts[state + 1] = edge
        counts[EDGES] = edge
        counts[CURRENT] += 1
    return OK


@kernel_part
def _enter(tables: Tables, graph: Graph, scratch: Scratch, counts: Ints, is_partial: bool) -> int:
    """Load the current state, note its conditions and list its timed commands: none if all hazards hold.

    Returns the number of commands, or minus the interpreter's status.
    """
    state, source, trail, stack = counts[CURRENT], scratch.source, scratch.trail, scratch.stack
    for word in range(graph.states.shape[1]):
        source[word] = graph.states[state, word]
    begin(trail, stack)
    reached = 0
    is_real = state > (UNKNOWN if is_partial else 0)
    for condition in range(len(tables.conditions) if is_real else 0):
        status = run(tables.code, tables.numbers, tables.conditions[condition], source, trail, stack)
        if status != OK:
            return -status
        graph.holds[state, condition] = stack[RESULT] != 0
        reached += graph.holds[state, condition] and condition < counts[HAZARDS]
    start = len(tables.commands) - 1
    first, last = (len(tables.conflicts), start) if state else (start, start + 1)
    if (reached and reached == counts[HAZARDS]) or (state and not is_real):
        last = first
    counts[WORK] += _WORK_PER_COMMAND * (last - first)
    return list_ready(tables, scratch, first, last)


@kernel_part
def _take_shortcut(commands: Ints, command: int, source: Ints, work: Ints, width: int) -> None:
    """Take a step that only sets and steps fields of one word, without the interpreter."""
    for word in range(width):
        work[word] = source[word]
    word = commands[command, SET_WORD]
    work[word] = (work[word] & ~commands[command, CLEAR] | commands[command, SET]) + commands[command, ADD]


@kernel_part
def _take_step(
    tables: Tables, graph: Graph, findings: Findings, scratch: Scratch, counts: Ints, command: int
) -> tuple[int, int]:
    """Run a timed command and the immediate ones that follow, into `scratch.work`. Returns a status and the label."""
    code, numbers, commands = tables.code, tables.numbers, tables.commands
    work, trail, stack = scratch.work, scratch.trail, scratch.stack
    state, hazards, glimpsed = counts[CURRENT], tables.conditions[: counts[HAZARDS]], findings.glimpsed
    if counts[RACES] == len(findings.races):
        return RACES_FULL, NONE
    race = findings.races[counts[RACES]]
    race[2] = NONE
    for hazard in range(len(hazards)):
        glimpsed[hazard] = False

    copy(scratch.source, work)
    begin(trail, stack)
    status = run(code, numbers, commands[command, BODY], work, trail, stack)
    woken = tables.wakes[commands[command, WAKES] : commands[command, WAKES_END]]
    counts[WORK] += _WORK_PER_RUN + scratch.run_work[command]
    if status == OK and len(woken):
        status = complete(tables, scratch, woken, hazards, counts[QUEUE], race[2:], glimpsed)
    if status != OK:
        return status, NONE
    label = _label(graph.label_slots, graph.labels, counts, trail, scratch.key)
    if label < 0:
        return LABELS_FULL, NONE
    if commands[command, SET_WORD] != NONE:
        scratch.known_labels[command] = label

    if race[2] != NONE:
        race[0] = state
        race[1] = label
        counts[RACES] += 1
    for hazard in range(len(hazards)):
        if glimpsed[hazard] and findings.glimpses[hazard, 0] == NONE and not graph.holds[state, hazard]:
            run(code, numbers, hazards[hazard], work, trail, stack)
            if stack[RESULT] == 0:
                findings.glimpses[hazard, 0] = state
                findings.glimpses[hazard, 1] = label
    return OK, label


@kernel_part
def _label(slots: Indices, labels: Ints, counts: Ints, trail: Ints, key: Ints) -> int:
    """The number of the run's sequence of events, in a trie. Negative if the trie is full."""
    if counts[LABELS] + trail[EVENT_COUNT] >= len(labels):
        return -1
    label = 0
    for event in range(trail[EVENT_COUNT]):
        key[0] = label
        key[1] = trail[EVENTS + event]
        label = find_or_add(slots, labels, counts[LABELS], key)
        counts[LABELS] += label == counts[LABELS]
    return label


@kernel_part
def _weigh(relevance: Relevance, counts: Ints, rates: Floats) -> tuple[float, float]:
    """The expected time in the current state, and the rate below which a step from it is not followed."""
    state, flows = counts[CURRENT], relevance.flows
    leaving = 0.0
    for place in range(len(rates)):
        leaving += rates[place]
    sojourn = relevance.weights[state] * (1.0 if state < counts[SOLVED] else min(1 / leaving, flows[TIME]))
    if relevance.failures[state] > FORCED_ORDER:
        return sojourn, min(leaving / 100, flows[THRESHOLD] / (8 * sojourn))
    return sojourn, 0.0


@kernel_part
def _find_or_admit(graph: Graph, relevance: Relevance, counts: Ints, work: Ints, label: int, flow: float) -> int:
    """The target of a step in a partial exploration, which is added only if it is relevant.

    A step to a state that is left out keeps its edge, to UNKNOWN, if it starts after few failures. Otherwise its target
    is NONE, and all such steps of a state share one edge.
    """
    state, number, failures = counts[CURRENT], counts[STATES], relevance.failures
    order, rest = failures[state], label
    while rest and order <= FORCED_ORDER:
        order += relevance.is_failure[graph.labels[rest, 1]]
        rest = graph.labels[rest, 0]
    is_forced = order <= FORCED_ORDER and number < counts[MOST_FORCED]
    if not (is_forced or (flow >= relevance.flows[THRESHOLD] and number < counts[MOST])):
        number = NONE
    target = find_or_add(graph.state_slots, graph.states, number, work)
    if target == NONE:
        if failures[state] > FORCED_ORDER:
            return NONE
        _tally(relevance.flows, flow, 1)
        return UNKNOWN
    failures[target] = order if target == number else min(order, failures[target])
    if target >= counts[SOLVED] and target > state:
        relevance.weights[target] += flow
    return target


@kernel_part
def _tally(flows: Floats, flow: float, number: int) -> None:
    """Count a number of escaping flows of one size in their bin."""
    if flow > 0:
        place = min(BINS - 1, max(0, int(-math.log2(flow))))
        flows[SUMS + place] += flow * number
        flows[NUMBERS + place] += number
