"""The bytecode interpreter that runs guards and bodies directly on packed states.

Each row of `code` is an instruction, `numbers` holds the constants, and operands lie on `stack`.
`work` holds the state's words, the transient variables' words, a saved state, the queue's length and the queue.
A run that draws is repeated once for each combination of branches: `trail` says which to take, and
`next_branches` counts onwards.
"""

from __future__ import annotations

import math

import numpy as np

from quantum.engine.kernels import Floats, Ints, kernel
from quantum.network.model import ROUNDING

# An instruction is a row: operation, word, shift, mask, lower, upper, argument.
OPERATION, WORD, SHIFT, MASK, LOWER, UPPER, ARGUMENT = range(7)
(
    RETURN, LOAD, WITHIN, JUMP_UNLESS_WITHIN, STORE, PUT, PUSH, JUMP, JUMP_UNLESS, EVENT, SEND, TAKE, DRAW, FAULT,
    WEIGH, SAVE,
    NOT, ABS, FLOOR, CEIL, EXP, LN, SQRT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO, POWER, MIN, MAX, EQUAL, UNEQUAL, LESS, AT_MOST,
) = range(35)  # fmt: skip

# How a run ends. After a failure, trail[AT] is the instruction and stack[RESULT] the offending value.
OK, FAULTED, OUT_OF_RANGE, BAD_PROBABILITY, NOT_FINITE, ENDLESS, NEGATIVE_RATE = range(7)

# stack: the probability of the branches taken, then the operands.
PROBABILITY, RESULT = range(2)

# trail: five registers, the branch taken at each draw, the next one to try there, and the events.
EVENT_COUNT, DRAW_COUNT, FIXED_DRAWS, WEIGHT, AT, TAKEN = range(6)
MAX_DRAWS = 4096
UNTRIED = TAKEN + MAX_DRAWS
EVENTS = UNTRIED + MAX_DRAWS
MAX_EVENTS = 1 << 20


def new_trail() -> Ints:
    return np.zeros(EVENTS + MAX_EVENTS, np.int64)


@kernel
def begin(trail: Ints, stack: Floats) -> None:
    trail[EVENT_COUNT] = 0
    trail[DRAW_COUNT] = 0
    trail[WEIGHT] = 1
    stack[PROBABILITY] = 1.0


@kernel
def next_branches(trail: Ints) -> bool:
    """Move to the next combination of branches, if there is one."""
    draw = trail[DRAW_COUNT] - 1
    while draw >= 0 and trail[UNTRIED + draw] < 0:
        draw -= 1
    trail[FIXED_DRAWS] = draw + 1
    if draw < 0:
        return False
    trail[TAKEN + draw] = trail[UNTRIED + draw]
    return True


@kernel
def _pick(trail: Ints, stack: Floats, first: int, count: int) -> int:
    """Take the next branch that has a positive weight in stack[first:]. With none, the run gets the weight 0."""
    draw = trail[DRAW_COUNT]
    taken = trail[TAKEN + draw] if draw < trail[FIXED_DRAWS] else 0
    while taken < count - 1 and stack[first + taken] == 0:
        taken += 1
    untried = -1
    for branch in range(count - 1, taken, -1):
        if stack[first + branch] > 0:
            untried = branch
    trail[TAKEN + draw] = taken
    trail[UNTRIED + draw] = untried
    trail[DRAW_COUNT] += 1
    stack[PROBABILITY] *= stack[first + taken]
    return taken


@kernel
def _draw(trail: Ints, stack: Floats, first: int, count: int) -> int:
    """Pick among the probabilities from stack[first] on and their remainder. Negative if they are none."""
    total = 0.0
    positive = 0
    for branch in range(count):
        if not stack[first + branch] >= 0:
            return -1
        total += stack[first + branch]
        positive += stack[first + branch] > 0
    rest = 0.0 if positive > 1 and abs(1.0 - total) < ROUNDING else 1.0 - total
    if rest < 0:
        stack[RESULT] = total
        return -1
    stack[first + count] = rest
    taken = _pick(trail, stack, first, count + 1)
    untried = trail[UNTRIED + trail[DRAW_COUNT] - 1]

    # WEIGHT stands for the probability in integers modulo 2^64, where no rounding hides a rare branch.
    weight = np.uint64(1)
    for branch in range(taken + 1):
        if stack[first + branch] > 0:
            logarithm = np.uint64(1.0 - 1e12 * math.log(stack[first + branch]))
            branch_weight = logarithm * np.uint64(0xD6E8FEB86659FD93) | np.uint64(1)
            if branch < taken:
                weight -= branch_weight
            elif untried >= 0:
                weight = branch_weight
    trail[WEIGHT] = np.int64(np.uint64(trail[WEIGHT]) * weight)
    return taken


