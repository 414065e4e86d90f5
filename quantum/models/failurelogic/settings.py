"""The settings, and the numbers in cells."""

from __future__ import annotations

import re
from collections.abc import Mapping

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.quantities import Dimension, Quantity, number
from quantum.models.failurelogic.rows import SETTINGS, Cell, Tables, folded

UNIT = "h"
DIAGRAM = "simulink"
DEFAULTS = {"Flight time": "5 hours", "Detection time": "1 flight", "Restoration rate": "1/h"}

_BARE = re.compile(r"[-+0-9.,eE ]+")


class Settings:
    def __init__(self, tables: Tables, overrides: Mapping[str, str]) -> None:
        cells: dict[str, Cell] = {}
        known = {folded(name): name for name in DEFAULTS}
        written = [(row["Setting"], row["Value"]) for row in tables.rows[SETTINGS]]
        option = Location(element="--set")
        for name, value in [*written, *((Cell(name, option), Cell(text, option)) for name, text in overrides.items())]:
            if folded(name.text) not in (*known, DIAGRAM):
                raise name.error(f"there is no setting '{name.text}'{suggestion(name.text, DEFAULTS)}")
            if folded(name.text) in cells and name.location != option:
                raise name.error(f"'{name.text}' is set twice")
            cells[folded(name.text)] = value
        self.defaults = [f"{name} is {DEFAULTS[name]}, by default." for key, name in known.items() if key not in cells]
        flight, detection, restoration = (cells.get(key, Cell(DEFAULTS[name], option)) for key, name in known.items())
        self.flight_time = 0.0
        self.flight_time = self.number(flight, Dimension.TIME)
        self.detection_time = self.number(detection, Dimension.TIME)
        self.restoration_rate = self.number(restoration, Dimension.RATE)

    def number(self, cell: Cell, dimension: Dimension, *, may_be_zero: bool = False) -> float:
        flights = dict.fromkeys(
            ("flight", "flights") if self.flight_time else (), Quantity(self.flight_time, Dimension.TIME.value, True)
        )
        if not cell.text:
            raise cell.error("this cell needs a value")
        text = f"({cell.text}) * ({cell.unit})" if cell.unit and _BARE.fullmatch(cell.text) else cell.text
        text = re.sub(r"(?i)\(\s*(/|per\b)", "(1/", text)
        text = re.sub(r"(?i)\bper\b", "/", re.sub(r"(?i)\bflight[ -]hours?\b|\bFH\b", "h", text))
        try:
            value = number(re.sub(r"(?i)(?<=[0-9])\s*(flights?)\b", r" * \1", text), UNIT, dimension, flights)
        except ModelError as error:
            raise error.located(cell.location) from None
        if value < 0 or (value == 0 and not may_be_zero):
            raise cell.error(f"'{cell.text}' must be greater than zero")
        return value
