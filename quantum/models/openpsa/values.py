"""The numbers of a given tree, under the user's options."""

from __future__ import annotations

import math

from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions import quantities
from quantum.expressions.parser import parse_expression
from quantum.expressions.tree import Apply, Expression
from quantum.models.openpsa.numbers import DEVIATES, value_of
from quantum.models.openpsa.reader import MISSION_TIME
from quantum.network.given_tree import Definition, GivenTree
from quantum.network.translation import Options

UNIT = "h"
DEFAULT_TIME = "8760"


def is_random(expression: Expression | None) -> bool:
    return isinstance(expression, Apply) and (
        expression.operator in DEVIATES or any(map(is_random, expression.arguments))
    )


class Numbers:
    """The values of a tree's parameters and events. `--set` can name any of them. Raises `ModelError`."""

    def __init__(self, tree: GivenTree, options: Options) -> None:
        self._tree, self._options, diagnostics = tree, options, Diagnostics()
        self.time = math.nan
        self.parameters: dict[str, float] = {}
        known = tree.events | tree.houses | tree.parameters
        if options.shapes_delays or options.events == "all":
            raise ModelError("--phases, --untimed-rate and --events have no meaning for a given fault tree")
        for name in sorted(options.parameters.keys() - known.keys()):
            diagnostics.error(
                f"there is no parameter '{name}'{suggestion(name, tree.parameters or known)}", Location(element="--set")
            )
        for name, parameter in tree.parameters.items():
            self.parameters[name] = self._value(parameter, diagnostics, is_set=True)
            diagnostics.stop_on_errors()
        self.houses = {
            name: bool((house.value or name in options.parameters) and self._value(house, diagnostics))
            for name, house in tree.houses.items()
        }
        self.events = {
            name: 0.5 if options.is_qualitative else self._value(event, diagnostics)
            for name, event in tree.events.items()
        }
        for name, chance in self.events.items():
            if not 0 <= chance <= 1:
                diagnostics.error(f"the probability {chance:g} is not between 0 and 1", tree.events[name].location)
        self.tops = list(dict.fromkeys(options.hazards)) or tree.tops
        for name in (name for name in self.tops if name not in tree.gates):
            diagnostics.error(f"there is no gate '{name}'{suggestion(name, tree.gates)}", Location(element="--hazard"))
        diagnostics.stop_on_errors()

    def _value(self, definition: Definition, diagnostics: Diagnostics, is_set: bool = False) -> float:
        given = (
            self._options.parameters.get(definition.name)
            if is_set or definition.name not in self._tree.parameters
            else None
        )
        with diagnostics.at(definition.location):
            if (expression := parse_expression(given) if given else definition.value) is None:
                raise ModelError(f"'{definition.name}' has no value; give it one, or use --qualitative")
            return float(value_of(expression, self._parameter))
        return 0.0

    def _parameter(self, name: str) -> float:
        if name in self.parameters:
            return self.parameters[name]
        if name not in (MISSION_TIME, "time"):
            raise ModelError(f"there is no parameter '{name}'{suggestion(name, self._tree.parameters)}")
        self.time = quantities.number(
            self._options.time or self._tree.attributes.get("missionTime", DEFAULT_TIME), UNIT
        )
        if self.time < 0:
            raise ModelError("the mission time is negative")
        return self.time

    def attribute(self, definition: Definition, name: str) -> float | None:
        if name not in definition.attributes:
            return None
        try:
            expression = definition.figures.get(name) or parse_expression(definition.attributes[name])
            return float(value_of(expression, self._parameter))
        except ModelError as error:
            raise error.located(definition.location) from None
