"""Parameters, and the rates, times and probabilities written in terms of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from quantum.errors import Diagnostics, Location, ModelError, quoted, suggestion
from quantum.expressions.quantities import Dimension, Quantity, evaluate, unit_quantity
from quantum.expressions.tree import Name
from quantum.models.uml import profile
from quantum.models.uml.model import Attribute, Class, Model

MAX_CHAIN = 40
_SET = Location(element="--set")


class Parameters:
    def __init__(
        self,
        model: Model,
        time_unit: str,
        overrides: Mapping[str, str],
        diagnostics: Diagnostics,
        is_qualitative: bool = False,
    ) -> None:
        self.time_unit, self.is_qualitative = time_unit, is_qualitative
        self._diagnostics = diagnostics
        self._owners = {
            attribute: owner
            for owner in model.classes.values()
            for attribute in owner.attributes
            if attribute.annotation("QUMParameter")
        }
        self._named: defaultdict[str, list[Attribute]] = defaultdict(list)
        for attribute, owner in self._owners.items():
            self._named[attribute.name].append(attribute)
            self._named[f"{owner.name}.{attribute.name}"].append(attribute)
        self._values: dict[Attribute, Quantity] = {}
        self.bounds: dict[str, tuple[float, float]] = {}
        self._pending: list[Attribute] = []
        self._overrides: dict[Attribute, str] = {}
        for name, text in overrides.items():
            with diagnostics.at(_SET):
                if (parameter := self.find(name, ())) is None:
                    raise ModelError(f"'{name}' is no QUMParameter of the model{suggestion(name, self.names)}")
                self._overrides[parameter] = text

    @property
    def names(self) -> list[str]:
        return list(self._named)

    def find(self, name: str, lineage: Sequence[Class]) -> Attribute | None:
        """The class's own parameter of that name, else the only one."""
        candidates = self._named.get(name, [])
        for owner in lineage:
            for candidate in candidates:
                if self._owners[candidate] is owner:
                    return candidate
            for attribute in owner.attributes:
                if name in attribute.redefines.values() and attribute in self._owners:
                    return attribute
        if len(candidates) > 1:
            options = " or ".join(f"{self._owners[candidate].name}.{candidate.name}" for candidate in candidates)
            raise ModelError(f"several classes have a parameter '{name}'; write {options}")
        return candidates[0] if candidates else None

    def value(self, parameter: Attribute) -> Quantity:
        if parameter not in self._values:
            location = _SET if parameter in self._overrides else parameter.location
            text = self._overrides.get(parameter, parameter.default)
            if len(self._pending) > MAX_CHAIN:
                raise ModelError(f"parameters are defined by each other more than {MAX_CHAIN} deep", location)
            if parameter in self._pending:
                circle = " -> ".join(step.name for step in [*self._pending, parameter])
                raise ModelError(f"parameters are defined in terms of each other without end: {circle}", location)
            if not text.strip():
                hint = f"give it a default value, or use --set {parameter.name}=VALUE"
                raise ModelError(f"the parameter '{parameter.name}' has no value; {hint}", location)
            self._pending.append(parameter)
            try:
                quantity = self.quantity(text, location, (self._owners[parameter],))
            finally:
                self._pending.pop()
            self._values[parameter] = quantity if quantity.has_unit else Quantity(quantity.value, None)
        return self._values[parameter]

    def all_values(self) -> dict[str, float]:
        """Every parameter that has a value, with a warning for each that lies outside its own bounds."""
        values = {}
        for parameter, owner in self._owners.items():
            if parameter.default or parameter in self._overrides:
                with self._diagnostics.at(parameter.location):
                    name = parameter.name if len(self._named[parameter.name]) == 1 else f"{owner.name}.{parameter.name}"
                    values[name] = value = self.value(parameter).value
                    ends = [profile.text(parameter.annotation("QUMParameter"), tag) for tag in ("lower", "upper")]
                    if all(ends):
                        lower, upper = (self.quantity(end, parameter.location, (owner,)).value for end in ends)
                        self.bounds[name] = float(lower), float(upper)
                    for tag, sign in (("lower", 1), ("upper", -1)):
                        bound = profile.text(parameter.annotation("QUMParameter"), tag)
                        if bound and sign * value < sign * self.quantity(bound, parameter.location, (owner,)).value:
                            self._diagnostics.warn(f"{value:g} is beyond the {tag} bound {bound}", parameter.location)
        return values

    def quantity(
        self, text: str, location: Location, lineage: Sequence[Class] = (), dimension: Dimension | None = None
    ) -> Quantity:
        def lookup(name: Name) -> Quantity:
            if parameter := self.find(str(name), lineage):
                return self.value(parameter)
            if unit := unit_quantity(str(name), self.time_unit):
                return unit
            raise ModelError(f"'{name}' in {quoted(text)} is no parameter or unit{suggestion(str(name), self.names)}")

        try:
            return evaluate(text, lookup, self.time_unit, dimension)
        except ModelError as error:
            raise error.located(location) from None

    def rate(self, text: str, location: Location, lineage: Sequence[Class] = ()) -> float:
        """A qualitative analysis asks only whether it is zero."""
        rate = self._unless_open(text, location, lineage, Dimension.RATE)
        if rate < 0:
            raise ModelError(f"the rate {quoted(text)} is negative; give a positive one", location)
        if rate == 0:
            self._diagnostics.warn("the rate is zero, so this never happens by itself", location)
        return float(bool(rate) if self.is_qualitative else rate)

    def _unless_open(self, text: str, location: Location, lineage: Sequence[Class], dimension: Dimension) -> float:
        """A qualitative analysis takes a number that is yet to be found out for one half."""
        try:
            return self.quantity(text, location, lineage, dimension).value
        except ModelError:
            if not self.is_qualitative:
                raise
            return 0.5

    def time(self, text: str, location: Location, lineage: Sequence[Class] = ()) -> float:
        time = self.quantity(text, location, lineage, Dimension.TIME).value
        if time < 0:
            raise ModelError(f"the time {quoted(text)} is negative", location)
        return float(time)

    def fraction(self, what: str, text: str, location: Location, lineage: Sequence[Class] = ()) -> float:
        value = self._unless_open(text, location, lineage, Dimension.NUMBER)
        if not 0 <= value <= 1:
            raise ModelError(f"the {what} {quoted(text)} is not between 0 and 1", location)
        return float(value)

    def whole(self, what: str, text: str, location: Location, lineage: Sequence[Class] = ()) -> int:
        value = self.quantity(text, location, lineage, Dimension.NUMBER).value
        if value % 1 or abs(value) >= 1 << 40:
            raise ModelError(f"the {what} {quoted(text)} is no whole number of at most 12 digits", location)
        return int(value)
