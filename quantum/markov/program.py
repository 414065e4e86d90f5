"""Compiles a network to the tables that drive the kernels."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from quantum.errors import Location
from quantum.expressions.tree import TRUE, Apply, Constant, Expression, Variable, all_of
from quantum.kernels import Floats, Ints
from quantum.markov import machine as op
from quantum.network.dependence import Dependence
from quantum.network.model import Assign, Body, Draw, Event, Fault, If, Network, Send, Statement, statements_in

# A row of `Program.commands`. Most guards fail on their first test of one field, which needs no machine:
# WORD to UPPER are that test, as in an instruction. A body that only puts constants into one word is CLEAR and SET.
GUARD, WORD, SHIFT, MASK, LOWER, UPPER, RATE, BODY, PRIORITY, MESSAGE, WAKES, WAKES_END, SET_WORD, CLEAR, SET = range(
    15
)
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

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.fields: dict[Variable, _Field] = {}
        self.state_words = self._place((variable for variable in variables if not variable.transient), 0)
        self.queue = self._place((variable for variable in variables if variable.transient), self.state_words)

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
        field = self.fields[variable]
        return (int(words[field.word]) >> field.shift & field.mask) + variable.lower


class Program:
    """Commands are numbered: the immediate ones by priority, then the timed ones, and last the start."""

    def __init__(self, network: Network, conditions: Sequence[Expression]) -> None:
        self.layout = Layout(network.variables)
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
            rows.append(row if woken[index] else row | self._shortcut(timed.body))
        rows.append(self._command(TRUE, network.start, Location()) | {WAKES: ends[-2], WAKES_END: ends[-1]})

        self.commands: Ints = np.array([[row.get(column, NONE) for column in range(SET + 1)] for row in rows], np.int64)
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
        self.initial: Ints = np.zeros(self.layout.queue + 2 + (sends and sends + _QUEUE_SPARE), np.int64)
        for variable, field in self.layout.fields.items():
            self.initial[field.word] |= variable.initial - variable.lower << field.shift

    def new_stack(self) -> Floats:
        return np.zeros(self._deepest + 4)

    def origin(self, instruction: int) -> Location:
        """Where the command that holds an instruction comes from."""
        return self._origins[bisect.bisect(self._origins, instruction, key=lambda origin: origin[0]) - 1][1]

    def _command(self, guard: Expression, body: Body, location: Location, message: str | None = None) -> dict[int, int]:
        self._origins.append((len(self._code), location))
        first, *others = guard.arguments if isinstance(guard, Apply) and guard.operator == "and" else (guard,)
        if test := self._field_test(first):
            guard = all_of(*others)
        row = dict(zip((WORD, SHIFT, MASK, LOWER, UPPER), test or (0, 0, 0, 0, 0), strict=True))
        if guard != TRUE:
            row[GUARD] = self._entry(guard)
        row[BODY] = len(self._code)
        if message is not None:
            row[MESSAGE] = self._message(message)
            self._emit(op.TAKE, (self.layout.queue,))
        self._body(body)
        self._emit(op.RETURN)
        return row

    def _shortcut(self, body: Body) -> dict[int, int]:
        words, clear, bits = set(), 0, 0
        for statement in statements_in(body):
            if isinstance(statement, Assign) and (value := _constant_field(statement)) is not None:
                field = self.layout.fields[statement.variable]
                words.add(field.word)
                clear |= field.mask << field.shift
                bits = bits & ~(field.mask << field.shift) | value << field.shift
            elif not isinstance(statement, Event):
                return {}
        return {SET_WORD: words.pop(), CLEAR: clear, SET: bits} if len(words) == 1 else {}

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

    def _operands(self, variable: Variable, lower: int, upper: int) -> tuple[int, ...]:
        field = self.layout.fields[variable]
        return field.word, field.shift, field.mask, lower, upper

    def _field_test(self, condition: Expression) -> tuple[int, ...] | None:
        match condition:
            case Variable(lower=0, upper=1):
                return self._operands(condition, 1, 1)
            case Apply("not", (Variable(lower=0, upper=1) as variable,)):
                return self._operands(variable, 0, 0)
            case Apply("within", (Variable() as variable, Constant(lower), Constant(upper))):
                return self._operands(variable, int(lower) - variable.lower, int(upper) - variable.lower)
        return None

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
                self._emit(op.LOAD, self._operands(expression, lower, upper), pushes=1)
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
                    table = [self._emit(op.JUMP) for _ in range(len(branches) + 1)]
                    done = []
                    for jump, branch in zip(table, [*(then for _, then in branches), rest], strict=True):
                        self._land([jump])
                        self._body(branch)
                        done.append(self._emit(op.JUMP))
                    self._land(done)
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
