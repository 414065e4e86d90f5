"""The plots of sweeps and optima, as SVG."""

from __future__ import annotations

import io
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from quantum.files import file_stems
from quantum.results.studies import Optimum, Point, Sweep, bounded_hazards

_STYLE: Any = {"svg.hashsalt": "quantum", "svg.fonttype": "none", "axes.grid": True, "grid.alpha": 0.3}
_MAX_CURVES = 8
_BEST = "#a3261c"


def _plain(text: str) -> str:
    return "".join(filter(str.isprintable, text)).replace("$", r"\$")


def _label(hazard: str, points: Sequence[Point]) -> str:
    bound = "upper bound on the " if hazard in bounded_hazards(points) else ""
    return _plain(f"{bound}probability of {hazard}")


def _svg(draw: Callable[[Axes], None]) -> bytes:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the text stays text, for the viewer's fonts
        figure, stream = Figure(figsize=(7, 4.4), layout="constrained"), io.BytesIO()
        draw(figure.subplots())
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()


def _is_wide(values: Sequence[float]) -> bool:
    return 0 < 100 * min(values) < max(values)


def _over_parameters(
    axes: Axes, points: Sequence[Point], values: Sequence[float], label: str, logarithmic: Sequence[str]
) -> None:
    """Curves over the first parameter while they are few, and otherwise the least value over the first two."""
    first, *others = points[0].values
    curves: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for point, value in zip(points, values, strict=True):
        curves[", ".join(f"{name} = {point.values[name]:.4g}" for name in others)].append((point.values[first], value))
    axes.set(xlabel=_plain(first), xscale="log" if first in logarithmic else "linear")
    if len(curves) <= _MAX_CURVES:
        for name, curve in curves.items():
            axes.plot(*zip(*curve, strict=True), marker="." if len(curve) < 40 else "", label=_plain(name))
        axes.set(ylabel=label, yscale="log" if _is_wide(values) else "linear")
        if others:
            axes.legend()
        return
    x, y = (np.array([point.values[name] for point in points]) for name in (first, others[0]))
    z = np.array(values)
    (columns, column), (rows, row) = (np.unique(coordinates, return_inverse=True) for coordinates in (x, y))
    norm, order = LogNorm() if z.min() > 0 else None, np.argsort(-z)
    dots: Any
    if len(rows) * len(columns) <= 2 * len(points):
        least = np.full((len(rows), len(columns)), np.nan)
        np.fmin.at(least, (row, column), z)
        dots = axes.pcolormesh(
            columns, rows, least, norm=norm, shading="gouraud" if min(least.shape) > 1 else "nearest", rasterized=True
        )
    else:
        dots = axes.scatter(x[order], y[order], c=z[order], norm=norm)
    axes.set(ylabel=_plain(others[0]), yscale="log" if others[0] in logarithmic else "linear")
    axes.figure.colorbar(dots, label=label)


def _sweep(study: Sweep) -> Iterator[tuple[str, bytes]]:
    points = [point for point in study.points if not point.error]
    for stem, name in zip(file_stems(study.hazards), study.hazards, strict=True):

        def draw(axes: Axes, name: str = name) -> None:
            values, label = sorted(point.probabilities[name] for point in points), _label(name, points)
            if study.percentiles:
                axes.step(values, np.arange(1, len(values) + 1) / len(values), where="post")
                axes.set(
                    xlabel=label,
                    ylabel="share of the samples up to that",
                    xscale="log" if _is_wide(values) else "linear",
                )
            else:
                _over_parameters(
                    axes, points, [point.probabilities[name] for point in points], label, study.logarithmic
                )

        yield f"{stem}.sweep.svg", _svg(draw)


def _optimum(study: Optimum) -> Iterator[tuple[str, bytes]]:
    points = [point for point in study.survey if not point.error]

    def surface(axes: Axes) -> None:
        costs = [
            sum(study.costs[name] * probability for name, probability in point.probabilities.items())
            for point in points
        ]
        label = "upper bound on the expected cost" if any(map(study.has_bounded_cost, points)) else "expected cost"
        _over_parameters(axes, points, costs, label, study.logarithmic)
        axes.plot(*[*study.best.values.values(), study.cost][:2], "*", color=_BEST, markersize=16, label="optimum")
        axes.legend()

    yield "cost.svg", _svg(surface)
    for number, pair in enumerate(islice(combinations(study.costs, 2), _MAX_CURVES), 1):

        def trade_off(axes: Axes, pair: tuple[str, str] = pair) -> None:
            x, y = ([point.probabilities[name] for point in points] for name in pair)
            axes.plot(x, y, ".", label="surveyed")
            for label, point, mark in (("optimum", study.best, "*"), ("current", study.current, "X")):
                if point:
                    axes.plot(*(point.probabilities[name] for name in pair), mark, markersize=13, label=label)
            axes.set(xscale="log" if _is_wide(x) else "linear", yscale="log" if _is_wide(y) else "linear")
            axes.set(xlabel=_label(pair[0], points), ylabel=_label(pair[1], points))
            axes.legend()

        yield (f"trade-off.{number}.svg" if number > 1 else "trade-off.svg"), _svg(trade_off)


def plots(study: Sweep | Optimum) -> dict[str, bytes]:
    return dict(_sweep(study) if isinstance(study, Sweep) else _optimum(study))
