"""Compiles a network to the tables that drive the kernels."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from quantum.engine.kernels import Flags, Floats, Ints
from quantum.engine.markov import interpreter as op
from quantum.errors import Location
from quantum.expressions.tree import TRUE, Apply, Constant, Expression, Variable, as_range, ranges_in
from quantum.network.dependence import Dependence
from quantum.network.model import (
    Assign,
    Body,
    Draw,
    Event,
    Fault,
    If,
    Immediate,
    Network,
    Send,
    Statement,
    Together,
    Weighted,
    statements_in,
)

# A row of `Program.commands`. Most guards are tests of single fields, which need no interpreter. WORD to UPPER are the
# first, as in an instruction, and TESTS to TESTS_END are the instructions of the others. GUARD is what remains.
# A body that only sets and steps fields of one word is CLEAR, SET and ADD.
(
    GUARD, WORD, SHIFT, MASK, LOWER, UPPER, TESTS, TESTS_END, RATE, BODY, PRIORITY, MESSAGE, WAKES, WAKES_END,
    SET_WORD, CLEAR, SET, ADD,
) = range(18)  # fmt: skip
NONE = -1

_WORD_BITS = 63
_QUEUE_SPARE = 32
_OPERATIONS = {
    "not": op.NOT, "abs": op.ABS, "floor": op.FLOOR, "ceil": op.CEIL, "exp": op.EXP, "ln": op.LN, "sqrt": op.SQRT,
    "+": op.ADD, "-": op.SUBTRACT, "*": op.MULTIPLY, "/": op.DIVIDE, "%": op.MODULO, "^": op.POWER,
    "min": op.MIN, "max": op.MAX, "==": op.EQUAL, "!=": op.UNEQUAL, "<": op.LESS, "<=": op.AT_MOST,
}  # fmt: skip
_MIRRORED = {">": "<", ">=": "<="}


@dataclass(frozen=True, slots=True)
class _Field:
    word: int
    shift: int
    mask: int


class Layout:
    """Where each variable lies in the words of a state."""

    def __init__(self, variables: Sequence[Variable], saves: bool = False) -> None:
        self.fields: dict[Variable, _Field] = {}
        self.state_words = self._place((variable for variable in variables if not variable.transient), 0)
        self.saved = self._place((variable for variable in variables if variable.transient), self.state_words)
        self.queue = self.saved + self.state_words if saves else self.saved

    def _place(self, variables: Iterable[Variable], word: int) -> int:
        shift = 0
        for variable in variables:
            bits = (variable.upper - variable.lower).bit_length()
            if shift + bits > _WORD_BITS:
                word, shift = word + 1, 0
            self.fields[variable] = _Field(word, shift, (1 << bits) - 1)
            shift += bits
        return word + 1

    def value(self, variable: Variable, words: Ints) -> int:
        return int(self.column(variable, words[None])[0])

    def column(self, variable: Variable, states: Ints) -> Ints:
        field = self.fields[variable]
        return (states[:, field.word] >> field.shift & field.mask) + variable.lower


class Tables(NamedTuple):
    """The arrays of a `Program`, as kernels take them."""

    code: Ints
    numbers: Floats
    commands: Ints
    rates: Floats
    """For each command, its rate if that is constant."""
    wakes: Ints
    """The immediate commands that each timed one may enable, from its WAKES to its WAKES_END."""
    conflicts: Flags
    """For each pair of immediate commands, whether their order may matter."""
    conditions: Ints
    """For each condition, its first instruction."""


class Program:
    """Commands are numbered: the immediate ones by priority, then the timed ones, and last the start."""

    def __init__(self, network: Network, conditions: Sequence[Expression]) -> None:
        bodies = [command.body for command in network.timed] + [command.body for command in network.immediate]
        self.layout = Layout(
            network.variables,
            any(isinstance(statement, Together) for body in bodies for statement in statements_in(body)),
        )
        self._reading = 0
        self.immediate = sorted(network.immediate, key=lambda command: command.priority)
        self.statements: dict[int, Statement] = {}
        self._code: list[list[int]] = []
        self._numbers: dict[float, int] = {}
        self._events: dict[Event, int] = {}
        self._messages: dict[str, int] = {}
        self._origins: list[tuple[int, Location]] = []
        self._depth = self._deepest = 0

        dependence = Dependence(network.variables, self.immediate)
        woken = [dependence.woken_by(command.body) for command in network.timed] + [list(range(len(self.immediate)))]
        ends = list(accumulate(map(len, woken), initial=0))
        rows = []
        for immediate in self.immediate:
            row = self._command(immediate.guard, immediate.body, immediate.location, immediate.message)
            rows.append(row | {PRIORITY: immediate.priority})
        for index, timed in enumerate(network.timed):
            row = self._command(timed.guard, timed.body, timed.location) | {
                WAKES: ends[index],
                WAKES_END: ends[index + 1],
            }
            if not isinstance(timed.rate, Constant):
                row[RATE] = self._entry(timed.rate)
            rows.append(row if woken[index] else row | self._shortcut(timed.guard, timed.body))
        rows.append(self._command(TRUE, network.start, Location()) | {WAKES: ends[-2], WAKES_END: ends[-1]})

        self.commands: Ints = np.array([[row.get(column, NONE) for column in range(ADD + 1)] for row in rows], np.int64)
        constant = [timed.rate.value if isinstance(timed.rate, Constant) else 0 for timed in network.timed]
        self.rates: Floats = np.array([0] * len(self.immediate) + constant + [1], np.float64)
        self.wakes: Ints = np.array(list(chain.from_iterable(woken)), np.int64)
        self.conditions: Ints = np.array([self._entry(condition) for condition in conditions], np.int64)
        self.conflicts = np.zeros((len(self.immediate),) * 2, np.bool_)
        for pair in dependence.conflicts():
            self.conflicts[pair] = True
        self.code: Ints = np.array(self._code, np.int64)
        self.numbers: Floats = np.array(list(self._numbers), np.float64)
        self.events = tuple(self._events)

        sends = sum(instruction[op.OPERATION] == op.SEND for instruction in self._code)
        queue_room = sends + _QUEUE_SPARE if sends else 0
        self.initial: Ints = np.zeros(self.layout.queue + 2 + queue_room, np.int64)
        for variable, field in self.layout.fields.items():
            self.initial[field.word] |= variable.initial - variable.lower << field.shift

    def tables(self) -> Tables:
        return Tables(self.code, self.numbers, self.commands, self.rates, self.wakes, self.conflicts, self.conditions)

    def run_lengths(self) -> Ints:
        """For each command, the instructions of its body and of all that it may wake."""
        lengths = np.diff([*(start for start, _ in self._origins), len(self.code)])
        woken = np.concatenate(([0], np.cumsum(lengths[self.wakes])))
        return np.asarray(lengths + woken[self.commands[:, WAKES_END]] - woken[self.commands[:, WAKES]], np.int64)

    def new_stack(self) -> Floats:
        return np.zeros(self._deepest + 4)

    def values(self, condition: int, states: Ints) -> Floats:
        """A condition's value in each of the states, and NaN where it has no finite value."""
        values, trail = np.empty(len(states)), np.zeros(op.TAKEN, np.int64)
        op.run_on_all(self.code, self.numbers, self.conditions[condition], states, values, trail, self.new_stack())
        return values

    def origin(self, instruction: int) -> Location:
        """Where the command that holds an instruction comes from."""
        return self._origins[self._command_at(instruction)][1]

    def immediate_at(self, instruction: int) -> Immediate | None:
        number = self._command_at(instruction)
        return self.immediate[number] if number < len(self.immediate) else None

    def _command_at(self, instruction: int) -> int:
        return bisect.bisect(self._origins, instruction, key=lambda origin: origin[0]) - 1

    def _command(self, guard: Expression, body: Body, location: Location, message: str | None = None) -> dict[int, int]:
        self._origins.append((len(self._code), location))
        ranges, guard = ranges_in(guard)
        first, *others = [self._range_test(variable, *ends) for variable, ends in ranges.items()] or [(0,) * 5]
        row = dict(zip((WORD, SHIFT, MASK, LOWER, UPPER), first, strict=True)) | {TESTS: len(self._code)}
        for test in others:
            self._emit(op.WITHIN, test)
        row[TESTS_END] = len(self._code)
        if guard != TRUE:
            row[GUARD] = self._entry(guard)
        row[BODY] = len(self._code)
        if message is not None:
            row[MESSAGE] = self._message(message)
            self._emit(op.TAKE, (self.layout.queue,))
        self._body(body)
        self._emit(op.RETURN)
        return row

    def _shortcut(self, guard: Expression, body: Body) -> dict[int, int]:
        ranges, _ = ranges_in(guard)
        words, clear, bits = set(), 0, 0
        steps: dict[Variable, int] = {}
        for statement in body:
            if isinstance(statement, Event):
                continue
            if not isinstance(statement, Assign):
                return {}
            variable, field = statement.variable, self.layout.fields[statement.variable]
            words.add(field.word)
            # Only a first assignment can rely on the guard to keep it in range.
            lower, upper = ranges.pop(variable, (variable.lower, variable.upper))
            if (value := _constant_field(statement)) is not None:
                clear |= field.mask << field.shift
                bits = bits & ~(field.mask << field.shift) | value << field.shift
                steps[variable] = 0
            elif (step := _step(statement)) and variable.lower <= lower + step and upper + step <= variable.upper:
                steps[variable] = step << field.shift
            else:
                return {}
        return {SET_WORD: words.pop(), CLEAR: clear, SET: bits, ADD: sum(steps.values())} if len(words) == 1 else {}

    def _message(self, name: str) -> int:
        return self._messages.setdefault(name, len(self._messages) + 1)

    def _emit(self, operation: int, operands: Sequence[int] = (), argument: int = 0, pushes: int = 0) -> int:
        self._code.append([operation, *operands, *[0] * (5 - len(operands)), argument])
        self._depth += pushes
        self._deepest = max(self._deepest, self._depth)
        return len(self._code) - 1

    def _land(self, jumps: Iterable[int]) -> None:
        for jump in jumps:
            self._code[jump][op.ARGUMENT] = len(self._code)

    def _operands(self, variable: Variable, lower: int, upper: int, offset: int = 0) -> tuple[int, ...]:
        field = self.layout.fields[variable]
        return field.word + offset, field.shift, field.mask, lower, upper

    def _range_test(self, variable: Variable, lower: int, upper: int) -> tuple[int, ...]:
        return self._operands(variable, lower - variable.lower, upper - variable.lower, self._reading)

    def _field_test(self, condition: Expression) -> tuple[int, ...] | None:
        test = as_range(condition)
        return None if test is None else self._range_test(*test)

    def _entry(self, expression: Expression) -> int:
        start = len(self._code)
        self._value(expression)
        self._emit(op.RETURN, pushes=-1)
        return start

    def _unless(self, condition: Expression) -> list[int]:
        """Code that falls through if the condition holds. Returns the jumps that it takes otherwise."""
        if test := self._field_test(condition):
            return [self._emit(op.JUMP_UNLESS_WITHIN, test)]
        match condition:
            case Apply("and", terms):
                return [jump for term in terms for jump in self._unless(term)]
            case Apply("or", (*terms, last)):
                holds = []
                for term in terms:
                    fails = self._unless(term)
                    holds.append(self._emit(op.JUMP))
                    self._land(fails)
                fails = self._unless(last)
                self._land(holds)
                return fails
        self._value(condition)
        return [self._emit(op.JUMP_UNLESS, pushes=-1)]

    def _value(self, expression: Expression) -> None:
        match expression:
            case Constant(value):
                self._emit(op.PUSH, argument=self._numbers.setdefault(value, len(self._numbers)), pushes=1)
            case Variable(lower=lower, upper=upper):
                self._emit(op.LOAD, self._operands(expression, lower, upper, self._reading), pushes=1)
            case Apply() if test := self._field_test(expression):
                self._emit(op.WITHIN, test, pushes=1)
            case Apply("and" | "or"):
                self._value(Apply("?", (expression, Constant(1), Constant(0))))
            case Apply("?", (condition, then, otherwise)):
                fails = self._unless(condition)
                self._value(then)
                done = self._emit(op.JUMP, pushes=-1)
                self._land(fails)
                self._value(otherwise)
                self._land([done])
            case Apply(operator, arguments) if operator in _MIRRORED:
                self._value(Apply(_MIRRORED[operator], arguments[::-1]))
            case Apply(operator, (first, *others)):
                self._value(first)
                for other in others:
                    self._value(other)
                    self._emit(_OPERATIONS[operator], pushes=-1)
                if _OPERATIONS[operator] < op.ADD:
                    self._emit(_OPERATIONS[operator])
            case _:
                raise AssertionError(expression)

    def _branches(self, bodies: Sequence[Body]) -> None:
        table, done = [self._emit(op.JUMP) for _ in bodies], []
        for jump, body in zip(table, bodies, strict=True):
            self._land([jump])
            self._body(body)
            done.append(self._emit(op.JUMP))
        self._land(done)

    def _body(self, body: Body) -> None:
        for statement in body:
            match statement:
                case Assign(variable, value):
                    operands = self._operands(variable, variable.lower, variable.upper)
                    if (field := _constant_field(statement)) is not None:
                        self._emit(op.PUT, operands, field)
                    else:
                        self._value(value)
                        self.statements[self._emit(op.STORE, operands, pushes=-1)] = statement
                case If(cases, otherwise):
                    done = []
                    for condition, then in cases:
                        fails = self._unless(condition)
                        self._body(then)
                        done.append(self._emit(op.JUMP))
                        self._land(fails)
                    self._body(otherwise)
                    self._land(done)
                case Draw(branches, rest):
                    for probability, _ in branches:
                        self._value(probability)
                    self.statements[self._emit(op.DRAW, argument=len(branches), pushes=-len(branches))] = statement
                    self._branches([*(then for _, then in branches), rest])
                case Weighted(branches):
                    for weight, _ in branches:
                        self._value(weight)
                    self.statements[self._emit(op.WEIGH, argument=len(branches), pushes=-len(branches))] = statement
                    self._branches([then for _, then in branches])
                case Together(inner):
                    self._emit(op.SAVE, (self.layout.state_words,), self.layout.saved)
                    self._reading = self.layout.saved
                    self._body(inner)
                    self._reading = 0
                case Send(message):
                    self._emit(op.SEND, (self.layout.queue,), self._message(message))
                case Fault():
                    self.statements[self._emit(op.FAULT)] = statement
                case Event():
                    self._emit(op.EVENT, argument=self._events.setdefault(statement, len(self._events)))


def _constant_field(assignment: Assign) -> int | None:
    variable, value = assignment.variable, assignment.value
    if isinstance(value, Constant) and variable.lower <= value.value <= variable.upper and value.value % 1 == 0:
        return int(value.value) - variable.lower
    return None


def _step(assignment: Assign) -> int:
    """What an assignment adds to its variable, if that is all it does."""
    match assignment.value:
        case Apply("+" | "-" as sign, (variable, Constant(step))) if variable is assignment.variable and step % 1 == 0:
            return int(step if sign == "+" else -step)
    return 0
