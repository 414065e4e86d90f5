"""The step of the whole system: demands, then the machines, then the failures that they will see in the next.

A transient mode is drawn afresh in each step, so it need not be stored: it is drawn where it is first seen, at the
beginning of the next step. A hazard that reads one is judged there too, in a network of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from quantum.errors import Location
from quantum.expressions.tree import TRUE, Constant, Expression, Variable, all_of, any_of, negation, variables_in
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.modes import Mode
from quantum.models.uml.statecharts.delivery import bind_methods
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import add_start
from quantum.models.uml.structure.components import Components, Unit
from quantum.models.uml.synchronous.choices import Choices
from quantum.models.uml.synchronous.clock import Clock
from quantum.models.uml.synchronous.machines import Machine
from quantum.models.uml.synchronous.reading import Resolver, SteppingScope, before, previous, unmarked
from quantum.network.model import (
    Body,
    Draw,
    Event,
    Hazard,
    If,
    Kind,
    Network,
    Role,
    Send,
    Statement,
    Timed,
    expressions_in,
    put,
    when,
)  # fmt: skip
from quantum.network.rewriting import rewritten


def _reads(body: Body) -> set[Variable]:
    return {variable for expression in expressions_in(body) for variable in variables_in(expression)}


def _quiet(statement: Statement) -> Body:
    """A transition that stays in its state comes in every step, and would drown the others in a diagram."""
    match statement:
        case Event(role=Role.CONSEQUENCE, source=str(source), target=target) if source == target:
            return ()
    return (statement,)


class System:
    def __init__(
        self, context: Context, components: Components, messages: Messages, scope_of: Callable[[Unit], Scope],
        modes: Sequence[Mode], clock: Clock, has_choices: bool,
    ) -> None:  # fmt: skip
        self._context, self._modes, self._clock, self._has_choices = context, modes, clock, has_choices
        self._flags: dict[str, Variable] = {}
        self._positions = {state.variable for unit in components.units for state in unit.chart.states}
        scopes = {unit: SteppingScope(context, scope_of(unit).data, messages, unit) for unit in components.units}
        for scope in scopes.values():
            scope.flag_of = self._flag
        self._demands = {
            mode.variable: previous(scope_of(mode.unit).condition(mode.demand, mode.tags.location))
            for mode in modes
            if mode.probability is not None
        }
        regions, choices = count(1), Choices(context, has_choices, self._demands)

        def method_scope(unit: Unit) -> Scope:
            scopes[unit].region = next(regions)
            return scopes[unit]

        methods = bind_methods(messages, method_scope)
        self._machines: Body = ()
        for (message, _), body in methods.items():
            self._machines += when(before(self._flag(str(message))), body)
        for unit, scope in scopes.items():
            machine = Machine(unit, scope_of(unit), scope, clock, choices, regions)
            add_start(context, unit, rewritten(machine.start, self._flagged))
            self._machines += machine.step()
        self._picks = choices.made_in(self._machines)
        self._machines = rewritten(self._machines, _quiet)

    def _flag(self, message: str) -> Variable:
        if message not in self._flags:
            self._flags[message] = self._context.flag(f"sent {message}")
        return self._flags[message]

    def _flagged(self, statement: Statement) -> Body:
        return put(self._flag(statement.message), 1) if isinstance(statement, Send) else (statement,)

    def _draw(self, mode: Mode, *, is_late: bool = False) -> Body:
        location = mode.tags.location
        chance = mode.probability if mode.rate is None else self._clock.chance(mode.variable.name, mode.rate, location)
        fail = (replace(mode.event, is_late=is_late), *put(mode.variable, 1))
        return (Draw(((Constant(chance or 0), fail),), (), location),)

    def _on_demand(self, mode: Mode) -> Body:
        failed, demand = mode.variable, self._demands[mode.variable]
        if mode.is_transient:
            return put(failed, 0) + when(demand, self._draw(mode))
        return when(all_of(demand, negation(failed)), self._draw(mode))

    def _at_the_end(self, mode: Mode) -> Body:
        failed, location = mode.variable, mode.tags.location
        if mode.is_transient:
            if mode.repair_rate is not None:
                self._context.diagnostics.warn(
                    "a transient mode lasts one step, so its repairRate is not used", location
                )
            return put(failed, 0) + self._draw(mode) if mode.rate is not None else ()
        fail = self._draw(mode) if mode.rate is not None else ()
        if mode.repair_rate is None:
            return when(negation(failed), fail)
        chance = self._clock.chance(mode.repair_event.name, mode.repair_rate, location)
        repair = (Draw(((Constant(chance), (mode.repair_event, *put(failed, 0))),), (), location),)
        return when(previous(failed), repair, when(negation(failed), fail))

    def _is_seen(self, variable: Variable, body: Body) -> Expression:
        """Whether a body may read the variable, judged by the states that it asks for first."""
        cases = []
        for statement in body:
            if variable not in _reads((statement,)):
                continue
            if not isinstance(statement, If):
                return TRUE
            for marked, inner in statement.cases:
                if (test := unmarked(marked)) is None or not set(variables_in(test)) <= self._positions:
                    return TRUE
                cases.append(all_of(test, self._is_seen(variable, inner)))
            cases.append(self._is_seen(variable, statement.otherwise))
        return any_of(*cases)

    def networks(
        self, hazards: Sequence[Hazard], stores_all: bool
    ) -> tuple[Network, Mapping[str, tuple[Network, Hazard]]]:
        """The network, and one each for the hazards that are judged a step late."""
        context = self._context
        watched = {variable for hazard in hazards for variable in variables_in(hazard.condition)}
        demanding = {variable for demand in self._demands.values() for variable in variables_in(demand)}
        unstored = [] if stores_all or self._has_choices else [mode for mode in self._modes if mode.is_transient]
        unstored = [mode for mode in unstored if mode.rate is not None or mode.variable not in watched | demanding]
        late = [mode for mode in unstored if mode.rate is not None]

        body = self._picks + tuple(statement for flag in self._flags.values() for statement in put(flag, 0))
        body += tuple(
            statement for mode in self._modes if mode.probability is not None for statement in self._on_demand(mode)
        )
        body += self._machines
        for mode in self._modes:
            ending = self._at_the_end(mode)
            body += put(mode.variable, 0) if mode in unstored else ending
        marked, body = body, Resolver(context, self._demands).step(body)
        begun = context.flag("begun") if late else None

        def network(hazard: Hazard | None) -> tuple[Network, Hazard | None]:
            step, variables = body, tuple(context.variables)
            if begun is not None:
                read = set(variables_in(hazard.condition)) if hazard else set()
                draws: Body = ()
                for mode in late:
                    draws += when(
                        TRUE if mode.variable in read else self._is_seen(mode.variable, marked),
                        self._draw(mode, is_late=True),
                    )
                if hazard is not None:
                    reached = Variable("reached", 0, 1, 0, ("false", "true"))
                    forget = tuple(statement for mode in late for statement in put(mode.variable, 0))
                    step = when(hazard.condition, put(reached, 1) + forget, step)
                    variables, hazard = (*variables, reached), replace(hazard, condition=reached)
                step = when(begun, draws) + put(begun, 1) + step
            timed = (Timed(TRUE, Constant(1.0), step, Location(str(context.model.path))),)
            kind = Kind.MDP if self._has_choices else Kind.DTMC
            return replace(context.network(), variables=variables, timed=timed, kind=kind), hazard

        late_networks = {}
        for hazard in hazards:
            if any(mode.variable in set(variables_in(hazard.condition)) for mode in late):
                late_network, judged = network(hazard)
                assert judged is not None
                late_networks[hazard.name] = late_network, judged
        return network(None)[0], late_networks
