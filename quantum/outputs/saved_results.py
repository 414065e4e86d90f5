"""Reads `results.json` back, as far as a comparison needs it: without paths."""

from __future__ import annotations

import json
import math
import sys
from pathlib import Path
from typing import Any, TypeVar

from quantum import files
from quantum.errors import Location, ModelError, Problem
from quantum.results import paths
from quantum.results.design import OpenItem, OpenKind
from quantum.results.hazards import BasicEvent, Cause, Exploration, HazardResult, LongRun, Results, TreeFigures
from quantum.version import FORMAT_VERSION

_Kind = TypeVar("_Kind")


def results_file(path: Path) -> Path | None:
    """The file of results, if the path names saved results or an output folder."""
    if path.is_dir():
        has_tables = any(
            entry.suffix.lower() in (".csv", ".tsv") and not files.is_output(entry) for entry in path.iterdir()
        )
        return None if has_tables or not (path / "results.json").is_file() else path / "results.json"
    is_json = path.suffix.lower() == ".json" or files.beginning(path).startswith("{")
    return path if is_json else None


class _Value:
    """A value of the JSON document, which knows its place in the document."""

    def __init__(self, value: Any, file: str, place: str = "") -> None:
        self.value, self._file, self._place = value, file, place

    def refused(self, wanted: str) -> ModelError:
        message = f"this must be {wanted}; name a model, or a results.json of 'quantum analyze'"
        return ModelError(message, Location(self._file, 0, self._place))

    def of(self, kind: type[_Kind], wanted: str) -> _Kind:
        if type(self.value) is not kind:
            raise self.refused(wanted)
        return self.value

    def get(self, key: str, default: Any = None) -> _Value:
        found = self.of(dict, "an object").get(key)
        return _Value(default if found is None else found, self._file, f"{self._place}.{key}".lstrip("."))

    def items(self) -> list[_Value]:
        return [_Value(element, self._file, f"{self._place}[{i}]") for i, element in enumerate(self.of(list, "a list"))]

    def text(self) -> str:
        return self.of(str, "a text")

    def texts(self) -> tuple[str, ...]:
        return tuple(element.text() for element in self.items())

    def whole(self) -> int:
        return self.of(int, "a whole number")

    def number(self, least: float = 0.0, most: float = sys.float_info.max) -> float:
        """The value as a number in a range, or NaN for null, which a qualitative analysis writes."""
        if self.value is None:
            return math.nan
        if not (isinstance(self.value, float | int) and least <= self.value <= most):
            raise self.refused("a probability" if most < 2 else "a number in range")
        return float(self.value)

    def probability(self) -> float:
        return self.number(0, 1 + 1e-6)

    def bounds(self) -> tuple[float, float]:
        ends = [end.number(-1e-6) for end in self.items()]
        if len(ends) != 2 or ends[0] > ends[1]:
            raise self.refused("a lower and an upper bound")
        return ends[0], ends[1]


def read_results(path: Path) -> Results:
    if files.is_in_code_page(data := files.read_bytes(path)):
        raise ModelError("JSON must be Unicode; save the file as UTF-8", Location(str(path)))
    try:
        document = _Value(json.loads(files.decoded(data)), str(path))
    except (ValueError, RecursionError) as error:
        reason, line = (
            getattr(error, "msg", "it is nested too deeply, or has too long a number"),
            getattr(error, "lineno", 0),
        )
        raise ModelError(f"this is not JSON ({reason})", Location(str(path), line)) from None
    if (version := document.get("format_version").whole()) != FORMAT_VERSION:
        raise ModelError(f"format {version} is not known to this release; upgrade quantum", Location(str(path)))
    unit, parameters = document.get("time_unit", "h").text(), document.get("parameters", {})
    return Results(
        model=document.get("model", path.name).text(),
        checksum=document.get("sha256", "").text(),
        kind=document.get("model_type", "ctmc").text(),
        time_unit=unit,
        events=document.get("events", "failures").text(),
        states=document.get("states", 0).whole(),
        transitions=document.get("transitions", 0).whole(),
        hazards=tuple(_hazard(hazard, unit) for hazard in document.get("hazards").items()),
        parameters={
            name: parameters.get(name).number(-sys.float_info.max) for name in parameters.of(dict, "an object")
        },
        warnings=tuple(map(Problem, document.get("warnings", []).texts())),
    )


def _hazard(saved: _Value, unit: str) -> HazardResult:
    cut_sets = tuple(cut_set.texts() for cut_set in saved.get("cut_sets").items())
    causes = tuple(
        Cause(cause.get("events").texts(), (), cause.get("probability").probability(), paths.Path((), math.nan))
        for cause in saved.get("causes", []).items()
    )
    is_failure = {
        event.get("name").text(): event.get("is_failure").value for event in saved.get("basic_events", []).items()
    }
    names = (name for cause in causes for name in cause.events)
    if saved.get("time").value is None and saved.get("probability").value and not saved.get("cut_sets_by_order").value:
        raise saved.get("time").refused("a number")
    part, long_run, limit = saved.get("exploration"), saved.get("long_run"), saved.get("max_probability")
    return HazardResult(
        name=saved.get("name").text(),
        time=saved.get("time").number(),
        time_unit=unit,
        probability=saved.get("probability").probability(),
        bounds=saved.get("bounds").bounds(),
        method=saved.get("method", "").text(),
        max_probability=None if limit.value is None else limit.number(),
        cut_sets=cut_sets,
        causes=causes,
        basic_events={name: BasicEvent(name, "", bool(is_failure.get(name, True)), (), (), ()) for name in names},
        combinations=(), paths=(), paths_ranked=True, subgraph=None,
        exploration=Exploration(part.get("states").whole(), part.get("complete_order").whole()) if part.value else None,
        depends_on=_items(saved.get("depends_on", [])), idle_items=_items(saved.get("idle", [])),
        best_case=None if saved.get("best_case").value is None else saved.get("best_case").probability(),
        long_run=_long_run(long_run) if long_run.value else None,
        tree=None if saved.get("cut_sets_by_order").value is None else _tree(saved, len(cut_sets)),
    )  # fmt: skip


def _items(saved: _Value) -> tuple[OpenItem, ...]:
    for item in saved.items():
        if item.get("kind").text() not in list(OpenKind):
            raise item.get("kind").refused(f"one of {', '.join(OpenKind)}")
    return tuple(OpenItem(OpenKind(item.get("kind").text()), item.get("name").text()) for item in saved.items())


def _long_run(saved: _Value) -> LongRun:
    probability = saved.get("probability").number(), saved.get("bounds").bounds()
    frequency = saved.get("frequency").number(), saved.get("frequency_bounds").bounds()
    return LongRun(*probability, *frequency, saved.get("criticality", "").text())


def _tree(saved: _Value, listed: int) -> TreeFigures:
    products = saved.get("cut_set_probabilities")
    if len(products.items()) != listed:
        raise products.refused("as long as cut_sets")
    counts = tuple(count.whole() for count in saved.get("cut_sets_by_order").items())
    return TreeFigures(counts, tuple(product.probability() for product in products.items()), ())
