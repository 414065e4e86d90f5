"""Draws a fault tree with the symbols of IEC 61025. Inputs that would not fit on a page continue in further rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from quantum.outputs.pictures.svg import ACCENT_FILL, ALERT, ALERT_FILL, INK, MUTED, PAPER, Canvas, text_width, wrapped
from quantum.outputs.wording import cause_words, caveat, mission, no_cause, span
from quantum.results.fault_tree import EventKind, GateKind, TreeEvent, cause_tag, fault_tree, in_words
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import percent, qualifications, stated

MAX_CAUSES = 30
MAX_COMBINATIONS = 3

_PAGE_WIDTH = 1240.0
_MARGIN, _GAP, _STEM, _SPINE = 20.0, 14.0, 16.0, 16.0
_SIZE, _LEADING, _PADDING = 12.0, 15.0, 7.0
_MIN_BOX, _MAX_BOX = 104.0, 190.0
_GATE_WIDTH, _GATE_HEIGHT, _RADIUS = 46.0, 42.0, 15.0


@dataclass(frozen=True)
class _Line:
    text: str
    bold: bool = False
    fill: str = INK


@dataclass
class _Block:
    """An event with all below it. `axis` is the x of its own centre, and each input has its x in its row."""

    event: TreeEvent
    lines: list[_Line]
    is_transfer: bool = False
    box_width: float = 0
    box_height: float = 0
    width: float = 0
    height: float = 0
    axis: float = 0
    rows: list[list[tuple[float, _Block]]] = field(default_factory=list)
    link: str = ""


def fault_tree_svgs(hazard: HazardResult, results: Results, anchor: str = "") -> list[str]:
    """One page, or several of a given tree. With an anchor, causes and transfers link to ids that begin with it."""
    model = f"{results.model}, " if results.model else ""
    if hazard.tree is None:
        top = fault_tree(hazard, MAX_CAUSES, MAX_COMBINATIONS)
        notes = qualifications(hazard) + _notes(top, hazard, results)
        return [_page(top, hazard, results, f"{model}mission time {mission(hazard, results)}", notes, anchor)]
    pages, notes = hazard.tree.pages, ["A triangle gives the page on which its event is developed."]
    return [
        _page(
            top, hazard, results, f"{model}page {number} of {len(pages)}",
            notes if any(event.page for event in top.below()) else [], anchor,
        )
        for number, top in enumerate(pages, 1)
    ]  # fmt: skip


def _page(
    top: TreeEvent, hazard: HazardResult, results: Results, subtitle: str, notes: Sequence[str], anchor: str
) -> str:
    block = _Layout(hazard, results, anchor).block(top, _PAGE_WIDTH)
    canvas, width = Canvas(f"Fault tree of {hazard.name}"), max(block.width, 560)
    y = canvas.paragraph(_MARGIN, 10, f"Fault tree of {hazard.name}", width, 16, bold=True)
    y = canvas.paragraph(_MARGIN, y + 2, subtitle, width, 12)
    _draw(canvas, block, _MARGIN + (width - block.width) / 2, y + 18, "")
    y = canvas.bottom + 14
    for note in notes:
        y = canvas.paragraph(_MARGIN, y, note, width)
    return canvas.finished()


def _notes(top: TreeEvent, hazard: HazardResult, results: Results) -> list[str]:
    if top.gate is None:
        return [f"{no_cause(hazard)}, so there is no cause to show.", *caveat(results)]
    events = top.below()
    notes = ["P is the probability of reaching the top event in this way within the mission time."]
    if hazard.is_upper_bound:
        notes = ["P is bounded by the probability that the failures below all occur within the mission time."]
    if hazard.is_qualitative:
        notes = []
    notes += [
        f"{cause_tag(index)}: {cause_words(cause, hazard)}."
        for index, cause in enumerate(hazard.causes[:MAX_CAUSES])
        if cause_words(cause, hazard) != in_words(cause) or cause.same_step or cause.simultaneous
    ]
    if any(event.gate and event.gate.kind is GateKind.PAND for event in events):
        notes.append("PAND: the inputs occur in the order of their numbers.")
    if any(event.name.startswith("Combination") and not event.tag for event in events[1:]):
        notes.append("A combination holds the states that several causes explain, so the inputs of the OR add up.")
    if any(event.basic and not event.basic.is_failure for event in events):
        notes.append("Red events are failures. White ones are other timed steps.")
    if any(event.kind is EventKind.UNDEVELOPED for event in events):
        notes.append("A diamond sums up what is not drawn; results.json lists it all.")
    return notes + caveat(results)


class _Layout:
    def __init__(self, hazard: HazardResult, results: Results, anchor: str) -> None:
        self._hazard, self._unit, self._anchor = hazard, results.time_unit, anchor
        self._drawn: set[TreeEvent] = set()

    def _lines(self, event: TreeEvent) -> list[_Line]:
        lines = [_Line(event.name, bold=True)]
        if basic := event.basic:
            short_name = event.name.removeprefix(f"{basic.component}.")
            lines = [_Line(f"Cause {event.tag[1:]}", bold=True)] if event.tag else []
            lines += [_Line(basic.component), _Line(short_name, bold=True)]
            if basic.rates:
                lines.append(_Line(f"rate {span(basic.rates)}/{self._unit}", fill=MUTED))
            if basic.probabilities:
                lines.append(_Line(f"{span(basic.probabilities)} on demand", fill=MUTED))
        if event.probability is not None:
            lines.append(_Line(stated(event.probability, self._hazard)))
            if event.kind is not EventKind.TOP and not (self._hazard.tree or self._hazard.is_upper_bound):
                lines.append(_Line(f"{percent(self._hazard.share(event.probability))} of the total", fill=MUTED))
        return lines

    def block(self, event: TreeEvent, room: float) -> _Block:
        block = self._block(event, room)
        # The gate of an only cause is the top event's own.
        is_only = (
            event.kind is EventKind.TOP and len(self._hazard.causes) == 1 and len(self._hazard.causes[0].events) > 1
        )
        if self._anchor and (event.tag or is_only or event.page):
            block.link = f"{self._anchor}-" + (f"page-{event.page}" if event.page else f"cause-{event.tag[1:] or 1}")
        return block

    def _block(self, event: TreeEvent, room: float) -> _Block:
        if event.tag and event in self._drawn:
            return _Block(event, [], True, 0, 0, 3 * _RADIUS, 2.4 * _RADIUS, 1.5 * _RADIUS)
        self._drawn.add(event)
        widest = _MAX_BOX * (1.6 if event.kind is EventKind.TOP else 1) - 2 * _PADDING
        lines = [
            _Line(piece, line.bold, line.fill)
            for line in self._lines(event)
            for piece in wrapped(line.text, widest, _SIZE, line.bold)
        ]
        box_width = max(_MIN_BOX, *(text_width(line.text, _SIZE, line.bold) + 2 * _PADDING for line in lines))
        block = _Block(
            event, lines, False, box_width, len(lines) * _LEADING + 2 * _PADDING, box_width, 0, box_width / 2
        )
        block.height = block.box_height + _STEM / 2 + 2 * _RADIUS
        if event.gate:
            self._place_inputs(block, [self.block(child, room - _SPINE) for child in event.gate.inputs], room)
        return block

    def _place_inputs(self, block: _Block, inputs: list[_Block], room: float) -> None:
        rows: list[list[_Block]] = [[]]
        for child in inputs:
            if rows[-1] and sum(other.width + _GAP for other in rows[-1]) + child.width > room:
                rows.append([])
            rows[-1].append(child)
        block.height = block.box_height + _STEM / 2 + _GATE_HEIGHT
        for row in rows:
            x = _SPINE if len(rows) > 1 else 0.0
            placed = []
            for child in row:
                placed.append((x, child))
                x += child.width + _GAP
            block.rows.append(placed)
            block.width = max(block.width, x - _GAP)
            block.height += 2 * _STEM + max(child.height for child in row)
        axes = [x + child.axis for x, child in block.rows[0]]
        middle = axes[len(axes) // 2] if len(axes) % 2 else (axes[0] + axes[-1]) / 2
        shift = max(0.0, block.box_width / 2 - middle)
        block.rows = [[(x + shift, child) for x, child in row] for row in block.rows]
        block.axis = middle + shift
        block.width = max(
            block.axis + block.box_width / 2, *(x + child.width for row in block.rows for x, child in row)
        )


def _draw(canvas: Canvas, block: _Block, left: float, top: float, ordinal: str) -> None:
    if not block.link:
        _draw_event(canvas, block, left, top, ordinal)
        return
    with canvas.link(block.link, block.event.name):
        frame = {"x": left - 5, "y": top - 5, "width": block.width + 10, "height": block.height + 10}
        canvas.add("rect", rx=6, fill="none", class_="area", **frame)
        _draw_event(canvas, block, left, top, ordinal)


def _draw_event(canvas: Canvas, block: _Block, left: float, top: float, ordinal: str) -> None:
    event, x = block.event, left + block.axis
    if block.is_transfer:
        canvas.line(
            (x, top), (x + 1.4 * _RADIUS, top + block.height), (x - 1.4 * _RADIUS, top + block.height), fill=PAPER
        )
        canvas.text(x, top + block.height - 6, event.tag, 11, bold=True)
        return
    is_failure = bool(event.basic and event.basic.is_failure)
    if is_failure:
        fill, stroke = ALERT_FILL, ALERT
    else:
        fill, stroke = (PAPER if event.basic else ACCENT_FILL), INK
    weight = 2.2 if event.kind is EventKind.TOP else 1.2
    canvas.box(x - block.box_width / 2, top, block.box_width, block.box_height, fill, stroke, stroke_width=weight)
    for number, line in enumerate(block.lines, 1):
        canvas.text(x, top + _PADDING + number * _LEADING - 3.5, line.text, _SIZE, bold=line.bold, fill=line.fill)
    y = top + block.box_height + _STEM / 2
    canvas.line((x, y - _STEM / 2), (x, y))
    middle, end = y + _RADIUS, y + 2 * _RADIUS
    if event.gate:
        _draw_inputs(canvas, block, left, y)
        _draw_gate(canvas, event.gate.kind, x, y, event.gate.label)
    elif event.page:
        canvas.line((x, y), (x + 1.4 * _RADIUS, end), (x - 1.4 * _RADIUS, end), fill=PAPER)
        canvas.text(x, end - 4, str(event.page), 11, bold=True)
    elif event.kind is EventKind.BASIC:
        canvas.circle(x, middle, _RADIUS, fill, stroke, class_="basic-event")
        if ordinal:
            canvas.text(x, middle + 4, ordinal, 12, bold=True)
    elif event.kind is EventKind.HOUSE:
        eaves = y + 0.7 * _RADIUS
        canvas.line(
            (x, y), (x + _RADIUS, eaves), (x + _RADIUS, end), (x - _RADIUS, end), (x - _RADIUS, eaves), fill=fill
        )
    else:
        canvas.line((x, y), (x + 1.5 * _RADIUS, middle), (x, end), (x - 1.5 * _RADIUS, middle), fill=fill)


def _draw_inputs(canvas: Canvas, block: _Block, left: float, gate_top: float) -> None:
    assert block.event.gate is not None
    x, bus, number = left + block.axis, gate_top + _GATE_HEIGHT + _STEM, 0
    canvas.line((x, gate_top + _GATE_HEIGHT / 2), (x, bus))
    first_bus = bus
    for row in block.rows:
        axes = [left + offset + child.axis for offset, child in row]
        ends = [*axes, left] if len(block.rows) > 1 else axes
        canvas.line((min(ends), bus), (max(ends), bus))
        for (offset, child), axis in zip(row, axes, strict=True):
            number += 1
            canvas.line((axis, bus), (axis, bus + _STEM))
            _draw(
                canvas, child, left + offset, bus + _STEM, str(number) if block.event.gate.kind is GateKind.PAND else ""
            )
        if row is not block.rows[-1]:
            bus += 2 * _STEM + max(child.height for _, child in row)
    if bus > first_bus:
        canvas.line((left, first_bus), (left, bus))


def _draw_gate(canvas: Canvas, kind: GateKind, x: float, top: float, label: str) -> None:
    half, bottom = _GATE_WIDTH / 2, top + _GATE_HEIGHT
    name = f"gate-{kind.lower()}"
    if label == "INHIBIT":
        upper, lower = top + _GATE_HEIGHT / 4, bottom - _GATE_HEIGHT / 4
        canvas.line(
            (x, top),
            (x + half, upper),
            (x + half, lower),
            (x, bottom),
            (x - half, lower),
            (x - half, upper),
            fill=PAPER,
        )
    elif kind is GateKind.OR:
        canvas.path(
            "M", x - half, bottom, "Q", x, bottom - 18, x + half, bottom,
            "Q", x + half, top + 12, x, top, "Q", x - half, top + 12, x - half, bottom, "Z", class_=name,
        )  # fmt: skip
    else:
        canvas.path(
            "M",
            x - half,
            bottom,
            "V",
            top + half,
            "A",
            half,
            half,
            "0 0 1",
            x + half,
            top + half,
            "V",
            bottom,
            "Z",
            class_=name,
        )
    if kind is GateKind.PAND:
        canvas.line((x - half, bottom - 7), (x + half, bottom - 7))
    canvas.text(
        x, top + (25 if kind is GateKind.OR else 28), label or kind.value, 9 if len(label) > 4 else 11, bold=True
    )
