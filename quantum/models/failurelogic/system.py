"""The tables with every name resolved."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions.quantities import Dimension
from quantum.expressions.tree import FALSE, Expression, Variable, any_of, variables_in
from quantum.models.failurelogic.logic import parse_logic
from quantum.models.failurelogic.rows import DEVIATIONS, MAINTENANCE, MALFUNCTIONS, Cell, Row, Tables, folded
from quantum.models.failurelogic.settings import Settings
from quantum.models.failurelogic.topology import Port, Topology, port_name, split_port

CLASSES = {"catastrophic": 1e-9, "hazardous": 1e-7, "major": 1e-5, "minor": 1e-3}
"""Per flight hour."""


class Strategy(StrEnum):
    SELF_MONITORED = "self-monitored"
    MONITORED = "monitored"
    MONITOR = "monitor"
    UNMONITORED = "unmonitored"


@dataclass(eq=False)
class Component:
    name: str
    malfunctions: dict[Variable, float] = field(default_factory=dict)
    """The variable of each malfunction, with its rate."""
    strategy: Strategy | None = None
    inspection_time: float = 0.0
    monitor: Component | None = None
    location: Location = field(default_factory=Location)


@dataclass(eq=False)
class Deviation:
    variable: Variable
    name: str
    row: Row
    logic: Expression = FALSE
    limit: float | None = None
    criticality: str = ""
    """The class of criticality, if the limit comes from one."""


def flag(name: str, owner: str) -> Variable:
    return Variable(name, 0, 1, 0, ("false", "true"), owner=owner)


class System:
    def __init__(
        self, tables: Tables, overrides: Mapping[str, str], diagnostics: Diagnostics, is_qualitative: bool
    ) -> None:
        reporting_tables = Tables(tables.rows, diagnostics)
        diagnostics.warnings.update(tables.diagnostics.warnings)
        self._diagnostics, self._is_qualitative = diagnostics, is_qualitative
        self.settings, self._topology = Settings(reporting_tables, overrides), Topology(reporting_tables)
        self.components = {name: Component(name) for name in self._topology.components}
        self.deviations: list[Deviation] = []
        self._offered: defaultdict[Port, dict[str, Deviation]] = defaultdict(dict)
        self._annotated: set[str] = set()
        for table, read in (
            (MALFUNCTIONS, self._malfunction),
            (MAINTENANCE, self._maintenance),
            (DEVIATIONS, self._deviation),
        ):
            for row in tables.rows[table]:
                with diagnostics.at():
                    read(self.components[self._topology.component(row["Component"])], row)
        diagnostics.stop_on_errors()
        for deviation in self.deviations:
            with diagnostics.at(deviation.row["Logic"].location):
                component = self.components[deviation.variable.owner]
                deviation.logic = self._logic(component, deviation.row["Logic"])
        diagnostics.stop_on_errors()
        self._check()
        diagnostics.stop_on_errors()

    @property
    def conditions(self) -> list[Deviation]:
        """The failure conditions."""
        return [deviation for deviation in self.deviations if deviation.limit is not None]

    def _number(self, cell: Cell, dimension: Dimension, *, may_be_zero: bool = False) -> float:
        if self._is_qualitative and not cell.text:
            return 1.0
        return self.settings.number(cell, dimension, may_be_zero=may_be_zero)

    def _malfunction(self, component: Component, row: Row) -> None:
        cell = row["Malfunction"]
        if not folded(cell.text):
            raise cell.error("this cell needs a name")
        if self._malfunction_named(component, cell.text):
            raise cell.error(f"{component.name} has two malfunctions named '{cell.text}'")
        rate = self._number(row["Rate"], Dimension.RATE, may_be_zero=True)
        if not rate:
            self._diagnostics.warn("the rate is zero, so this never happens", row["Rate"].location)
        component.malfunctions[flag(f"{component.name}.{cell.text}", component.name)] = rate
        component.location = row["Component"].location

    def _malfunction_named(self, component: Component, name: str) -> Variable | None:
        start = len(component.name) + 1
        return next(
            (variable for variable in component.malfunctions if folded(variable.name[start:]) == folded(name)), None
        )

    def _maintenance(self, component: Component, row: Row) -> None:
        cell, monitor = row["Strategy"], row["Monitor"]
        if component.strategy:
            raise row["Component"].error(f"{component.name} has two rows of maintenance")
        strategy = {folded(known): known for known in Strategy}.get(folded(cell.text))
        if strategy is None:
            raise cell.error(f"'{cell.text}' is no strategy; write {', '.join(Strategy)}")
        component.strategy, component.inspection_time = strategy, self._number(row["Inspection time"], Dimension.TIME)
        if (strategy is Strategy.MONITORED) != bool(folded(monitor.text)):
            raise monitor.error("a monitored component needs its monitor here, and no other may have one")
        if strategy is Strategy.MONITORED:
            try:
                name = self._topology.component(monitor)
            except ModelError:  # the paper adds the monitor's port
                name = self._topology.component(Cell(split_port(monitor.text)[0], monitor.location))
            if name == component.name:
                raise monitor.error("a component that monitors itself is self-monitored")
            component.monitor = self.components[name]

    def _deviation(self, component: Component, row: Row) -> None:
        name, port, cell = row["Deviation"].text, port_name(row["Port"].text), row["Criticality"]
        for column in ("Deviation", "Port", "Logic"):
            if not folded(row[column].text):
                raise row[column].error("this cell needs a value")
        if port.startswith("In") and (component.name, port) in self._topology.feeds:
            raise row["Port"].error(f"{port} is an input; a deviation is defined at an output")
        if folded(name) in self._offered[component.name, port]:
            raise row["Deviation"].error(
                f"'{name}' is defined twice at {component.name}-{port}; join the two with 'or'"
            )
        label = "_".join(re.sub(r"\W+", "", part) for part in (name, component.name.replace("/", "_"), port))
        if any(other.variable.name == label for other in self.deviations):
            raise row["Deviation"].error(f"two deviations would be labelled {label}; rename one")
        deviation = Deviation(flag(label, component.name), name, row)
        if folded(cell.text) in CLASSES:
            deviation.criticality, deviation.limit = folded(cell.text), CLASSES[folded(cell.text)]
        elif folded(cell.text).isalpha() and folded(cell.text) not in ("none", "nosafetyeffect"):
            raise cell.error(f"'{cell.text}' is no criticality; write a probability, {', '.join(CLASSES)} or none")
        elif any(map(str.isdigit, cell.text)):
            deviation.limit = self.settings.number(cell, Dimension.NUMBER, may_be_zero=True)
            if deviation.limit > 1:
                raise cell.error(f"'{cell.text}' is no probability")
        self._offered[component.name, port][folded(name)] = deviation
        self._annotated.add(component.name)
        self.deviations.append(deviation)

    def _logic(self, component: Component, cell: Cell) -> Expression:
        def term(text: str) -> Expression:
            name, port = split_port(text)
            is_port = (component.name, port) in self._topology.feeds or self._offered.get((component.name, port))
            if (malfunction := self._malfunction_named(component, text)) and is_port:
                raise ModelError(f"'{text}' can be a malfunction or a deviation at {port}; rename the malfunction")
            if malfunction or folded(text) == "false":
                return malfunction or FALSE
            if is_port:
                return self._arriving((component.name, port), name, cell.location)
            if re.fullmatch(r"(In|Out)\d*", port):
                raise ModelError(
                    f"{component.name} has no port {port}{suggestion(port, self._topology.ports(component.name))}"
                )
            known = [variable.name[len(component.name) + 1 :] for variable in component.malfunctions]
            raise ModelError(
                f"'{text}' is no malfunction of {component.name}, nor Deviation-Port{suggestion(text, known)}"
            )

        return parse_logic(cell.text, term)

    def _arriving(self, port: Port, name: str, location: Location) -> Expression:
        ends = list(self._upstream(port))
        found = [match.variable for end in ends if (match := self._offered[end].get(folded(name)))]
        offered = [deviation.name for end in ends for deviation in self._offered[end].values()]
        if not found and (offered or folded(name) not in {folded(deviation.name) for deviation in self.deviations}):
            raise ModelError(f"no deviation '{name}' comes to {'-'.join(port)}{suggestion(name, offered)}")
        for end in ends:
            if (not self._offered[end] and end[0] not in self._annotated) or (
                end in self._topology.feeds and not self._offered[end]
            ):
                message = f"nothing says how {'-'.join(end)} deviates, so it is taken never to"
                self._diagnostics.warn(message, location)
        return any_of(*found)

    def _upstream(self, start: Port) -> Iterator[Port]:
        """The ports at which deviations arise. A component that has none of its own passes on all that it gets."""
        feeds, seen, pending = self._topology.feeds, {start}, [(start, start)]
        for port, fed in pending:
            onwards = feeds.get(port, [])
            if port not in feeds and not self._offered[port]:
                cell = self._topology.cells[fed, port]
                if port[0] in self._annotated or port[1].startswith("In"):
                    known = [output for (name, output), offered in self._offered.items() if name == port[0] and offered]
                    raise cell.error(
                        f"{port[0]} has no deviation or connection at {port[1]}{suggestion(port[1], known)}"
                    )
                onwards = [(port[0], entry) for entry in self._topology.ports(port[0]) if not entry.startswith("Out")]
                if onwards:
                    self._diagnostics.warn(
                        f"{port[0]} has no deviations of its own, so it passes on all that it gets", cell.location
                    )
            if self._offered[port] or not onwards:
                yield port
            pending += [(source, port) for source in onwards if source not in seen]
            seen.update(onwards)

    def _check(self) -> None:
        used = {variable for deviation in self.deviations for variable in variables_in(deviation.logic)}
        monitors = {component.monitor for component in self.components.values()}
        for component in self.components.values():
            if component.malfunctions and component.strategy is None and self._is_qualitative:
                component.strategy, component.inspection_time = Strategy.SELF_MONITORED, 1.0
            if component.malfunctions and component.strategy is None:
                self._diagnostics.error(
                    f"{component.name} can fail but has no maintenance; add its row", component.location
                )
            for unused in (
                variable for variable in component.malfunctions if variable not in used and component not in monitors
            ):
                self._diagnostics.warn(f"no deviation uses {unused.name}, so it has no effect", component.location)
        for above, deviation in zip(self.deviations, self.deviations[1:], strict=False):
            cell, is_same = deviation.row["Criticality"], above.variable.owner == deviation.variable.owner
            if is_same and above.limit is not None and not cell.text and deviation.variable not in used:
                self._diagnostics.error(
                    "this can mean none, or the same as above; write 'none' or the value", cell.location
                )
