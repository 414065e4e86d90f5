"""A network as a PRISM model, with a module for each component, and its properties."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from quantum.engine.kernels import Ints
from quantum.errors import ModelError
from quantum.expressions.tree import Constant, Expression, Variable
from quantum.models.prism.writing import lockstep
from quantum.models.prism.writing.macro_steps import MacroStep, MacroSteps, Outcome, TooManyCasesError
from quantum.network.model import Kind
from quantum.network.translation import Translation
from quantum.prism_language.identifiers import Identifiers, Namer
from quantum.prism_language.text import MAX_INT, OR, PRODUCT, SUM, Printer, is_flag, number

_SHARED = "System"
_MAX_COMMENT = 200
_WORK_FOR_ALL_CASES = 2000
_MAX_WORK = 300_000


def _comment(text: str) -> str:
    line = (
        "".join(letter if letter.isprintable() else " " for letter in text).encode("ascii", "backslashreplace").decode()
    )
    if len(line) > _MAX_COMMENT:
        return f"// {line[:_MAX_COMMENT]}..."
    return f"// {line}"


class Writer:
    def __init__(self, translation: Translation, model_name: str) -> None:
        self._translation, self._model_name = translation, model_name
        self._names = names = Identifiers(translation)
        self._printer = Printer(
            names.variables.__getitem__, lambda variable, value: names.values.get((variable, value), str(value))
        )
        self._action_names = Namer()
        self._commands: defaultdict[str, list[str]] = defaultdict(list)
        self._actions: dict[tuple[str, str, tuple[tuple[str, str], ...]], str] = {}

    def model(self, reachable: Mapping[Variable, Ints] | None) -> str:
        """Given the values in all reachable states, a model with many cases gets only those that can arise."""
        network, remarks = self._translation.network, list[str]()

        if network.kind is not Kind.CTMC:
            self._add_parts()
            return "\n".join(self._model_lines(MacroSteps(network, _MAX_WORK).initial(), remarks)) + "\n"

        def all_of(steps: MacroSteps) -> tuple[list[Outcome], list[MacroStep]]:
            return steps.initial(), [step for command in network.timed for step in steps.of(command)]

        try:
            initial, steps = all_of(
                MacroSteps(network, _WORK_FOR_ALL_CASES + 4 * len(network.timed) if reachable else _MAX_WORK)
            )
        except TooManyCasesError:
            if not reachable:
                raise
            initial, steps = all_of(MacroSteps(network, _MAX_WORK, reachable))
            remarks = ["// Commands that are never enabled from these initial values are left out."]
        for step in steps:
            self._add(step)
        return "\n".join(self._model_lines(initial, remarks)) + "\n"

    def _model_lines(self, outcomes: list[Outcome], remarks: list[str]) -> Iterator[str]:
        translation, names = self._translation, self._names
        starts = {outcome.updates for outcome in outcomes}
        if len(starts) != 1:
            raise ModelError(
                f"the system starts at random in one of {len(starts)} states, which PRISM cannot express; "
                "put a timed step before the draw"
            )
        if translation.timing.step:
            yield _comment(
                f"From {self._model_name}. All modules move every {translation.timing.step!r} {translation.time_unit}."
            )
        else:
            yield _comment(f"From {self._model_name}. Rates are per {translation.time_unit}.")
            yield "// A command is one timed transition with all that follows it in the same instant."
        yield from remarks
        yield from (_comment(f"Assumed: {assumption}") for assumption in translation.assumptions)
        yield from (
            _comment(f"Written into the rates: {name} = {number(value)}")
            for name, value in translation.parameters.items()
        )
        yield f"\n{translation.network.kind}\n"
        yield from (f"const int {name} = {value};" for (_, value), name in names.values.items())
        initial = dict(starts.pop())
        for component in dict.fromkeys([*names.owners.values(), *self._commands]):
            yield f"\nmodule {names.namer.new(component or _SHARED)}"
            variables = (variable for variable, owner in names.owners.items() if owner == component)
            yield from (f"  {self._declaration(variable, initial[variable])}" for variable in variables)
            yield from self._commands[component]
            yield "endmodule"
        yield ""
        for name, label in names.labels.items():
            yield f'label "{label}" = {self._printer.condition(names.conditions[name])};'
        yield '\nrewards "time"\n  true : 1;\nendrewards'
        for hazard in translation.hazards:
            yield f'\nrewards "{names.labels[hazard.name]}"'
            yield f"  {self._printer.condition(hazard.condition, OR)} : 1;\nendrewards"

    def _declaration(self, variable: Variable, initial: Expression) -> str:
        lower, upper = variable.lower, max(variable.upper, variable.lower + 1)  # PRISM refuses a range of one value
        if max(-lower, upper, upper - lower + 1) > MAX_INT:
            raise ModelError(f"the range of {variable.name}, {lower}..{upper}, is too wide for PRISM's 32-bit integers")
        kind = "bool" if is_flag(variable) else f"[{lower}..{upper}]"
        name, _, value = self._printer.assignment(variable, initial).partition("'=")
        return f"{name} : {kind} init {value};"

    def _add_parts(self) -> None:
        """A variable moves to the module that assigns it. A component's further parts are named for their variables."""
        owners, printer = self._names.owners, self._printer
        for part in sorted(
            lockstep.parts(self._translation.network.timed[0].body), key=lambda part: -len(part.commands)
        ):
            first = next(
                (variable for variable in part.variables if variable.name.endswith(".state")), part.variables[0]
            )
            module = owners[first] if owners[first] and owners[first] not in self._commands else f"{first.name}.step"
            owners |= dict.fromkeys(part.variables, module)
            for guard, branches in part.commands:
                updates = (
                    f"{printer.number(chance, PRODUCT)} : "
                    + (" & ".join(f"({printer.assignment(*change)})" for change in changes) or "true")
                    for chance, changes in branches
                )
                self._commands[module].append(
                    f"  [step] {printer.condition(guard, OR)} -> " + "\n    + ".join(updates) + ";"
                )

    def _add(self, step: MacroStep) -> None:
        """A step that changes several components is an action on which their modules synchronise."""
        outcome, printer = step.outcome, self._printer
        if step.rate == Constant(0):
            return
        changes: defaultdict[str, list[str]] = defaultdict(list)
        for variable, value in outcome.updates:
            changes[self._names.owners[variable]].append(f"({printer.assignment(variable, value)})")
        updates = {component: " & ".join(assignments) for component, assignments in changes.items()}
        leader = step.component if step.component in self._names.owners.values() else next(iter(updates), "")
        leader_update, action = updates.pop(leader, "true"), ""
        if updates or outcome.failures:
            key = "_and_".join(outcome.failures) or next(iter(outcome.names), "step"), leader, tuple(updates.items())
            if key not in self._actions:
                self._actions[key] = self._action_names.new(key[0])
                for component, update in updates.items():
                    self._commands[component].append(f"  [{self._actions[key]}] true -> 1 : {update};")
            action = self._actions[key]
        if outcome.names:
            self._commands[leader].append(f"  {_comment(', '.join(outcome.names))}")
        self._commands[leader].append(
            f"  [{action}] {printer.condition(step.guard, OR)} -> {printer.number(step.rate, SUM)} : {leader_update};"
        )

    def properties(self) -> str:
        translation, labels = self._translation, self._names.labels
        time = number(translation.duration) if translation.has_time else "mission_time"
        lines = [_comment(f"Times are in {'steps' if translation.timing.step else translation.time_unit}.")]
        is_free = translation.network.kind is Kind.MDP
        worst = "Pmax" if is_free else "P"
        if not translation.has_time:
            lines.append(f"const {'int' if translation.timing.step else 'double'} {time};")
        for hazard in translation.hazards:
            label = f'"{labels[hazard.name]}"'
            if is_free:
                lines += ["", _comment(f"{hazard.name}: its probability in the worst and in the best case.")]
                lines += [f"Pmax=? [ F<={time} {label} ];", f"Pmin=? [ F<={time} {label} ];"]
            else:
                lines += ["", _comment(f"{hazard.name}: its probability, the availability and the mean time to it.")]
                lines += [f"P=? [ F<={time} {label} ];", f"S=? [ !{label} ];", f'R{{"time"}}=? [ F {label} ];']
            if hazard.max_probability is not None:
                lines += ["// Its requirement.", f"P<={float(hazard.max_probability)!r} [ F<={time} {label} ];"]
        lines += ["", "// The failure of each component, and of any."]
        lines += [f'{worst}=? [ F<={time} "{labels[name]}" ];' for name in translation.generated]
        return "\n".join(lines) + "\n"
