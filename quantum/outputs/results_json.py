"""Results as JSON. Keys are only ever added: stored files and other programs rely on them."""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from typing import Any

from quantum.outputs.openness import design_json, items_json
from quantum.results.fmea import FailureMode
from quantum.results.hazards import Cause, HazardResult, Results, TreeFigures
from quantum.results.paths import Message, Path
from quantum.results.properties import CheckResults
from quantum.version import FORMAT_VERSION, __version__

Json = dict[str, Any]

_ENCODER = json.JSONEncoder(allow_nan=False, check_circular=False)


def dumps(document: Json, levels: int = 4) -> str:
    """The document as JSON, indented down to some level. At 4, each path, cause or cut set is one line."""

    def write(value: Any, depth: int) -> str:
        if not (isinstance(value, dict | list) and value and depth < levels):
            return _ENCODER.encode(value)
        indent = "\n" + " " * (depth + 1)
        if isinstance(value, list):
            return "[" + ",".join(indent + write(item, depth + 1) for item in value) + indent[:-1] + "]"
        items = (f"{indent}{json.dumps(key)}: {write(item, depth + 1)}" for key, item in value.items())
        return "{" + ",".join(items) + indent[:-1] + "}"

    return write(document, 0)


def results_json(results: Results) -> Json:
    return {
        "format_version": FORMAT_VERSION,
        "quantum_version": __version__,
        "model": results.model,
        "sha256": results.checksum,
        "model_type": results.kind,
        "time_unit": results.time_unit,
        "step": results.step,
        "discretisation": [asdict(discretisation) for discretisation in results.discretisation],
        "events": results.events,
        "components": list(results.components),
        "parameters": dict(results.parameters),
        "states": results.states,
        "transitions": results.transitions,
        "assumptions": list(results.assumptions),
        **design_json(results.coverage, results.open_items, results.assumed),
        "checksums": dict(results.checksums),
        "warnings": [str(warning) for warning in results.warnings],
        "hazards": [
            spelt(_hazard(hazard)) if hazard.is_qualitative or hazard.tree or hazard.depends_on else _hazard(hazard)
            for hazard in results.hazards
        ],
        "measures": [spelt(asdict(measure)) for measure in results.measures],
        "fmea": None if results.fmea is None else [*map(_mode, results.fmea)],
    }


def spelt(value: Any) -> Any:
    """The value with null for NaN and words for infinities, as JSON has neither.

    Python's `float` and JavaScript's `Number` both read these words.
    """
    if isinstance(value, dict):
        return {key: spelt(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(spelt, value))
    if isinstance(value, float) and not math.isfinite(value):
        return {math.inf: "Infinity", -math.inf: "-Infinity"}.get(value)
    return value


def check_json(checked: CheckResults) -> Json:
    return {
        "format_version": FORMAT_VERSION,
        "quantum_version": __version__,
        "model": checked.model,
        "model_type": checked.kind,
        "states": checked.states,
        "transitions": checked.transitions,
        "complete": checked.is_complete,
        "warnings": [str(warning) for warning in checked.warnings],
        "results": [spelt(asdict(result)) for result in checked.results],
    }


def _hazard(hazard: HazardResult) -> Json:
    return {
        "name": hazard.name,
        "condition": hazard.condition,
        "time": hazard.time,
        "probability": hazard.probability,
        "bounds": list(hazard.bounds),
        "method": hazard.method,
        "max_probability": hazard.max_probability,
        "verdict": hazard.verdict,
        "upper_bound": hazard.is_upper_bound,
        "depends_on": items_json(hazard.depends_on),
        "idle": items_json(hazard.idle_items),
        "cut_set_sum": hazard.cut_set_sum,
        "long_run": asdict(hazard.long_run) if hazard.long_run else None,
        "curve": [list(point) for point in hazard.curve],
        "single_failure": hazard.has_single_failure,
        "latent": [list(failures) for failures in hazard.latent],
        **(_tree(hazard.tree) if hazard.tree else {}),
        "best_case": hazard.best_case,
        "exploration": asdict(hazard.exploration) if hazard.exploration else None,
        "cut_set_count": hazard.cut_set_count,
        "cut_sets": [list(cut_set) for cut_set in hazard.cut_sets],
        "causes": [_cause(cause) for cause in hazard.causes],
        "combinations": [
            {"causes": list(both.causes), "probability": both.probability} for both in hazard.combinations
        ],
        "basic_events": [
            {
                "name": event.name,
                "component": event.component,
                "is_failure": event.is_failure,
                "rates": list(event.rates),
                "probabilities": list(event.probabilities),
            }
            for event in hazard.basic_events.values()
        ],
        "path_coverage": hazard.path_coverage,
        "paths_ranked": hazard.paths_ranked,
        "subgraph": asdict(hazard.subgraph) if hazard.subgraph else None,
        "paths": [_path(path) for path in hazard.paths],
    }


def _tree(tree: TreeFigures) -> Json:
    return {
        "cut_sets_by_order": list(tree.cut_sets_by_order),
        "cut_set_probabilities": list(tree.cut_set_probabilities),
        "importances": [asdict(importance) for importance in tree.importances],
    }


def _mode(mode: FailureMode) -> Json:
    described: Json = spelt(asdict(mode))
    return described | {"hazards": list(mode.hazards), "lowest_order": mode.lowest_order}


def _cause(cause: Cause) -> Json:
    trace = [
        [
            {"sender": item.sender, "receiver": item.receiver, "call" if item.is_call else "signal": item.name}
            | ({"assumed": True} if item.is_assumed else {})
            if isinstance(item, Message)
            else {"component": item.component, "source": item.source, "target": item.target}
            | {"steps": list(item.names), "events": list(item.basic)}
            for item in step
        ]
        for step in cause.path.stretches[0].steps
    ]
    return {
        "events": list(cause.events),
        "order": [list(pair) for pair in cause.order],
        "same_step": [list(pair) for pair in cause.same_step],
        "simultaneous": [list(pair) for pair in cause.simultaneous],
        "probability": cause.probability,
        "path": _path(cause.path) | {"trace": trace},
    }


def _path(path: Path) -> Json:
    events: list[str] = []
    steps: list[str] = []
    loops = []
    for stretch in path.stretches:
        start = len(events), len(steps)
        for transition in stretch.transitions:
            events += transition.basic
            steps += transition.names
        if stretch.repeats > 1:
            loops.append(
                {"events": [start[0], len(events)], "steps": [start[1], len(steps)], "repeats": stretch.repeats}
            )
    return {"events": events, "steps": steps, "probability": path.probability} | ({"loops": loops} if loops else {})
