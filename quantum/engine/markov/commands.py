"""Kernels that find the enabled commands of a state, and run immediate ones to completion.

A command is a row of `Tables.commands`, and a state is the interpreter's words. A guard is tested field by field, and
only what remains of it goes to the interpreter. A run to completion takes the first enabled immediate command, in the
order of priority, again and again until there is none.
"""

from __future__ import annotations

import numpy as np

from quantum.engine.kernels import Flags, Floats, Ints, kernel, kernel_part
from quantum.engine.markov.interpreter import (
    AT,
    ENDLESS,
    EVENT_COUNT,
    NEGATIVE_RATE,
    OK,
    RESULT,
    run,
)
from quantum.engine.markov.program import (
    BODY,
    GUARD,
    LOWER,
    MASK,
    MESSAGE,
    NONE,
    PRIORITY,
    RATE,
    SHIFT,
    TESTS,
    TESTS_END,
    UPPER,
    WORD,
    Tables,
)
from quantum.engine.markov.workspace import (
    Scratch,
)
from quantum.network.model import Priority

MAX_IMMEDIATE_STEPS = 1 << 22
_UPKEEP, _SYMMETRY = int(Priority.UPKEEP), int(Priority.SYMMETRY)


@kernel
def enabled(
    code: Ints, numbers: Floats, commands: Ints, command: int, queue: int, work: Ints, trail: Ints, stack: Floats
) -> int:
    """1 if the command is enabled, 0 if not, and minus the interpreter's status if its guard fails."""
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


@kernel_part
def complete(
    tables: Tables, scratch: Scratch, woken: Ints, hazards: Ints, queue: int, race: Ints, glimpsed: Flags
) -> int:
    """Take immediate steps until none is enabled.

    The first point at which two conflict goes into `race`, after the number of events so far. `glimpsed` says
    which hazards held between steps.
    """
    code, numbers, commands, conflicts = tables.code, tables.numbers, tables.commands, tables.conflicts
    work, earlier, trail, stack = scratch.work, scratch.earlier, scratch.trail, scratch.stack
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


@kernel_part
def list_ready(tables: Tables, scratch: Scratch, first: int, last: int) -> int:
    """List the enabled timed commands in `scratch`. Returns their number, or minus the interpreter's status."""
    code, numbers, commands, rates = tables.code, tables.numbers, tables.commands, tables.rates
    source, ready, ready_rates = scratch.source, scratch.ready, scratch.ready_rates
    trail, stack = scratch.trail, scratch.stack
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
