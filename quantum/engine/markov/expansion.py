"""The explorer's kernel: each timed step with its run to completion, from every state, breadth first."""

from __future__ import annotations

import math

import numpy as np

from quantum.engine.kernels import Flags, Floats, Indices, Ints, kernel
from quantum.engine.markov.machine import (
    AT,
    ENDLESS,
    EVENT_COUNT,
    EVENTS,
    FIXED_DRAWS,
    NEGATIVE_RATE,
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
    GUARD,
    LOWER,
    MASK,
    MESSAGE,
    NONE,
    PRIORITY,
    RATE,
    SET,
    SET_WORD,
    SHIFT,
    TESTS,
    TESTS_END,
    UPPER,
    WAKES,
    WAKES_END,
    WORD,
)
from quantum.engine.markov.table import find_or_add
from quantum.network.model import Priority

# counts: how much of each array is in use, the state to expand next, the work done, sizes, and whether loops are kept.
# In a partial exploration also the states that have been solved, and up to how many states any may be added.
STATES, EDGES, LABELS, RACES, CURRENT, WORK, HAZARDS, QUEUE, LOOPS, SOLVED, MOST, MOST_FORCED = range(12)

# flows, in a partial exploration: the least that earns a new state, the mission time, and then the sums and the
# numbers of those that escaped, by their halvings from 1.
THRESHOLD, TIME, SUMS = range(3)
BINS = 512
NUMBERS = SUMS + BINS

UNKNOWN = 1
"""The state that stands for all that a partial exploration leaves out."""
FORCED_ORDER = 2
"""States with up to so many failures are explored however improbable they are."""

# Why `expand` returned, apart from the machine's failures.
PAUSED, STATES_FULL, EDGES_FULL, LABELS_FULL, RACES_FULL = range(-1, -6, -1)

WORK_PER_SLICE = 100_000_000
"""Work is counted in about a nanosecond each."""
_WORK_PER_COMMAND, _WORK_PER_EDGE, _WORK_PER_RUN = 6, 40, 80

MAX_IMMEDIATE_STEPS = 1 << 22
_UPKEEP, _SYMMETRY = int(Priority.UPKEEP), int(Priority.SYMMETRY)


@kernel
def enabled(
    code: Ints, numbers: Floats, commands: Ints, command: int, queue: int, work: Ints, trail: Ints, stack: Floats
) -> int:
    """1 if the command is enabled, 0 if not, and minus the machine's status if its guard fails."""
    field = (work[commands[command, WORD]] >> commands[command, SHIFT]) & commands[command, MASK]
    if field < commands[command, LOWER] or field > commands[command, UPPER]:
        return 0
    for test in range(commands[command, TESTS], commands[command, TESTS_END]):
        if (
            not code[test, LOWER]
            <= (work[code[test, WORD]] >> code[test, SHIFT]) & code[test, MASK]
            <= code[test, UPPER]
        ):
            return 0
    if commands[command, MESSAGE] != NONE and commands[command, MESSAGE] != work[queue + 1]:
        return 0
    if commands[command, GUARD] == NONE:
        return 1
    status = run(code, numbers, commands[command, GUARD], work, trail, stack)
    return -status if status != OK else int(stack[RESULT] != 0)


@kernel
def copy(source: Ints, target: Ints) -> None:
    for word in range(len(source)):
        target[word] = source[word]


@kernel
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


@kernel
def _complete(
    code: Ints, numbers: Floats, commands: Ints, woken: Ints, conflicts: Flags, hazards: Ints, queue: int,
    work: Ints, trail: Ints, stack: Floats, earlier: Ints, race: Ints, glimpsed: Flags,
) -> int:  # fmt: skip
    """Take immediate steps until none is enabled.

    The first point at which two conflict goes into `race`, after the number of events so far. `glimpsed` says
    which hazards held between steps.
    """
    steps = 0
    while True:
        chosen = NONE
        for command in woken:
            if chosen != NONE:
                if race[0] != NONE or commands[command, PRIORITY] != commands[chosen, PRIORITY]:
                    break
                if not conflicts[chosen, command]:
                    continue
            is_enabled = enabled(code, numbers, commands, command, queue, work, trail, stack)
            if is_enabled < 0:
                return -is_enabled
            if is_enabled and chosen == NONE:
                chosen = command
            elif is_enabled:
                race[0] = trail[EVENT_COUNT]
                copy(work, race[1:])
        if chosen == NONE:
            return OK
        if _UPKEEP < commands[chosen, PRIORITY] < _SYMMETRY:
            for hazard in range(len(hazards)):
                if run(code, numbers, hazards[hazard], work, trail, stack) == OK and stack[RESULT] != 0:
                    glimpsed[hazard] = True

        # Brent's cycle detection: compare with the state at the last power of two.
        steps += 1
        word = 0
        while steps > 1 and word < len(work) and work[word] == earlier[word]:
            word += 1
        if word == len(work) or steps > MAX_IMMEDIATE_STEPS:
            trail[AT] = commands[chosen, BODY]
            return ENDLESS
        if steps & (steps - 1) == 0:
            copy(work, earlier)
        status = run(code, numbers, commands[chosen, BODY], work, trail, stack)
        if status != OK:
            return status


