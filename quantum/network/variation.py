"""A network with one failure mode made rarer, removed or injected.

A failure is decided by the outermost timed command, or branch of a draw, after which it is certain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from quantum.expressions.tree import (
    Constant,
    Expression,
    Variable,
    all_of,
    any_of,
    apply,
    choice,
    negation,
)
from quantum.network.model import (
    ROUNDING,
    Body,
    Draw,
    Event,
    Fault,
    If,
    Immediate,
    Kind,
    Network,
    Priority,
    Role,
    Statement,
    Timed,
    Together,
    Weighted,
    put,
    statements_in,
    when,
)

_ZERO, _ONE = Constant(0), Constant(1)
_Reweigh = Callable[[Sequence[Expression], Sequence[bool], Sequence[bool]], list[Expression]]
"""Gives new weights from a draw's weights, which of them decide the mode, and which decide any failure."""


class UndecidedError(Exception):
    """The failure has no rate or probability that is its alone."""


def _failures_in(body: Body) -> Iterator[Event]:
    return (
        statement
        for statement in statements_in(body)
        if isinstance(statement, Event) and statement.role is Role.FAILURE
    )


def failure_modes(network: Network) -> dict[str, list[Event]]:
    """Each failure mode, with every place in which it occurs."""
    modes: defaultdict[str, list[Event]] = defaultdict(list)
    for body in (
        *(command.body for command in network.timed),
        *(command.body for command in network.immediate),
        network.start,
    ):
        for event in _failures_in(body):
            modes[event.name].append(event)
    return dict(modes)


def _is_certain(body: Body, matches: Callable[[Event], bool]) -> bool:
    """Whether a matching failure occurs on every way through the body that is no error."""

    def in_statement(statement: Statement) -> bool:
        match statement:
            case If(cases, rest) | Draw(cases, rest):
                ways = [*(inner for _, inner in cases), rest]
            case Weighted(cases):
                ways = [inner for _, inner in cases]
            case Together(inner):
                ways = [inner]
            case _:
                return isinstance(statement, Event) and statement.role is Role.FAILURE and matches(statement)
        sound = [way for way in ways if not any(isinstance(step, Fault) for step in way)]
        return bool(sound) and all(_is_certain(way, matches) for way in sound)

    return any(map(in_statement, body))


def _total(weights: Sequence[Expression], chosen: Sequence[bool]) -> Expression:
    terms = [weight for weight, is_chosen in zip(weights, chosen, strict=True) if is_chosen]
    return terms[0] if len(terms) == 1 else apply("+", _ZERO, *terms)


def _is_positive(weight: Expression) -> Expression:
    return apply(">", weight, _ZERO)


def _share(weight: Expression, total: Expression) -> Expression:
    return _ZERO if total == _ZERO else apply("/", weight, total)


