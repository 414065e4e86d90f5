"""Failure logic as a PRISM model: a module for each component, and a formula for each deviation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from quantum.expressions.tree import FALSE, Expression, Variable, any_of
from quantum.models.failurelogic.system import Component, System
from quantum.models.failurelogic.translation import SYSTEM_FAILURE, is_loop, loops, repairs
from quantum.prism_language.identifiers import Namer
from quantum.prism_language.substitution import substituted
from quantum.prism_language.text import AND, Printer, number


class FailureLogicWriter:
    def __init__(self, system: System, time: float) -> None:
        self._system, self._time, self._namer = system, time, Namer([SYSTEM_FAILURE, "restoration"])
        self._names = {deviation.variable: self._namer.new(deviation.variable.name) for deviation in system.deviations}
        self._failing = [component for component in system.components.values() if component.malfunctions]
        self._names |= {
            variable: self._namer.new(variable.name)
            for component in self._failing
            for variable in component.malfunctions
        }
        self._printer = Printer(self._names.__getitem__)

    def model(self) -> str:
        return "\n".join(["// Rates are per hour.", "\nctmc", *self._modules(), "", *self._formulas(), ""])

    def _cleared(self, component: Component) -> str:
        return " & ".join(f"({self._names[variable]}'=false)" for variable in component.malfunctions)

    def _modules(self) -> Iterator[str]:
        commands: defaultdict[Component, list[str]] = defaultdict(list)
        for repair in repairs(self._system):
            leader, *others = repair.components
            action = self._namer.new(f"{leader.name} {repair.name}") if others else ""
            guard = f"{self._printer.condition(repair.condition, AND)} & !{SYSTEM_FAILURE}"
            commands[leader].append(f"  [{action}] {guard} -> {number(repair.rate)} : {self._cleared(leader)};")
            for other in others:
                commands[other].append(f"  [{action}] true -> 1 : {self._cleared(other)};")
        for component in self._failing:
            yield f"\nmodule {self._namer.new(component.name)}"
            yield from (f"  {self._names[variable]} : bool init false;" for variable in component.malfunctions)
            for variable, rate in component.malfunctions.items():
                name = self._names[variable]
                if rate:
                    yield f"  [{name}] !{name} & !{SYSTEM_FAILURE} -> {number(rate)} : ({name}'=true);"
            yield from commands[component]
            rate = self._system.settings.restoration_rate if component is self._failing[0] else 1
            yield f"  [restoration] {SYSTEM_FAILURE} -> {number(rate)} : {self._cleared(component)};\nendmodule"

    def _formulas(self) -> Iterator[str]:
        """A formula cannot use itself, so a feedback loop is written out pass by pass."""
        for group in loops(self._system.deviations):
            last: dict[Variable, Expression] = {deviation.variable: FALSE for deviation in group}
            for left in reversed(range(len(group))):
                for deviation in group:
                    logic, target = substituted(deviation.logic, last if is_loop(group) else {}), deviation.variable
                    if left:
                        target = Variable("", 0, 1, 0, deviation.variable.value_names)
                        self._names[target] = self._namer.new(f"{deviation.variable.name} pass {len(group) - left}")
                    last[deviation.variable] = target
                    yield f"formula {self._names[target]} = {self._printer.condition(logic)};"
        failed = any_of(*(condition.variable for condition in self._system.conditions))
        yield f"formula {SYSTEM_FAILURE} = {self._printer.condition(failed)};\n"
        for name in (*(self._names[deviation.variable] for deviation in self._system.deviations), SYSTEM_FAILURE):
            yield f'label "{name}" = {name};'

    def properties(self) -> str:
        lines = ["// For each failure condition, its probability within a flight and in the long run."]
        for condition in self._system.conditions:
            label = f'"{self._names[condition.variable]}"'
            lines += [f"P=? [ F<={number(self._time)} {label} ];", f"S=? [ {label} ];"]
        return "\n".join(lines) + "\n"