@kernel
def _ready(
    code: Ints, numbers: Floats, commands: Ints, rates: Floats, first: int, last: int, source: Ints,
    ready: Ints, ready_rates: Floats, trail: Ints, stack: Floats,
) -> int:  # fmt: skip
    """List the enabled timed commands with their rates. Returns their number, or minus the machine's status."""
    count = 0
    for row in range(np.uint32(first), np.uint32(last)):  # with no branch, which the processor could not predict
        field = (source[np.uint32(commands[row, WORD])] >> commands[row, SHIFT]) & commands[row, MASK]
        ready[np.uint32(count)] = row
        count += (field >= commands[row, LOWER]) & (field <= commands[row, UPPER])
    kept = 0
    for place in range(count):
        command = np.uint32(ready[place])
        holds = True
        for test in range(np.uint32(commands[command, TESTS]), np.uint32(commands[command, TESTS_END])):
            field = (source[np.uint32(code[test, WORD])] >> code[test, SHIFT]) & code[test, MASK]
            holds &= (field >= code[test, LOWER]) & (field <= code[test, UPPER])
        rate = rates[command]
        if commands[command, GUARD] != NONE and holds:
            status = run(code, numbers, commands[command, GUARD], source, trail, stack)
            if status != OK:
                return -status
            holds = stack[RESULT] != 0
        if commands[command, RATE] != NONE and holds:
            status = run(code, numbers, commands[command, RATE], source, trail, stack)
            if status != OK:
                return -status
            rate = stack[RESULT]
            if rate < 0:
                trail[AT] = commands[command, RATE]
                return -NEGATIVE_RATE
        ready[np.uint32(kept)] = command
        ready_rates[np.uint32(kept)] = rate
        kept += holds & (rate > 0)
    return kept


@kernel
def _tally(flows: Floats, flow: float, number: int) -> None:
    if flow > 0:
        place = min(BINS - 1, max(0, int(-math.log2(flow))))
        flows[SUMS + place] += flow * number
        flows[NUMBERS + place] += number