class Variation:
    """Varies one failure mode of a network. Its methods raise `UndecidedError`."""

    def __init__(self, network: Network, mode: str) -> None:
        self._network, self._mode = network, mode
        self._delays = [
            command
            for command in network.timed
            if network.kind is Kind.CTMC and _is_certain(command.body, self._is_delayed)
        ]

    @property
    def has_delay(self) -> bool:
        return bool(self._delays)

    def _is_delayed(self, event: Event) -> bool:
        return event.name == self._mode and event.probability is None

    def _is_drawn(self, event: Event) -> bool:
        return event.name == self._mode and (event.probability is not None or self._network.kind is not Kind.CTMC)

    def scaled(self, factor: float) -> Network:
        """The network with the failure's rate or probability scaled by a factor below 1.

        A draw gives what is lost to its remainder, else to non-failures, else to the others.
        """

        def reweigh(weights: Sequence[Expression], decides: Sequence[bool], fails: Sequence[bool]) -> list[Expression]:
            lower = [
                apply("*", Constant(factor), w) if is_mode else w for w, is_mode in zip(weights, decides, strict=True)
            ]
            takes = [not flag for flag in (decides if all(fails) else fails)]
            takers, kept = _total(weights, takes), _total(lower, [not flag for flag in takes])
            is_full = apply(">", _total(weights, [True] * len(weights)), Constant(1 - ROUNDING))
            return [
                choice(all_of(is_full, _is_positive(takers)), apply("*", _share(w, takers), apply("-", _ONE, kept)), w)
                if is_taker
                else w
                for w, is_taker in zip(lower, takes, strict=True)
            ]

        return self._changed(reweigh, lambda delay: replace(delay, rate=apply("*", Constant(factor), delay.rate)))

    def injected(self, hazard: Expression, *, is_held: bool) -> Network:
        """The network with the failure injected, so that a draw fails every time.

        A delay ends as soon as it has begun: the first time, or if held every time.
        """

        def reweigh(weights: Sequence[Expression], decides: Sequence[bool], _: Sequence[bool]) -> list[Expression]:
            if (total := _total(weights, decides)) == _ZERO:  # nothing says any more when it would be enabled
                raise UndecidedError
            return [
                choice(_is_positive(total), _share(w, total) if is_mode else _ZERO, w)
                for w, is_mode in zip(weights, decides, strict=True)
            ]

        network = self._changed(reweigh, lambda delay: delay)
        if not self._delays:
            return network
        if any(isinstance(statement, Weighted) for delay in self._delays for statement in statements_in(delay.body)):
            raise UndecidedError
        delays = [delay for delay in self._delays if delay.rate != _ZERO] or [
            replace(delay, rate=_ONE) for delay in self._delays
        ]
        rates = [choice(delay.guard, delay.rate, _ZERO) for delay in delays]
        total, done = _total(rates, [True] * len(rates)), Variable("injected", 0, 1, 0)
        body = delays[0].body
        if len(delays) > 1:
            ways = tuple(zip(rates, (delay.body for delay in delays), strict=True))
            body = Weighted(((_share(_ONE, total), ()),)), Weighted(ways)
        can_occur = any_of(*(all_of(delay.guard, _is_positive(delay.rate)) for delay in delays))
        # A hazard that already holds must be seen before the failure can end it.
        body = when(hazard, put(done, 1), put(done, int(not is_held)) + body)
        injection = Immediate(self._mode, all_of(negation(done), can_occur), body, Priority.INJECTION)
        return replace(network, variables=(*network.variables, done), immediate=(*network.immediate, injection))

    def _changed(self, reweigh: _Reweigh, redelay: Callable[[Timed], Timed]) -> Network:
        network, delays = self._network, set(map(id, self._delays))
        return replace(
            network,
            start=self._body(network.start, reweigh),
            timed=tuple(
                redelay(command) if id(command) in delays else replace(command, body=self._body(command.body, reweigh))
                for command in network.timed
            ),
            immediate=tuple(replace(command, body=self._body(command.body, reweigh)) for command in network.immediate),
        )

    def _body(self, body: Body, reweigh: _Reweigh) -> Body:
        if all(event.name != self._mode for event in _failures_in(body)):
            return body
        return tuple(self._statement(statement, reweigh) for statement in body)

    def _statement(self, statement: Statement, reweigh: _Reweigh) -> Statement:
        match statement:
            case If(cases, rest):
                return If(tuple((test, self._body(inner, reweigh)) for test, inner in cases), self._body(rest, reweigh))
            case Draw(cases, rest, location):
                weights, decides = (
                    [weight for weight, _ in cases],
                    [_is_certain(way, self._is_drawn) for _, way in cases],
                )
                if any(decides):
                    weights = reweigh(weights, decides, [_is_certain(way, lambda _: True) for _, way in cases])
                ways = [
                    way if is_mode else self._body(way, reweigh)
                    for (_, way), is_mode in zip(cases, decides, strict=True)
                ]
                return Draw(tuple(zip(weights, ways, strict=True)), self._body(rest, reweigh), location)
        if any(event.name == self._mode for event in _failures_in((statement,))):
            raise UndecidedError
        return statement
