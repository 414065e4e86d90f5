"""The explorer's kernel: each timed step with its run to completion, from every state, breadth first."""

from __future__ import annotations

from quantum.kernels import Flags, Floats, Indices, Ints, kernel
from quantum.markov.machine import (
    AT,
    ENDLESS,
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
from quantum.markov.program import (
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
    UPPER,
    WAKES,
    WAKES_END,
    WORD,
)
from quantum.markov.table import find_or_add
from quantum.network.model import Priority

# counts: how much of each array is in use, the state to expand next, and sizes.
STATES, EDGES, LABELS, RACES, CURRENT, PAUSE_AT, HAZARDS, QUEUE = range(8)

# Why `expand` returned, apart from the machine's failures.
PAUSED, STATES_FULL, EDGES_FULL, LABELS_FULL, RACES_FULL = range(-1, -6, -1)

MAX_IMMEDIATE_STEPS = 1 << 22
_UPKEEP = int(Priority.UPKEEP)


@kernel
def enabled(
    code: Ints, numbers: Floats, commands: Ints, command: int, queue: int, work: Ints, trail: Ints, stack: Floats
) -> int:
    """1 if the command is enabled, 0 if not, and minus the machine's status if its guard fails."""
    field = (work[commands[command, WORD]] >> commands[command, SHIFT]) & commands[command, MASK]
    if field < commands[command, LOWER] or field > commands[command, UPPER]:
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
        if commands[chosen, PRIORITY] > _UPKEEP:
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
def expand(
    code: Ints, numbers: Floats, commands: Ints, rates: Floats, wakes: Ints, conflicts: Flags, conditions: Ints,
    state_slots: Indices, states: Ints, label_slots: Indices, labels: Ints, known_labels: Ints,
    starts: Ints, holds: Flags, targets: Indices, edge_rates: Floats, edge_labels: Indices,
    races: Ints, glimpses: Ints, glimpsed: Flags, counts: Ints, scratch: Ints, trail: Ints, stack: Floats,
) -> int:  # fmt: skip
    """Expand states from counts[CURRENT] on. When an array is full, the current state is begun again afterwards.

    State 0 is the start: its one command is the last, and its edges carry probabilities. A row of `races` is a
    state, a label, a number of events and the machine's words. A row of `glimpses` is a state and a label.
    """
    source, work, earlier, key = scratch[0], scratch[1], scratch[2], scratch[3]
    width = states.shape[1]
    queue = counts[QUEUE]
    hazards = conditions[: counts[HAZARDS]]
    start = len(commands) - 1
    while counts[CURRENT] < counts[STATES]:
        state = counts[CURRENT]
        if state >= counts[PAUSE_AT]:
            return PAUSED
        edge = starts[state]
        copy(states[state], source)
        begin(trail, stack)
        reached = 0
        for condition in range(len(conditions) if state else 0):
            status = run(code, numbers, conditions[condition], source, trail, stack)
            if status != OK:
                return status
            holds[state, condition] = stack[RESULT] != 0
            reached += holds[state, condition] and condition < len(hazards)
        first, last = (len(conflicts), start) if state else (start, start + 1)
        for command in range(first, first if reached and reached == len(hazards) else last):
            field = (source[commands[command, WORD]] >> commands[command, SHIFT]) & commands[command, MASK]
            if field < commands[command, LOWER] or field > commands[command, UPPER]:
                continue
            rate = rates[command]
            trail[EVENT_COUNT] = 0
            if commands[command, GUARD] != NONE:
                is_enabled = enabled(code, numbers, commands, command, queue, source, trail, stack)
                if is_enabled < 0:
                    return -is_enabled
                if not is_enabled:
                    continue
            if commands[command, RATE] != NONE:
                status = run(code, numbers, commands[command, RATE], source, trail, stack)
                if status != OK:
                    return status
                rate = stack[RESULT]
            trail[FIXED_DRAWS] = 0
            more = rate > 0
            while more:
                if counts[STATES] == len(states):
                    return STATES_FULL
                if edge == len(targets):
                    return EDGES_FULL
                label = known_labels[command]
                if label != NONE:
                    for word in range(width):
                        work[word] = source[word]
                    word = commands[command, SET_WORD]
                    work[word] = work[word] & ~commands[command, CLEAR] | commands[command, SET]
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
                target = find_or_add(state_slots, states, counts[STATES], work)
                counts[STATES] += target == counts[STATES]
                if target != state:
                    targets[edge] = target
                    edge_labels[edge] = label
                    edge += 1
        starts[state + 1] = edge
        counts[EDGES] = edge
        counts[CURRENT] += 1
    return OK