@kernel
def expand(
    code: Ints, numbers: Floats, commands: Ints, rates: Floats, wakes: Ints, conflicts: Flags, conditions: Ints,
    state_slots: Indices, states: Ints, label_slots: Indices, labels: Ints, known_labels: Ints, run_work: Ints,
    starts: Ints, holds: Flags, targets: Indices, edge_rates: Floats, edge_labels: Indices,
    races: Ints, glimpses: Ints, glimpsed: Flags, counts: Ints, scratch: Ints, ready: Ints, ready_rates: Floats,
    weights: Floats, orders: Indices, is_failure: Flags, flows: Floats, trail: Ints, stack: Floats,
) -> int:  # fmt: skip
    """Expand states from counts[CURRENT] on. When an array is full, the current state is begun again afterwards.

    State 0 is the start: its one command is the last, and its edges carry probabilities. A row of `races` is a
    state, a label, a number of events and the machine's words. A row of `glimpses` is a state and a label.

    With `weights` the exploration is partial. A solved state's weight is the time spent in it, and a new one's the
    flow into it. `orders` counts the failures on the way to each state.
    """
    source, work, earlier, key = scratch[0], scratch[1], scratch[2], scratch[3]
    width = states.shape[1]
    queue = counts[QUEUE]
    hazards = conditions[: counts[HAZARDS]]
    start = len(commands) - 1
    is_partial = len(weights) > 0
    while counts[CURRENT] < counts[STATES]:
        state = counts[CURRENT]
        if counts[WORK] > WORK_PER_SLICE:
            return PAUSED
        edge = starts[state]
        for word in range(width):
            source[word] = states[state, word]
        begin(trail, stack)
        reached = 0
        is_real = state > (UNKNOWN if is_partial else 0)
        for condition in range(len(conditions) if is_real else 0):
            status = run(code, numbers, conditions[condition], source, trail, stack)
            if status != OK:
                return status
            holds[state, condition] = stack[RESULT] != 0
            reached += holds[state, condition] and condition < len(hazards)
        first, last = (len(conflicts), start) if state else (start, start + 1)
        if (reached and reached == len(hazards)) or (state and not is_real):
            last = first
        count = _ready(code, numbers, commands, rates, first, last, source, ready, ready_rates, trail, stack)
        if count < 0:
            return -count
        counts[WORK] += _WORK_PER_COMMAND * (last - first)

        sojourn = negligible = escaping = 0.0
        escapes = 0
        if is_partial:
            leaving = 0.0
            for place in range(count):
                leaving += ready_rates[place]
            sojourn = weights[state] * (1.0 if state < counts[SOLVED] else min(1 / leaving, flows[TIME]))
            if orders[state] > FORCED_ORDER:
                negligible = min(leaving / 100, flows[THRESHOLD] / (8 * sojourn))
        for place in range(count):
            command, rate = ready[place], ready_rates[place]
            if rate < negligible:  # not worth a look at where it leads
                escaping += rate
                escapes += 1
                continue
            trail[FIXED_DRAWS] = 0
            more = True
            while more:
                if counts[STATES] == len(states):
                    return STATES_FULL
                if edge + 1 >= len(targets):
                    return EDGES_FULL
                label = known_labels[command]
                counts[WORK] += _WORK_PER_EDGE
                if label != NONE:
                    for word in range(width):
                        work[word] = source[word]
                    word = commands[command, SET_WORD]
                    work[word] = (work[word] & ~commands[command, CLEAR] | commands[command, SET]) + commands[
                        command, ADD
                    ]
                    edge_rates[edge] = rate
                    more = False
                else:
                    if counts[RACES] == len(races):
                        return RACES_FULL
                    race = races[counts[RACES]]
                    race[2] = NONE
                    for hazard in range(len(hazards)):
                        glimpsed[hazard] = False
                    copy(source, work)
                    begin(trail, stack)
                    status = run(code, numbers, commands[command, BODY], work, trail, stack)
                    woken = wakes[commands[command, WAKES] : commands[command, WAKES_END]]
                    counts[WORK] += _WORK_PER_RUN + run_work[command]
                    if status == OK and len(woken):
                        status = _complete(
                            code, numbers, commands, woken, conflicts, hazards, queue,
                            work, trail, stack, earlier, race[2:], glimpsed,
                        )  # fmt: skip
                    if status != OK:
                        return status
                    label = _label(label_slots, labels, counts, trail, key)
                    if label < 0:
                        return LABELS_FULL
                    if commands[command, SET_WORD] != NONE:
                        known_labels[command] = label
                    if race[2] != NONE:
                        race[0] = state
                        race[1] = label
                        counts[RACES] += 1
                    for hazard in range(len(hazards)):
                        if glimpsed[hazard] and glimpses[hazard, 0] == NONE and not holds[state, hazard]:
                            run(code, numbers, hazards[hazard], work, trail, stack)
                            if stack[RESULT] == 0:
                                glimpses[hazard, 0] = state
                                glimpses[hazard, 1] = label
                    edge_rates[edge] = rate * stack[PROBABILITY]
                    more = next_branches(trail)
                    if stack[PROBABILITY] == 0:
                        continue

                number, order, flow = counts[STATES], 0, sojourn * edge_rates[edge]
                if is_partial:
                    order, rest = orders[state], label
                    while rest and order <= FORCED_ORDER:
                        order += is_failure[labels[rest, 1]]
                        rest = labels[rest, 0]
                    is_forced = order <= FORCED_ORDER and number < counts[MOST_FORCED]
                    if not (is_forced or (flow >= flows[THRESHOLD] and number < counts[MOST])):
                        number = NONE
                target = find_or_add(state_slots, states, number, work)
                if target == NONE:
                    if orders[state] > FORCED_ORDER:
                        escaping += edge_rates[edge]
                        escapes += 1
                        continue
                    _tally(flows, flow, 1)
                    target = UNKNOWN
                elif is_partial:
                    orders[target] = order if target == number else min(order, orders[target])
                    if target >= counts[SOLVED] and target > state:
                        weights[target] += flow
                counts[STATES] += target == counts[STATES]
                if target != state or counts[LOOPS]:
                    targets[edge] = target
                    edge_labels[edge] = label
                    edge += 1
        if escapes:
            if edge == len(targets):
                return EDGES_FULL
            _tally(flows, sojourn * escaping / escapes, escapes)
            targets[edge], edge_rates[edge], edge_labels[edge] = UNKNOWN, escaping, 0
            edge += 1
        starts[state + 1] = edge
        counts[EDGES] = edge
        counts[CURRENT] += 1
    return OK