@kernel
def _calculate(operation: int, left: float, right: float) -> float:
    if operation == ADD:
        return left + right
    if operation == SUBTRACT:
        return left - right
    if operation == MULTIPLY:
        return left * right
    if operation == DIVIDE:
        return left / right
    if operation == EQUAL:
        return 1.0 * (left == right)
    if operation == UNEQUAL:
        return 1.0 * (left != right)
    if operation == LESS:
        return 1.0 * (left < right)
    if operation == AT_MOST:
        return 1.0 * (left <= right)
    if operation == NOT:
        return 1.0 * (right == 0)
    if operation == MODULO:
        return left % right
    if operation == POWER:
        return math.pow(left, right)
    if operation == MIN:
        return left if left < right else right
    if operation == MAX:
        return left if left > right else right
    if operation == ABS:
        return abs(right)
    if operation == FLOOR:
        return right // 1.0
    if operation == CEIL:
        return -(-right // 1.0)
    if operation == EXP:
        return math.exp(right)
    if operation == LN:
        return math.log(right)
    return math.sqrt(right)


@kernel
def run(code: Ints, numbers: Floats, at: int, work: Ints, trail: Ints, stack: Floats) -> int:
    """Run from an instruction to the next RETURN. An expression leaves its value in stack[RESULT]."""
    top = RESULT - 1
    while True:
        operation = code[at, OPERATION]
        word = code[at, WORD]
        argument = code[at, ARGUMENT]
        status = OK
        if operation == RETURN:
            return OK
        if operation <= JUMP_UNLESS_WITHIN:
            field = (work[word] >> code[at, SHIFT]) & code[at, MASK]
            inside = code[at, LOWER] <= field <= code[at, UPPER]
            if operation != JUMP_UNLESS_WITHIN:
                top += 1
                stack[top] = float(field + code[at, LOWER]) if operation == LOAD else 1.0 * inside
            elif not inside:
                at = argument - 1
        elif operation <= PUT:
            field = argument
            if operation == STORE:
                value = stack[top]
                top -= 1
                field = np.int64(value) - code[at, LOWER]
                if not (code[at, LOWER] <= value <= code[at, UPPER] and value % 1.0 == 0):
                    stack[RESULT] = value
                    status = OUT_OF_RANGE
            if status == OK:
                work[word] = work[word] & ~(code[at, MASK] << code[at, SHIFT]) | field << code[at, SHIFT]
        elif operation == PUSH:
            top += 1
            stack[top] = numbers[argument]
        elif operation == JUMP:
            at = argument - 1
        elif operation == JUMP_UNLESS:
            top -= 1
            if stack[top + 1] == 0:
                at = argument - 1
        elif operation == EVENT:
            if trail[EVENT_COUNT] == MAX_EVENTS:
                status = ENDLESS
            else:
                trail[EVENTS + trail[EVENT_COUNT]] = argument
                trail[EVENT_COUNT] += 1
        elif operation == SEND:
            if word + work[word] + 1 == len(work):
                status = ENDLESS
            else:
                work[word] += 1
                work[word + work[word]] = argument
        elif operation == TAKE:
            for place in range(word + 1, word + work[word]):
                work[place] = work[place + 1]
            work[word + work[word]] = 0
            work[word] -= 1
        elif operation == DRAW:
            top -= argument
            if trail[DRAW_COUNT] == MAX_DRAWS:
                return ENDLESS
            branch = _draw(trail, stack, top + 1, argument)
            if branch < 0:
                status = BAD_PROBABILITY
            else:
                at += branch  # a table of jumps follows
        elif operation == WEIGH:
            top -= argument
            for branch in range(top + 1, top + 1 + argument):
                if stack[branch] < 0:
                    stack[RESULT] = stack[branch]
                    status = NEGATIVE_RATE
            if status == OK:
                at += _pick(trail, stack, top + 1, argument)
                if stack[PROBABILITY] == 0:
                    return OK
        elif operation == SAVE:
            for place in range(word):
                work[argument + place] = work[place]
        elif operation == FAULT:
            status = FAULTED
        else:
            right = stack[top]
            top -= operation >= ADD
            stack[top] = _calculate(operation, stack[top], right)
            if not math.isfinite(stack[top]):
                status = NOT_FINITE
        if status != OK:
            trail[AT] = at
            return status
        at += 1


@kernel
def run_on_all(code: Ints, numbers: Floats, at: int, states: Ints, values: Floats, trail: Ints, stack: Floats) -> None:
    """An expression's value in each state, and NaN where it has none."""
    for state in range(len(states)):
        values[state] = stack[RESULT] if run(code, numbers, at, states[state], trail, stack) == OK else math.nan
