"""Draws a sequence diagram. Every label gets room between two lifelines, so that none is crossed by one."""

from __future__ import annotations

from itertools import accumulate

from quantum.outputs.pictures.svg import ACCENT_FILL, ALERT, INK, MUTED, PAPER, Canvas, text_width, wrapped
from quantum.outputs.wording import caveat, mission, no_cause
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import qualifications, stated
from quantum.results.sequence import Arrow, Fragment, Operand, items_of, lifelines_of, sequence_diagram

MAX_CAUSES = 30
MAX_IDLE_LIFELINES = 12
MAX_ITEMS = 60

_MARGIN, _INSET, _LOOP, _SIZE, _LEADING = 20.0, 10.0, 22.0, 12.0, 15.0
_MAX_LABEL, _MAX_HEAD = 300.0, 170.0


def sequence_svg(hazard: HazardResult, results: Results) -> str:
    diagram = sequence_diagram(hazard, list(results.components), MAX_CAUSES)
    arrows = diagram.alternatives.arrows()
    involved = {name for arrow in arrows for name in (arrow.sender, arrow.receiver)}
    few = len(diagram.lifelines) <= MAX_IDLE_LIFELINES
    lifelines = [name for name in diagram.lifelines if few or name in involved] or [diagram.lifelines[0]]
    notes = ["Each operand shows the most probable path of one cause, whose probability is P. Basic events are red."]
    if hazard.depends_on:
        notes = ["Each operand shows a short run of one cause, and what it needs from outside. Basic events are red."]
    if not hazard.causes:
        notes = [f"{no_cause(hazard)}, so there is no path to show."]
    if idle := len(diagram.lifelines) - len(lifelines):
        notes.append(f"{idle} components take no part and are not drawn.")

    canvas = Canvas(f"Paths to {hazard.name}")
    painter = _Painter(canvas, lifelines, diagram.alternatives)
    width = painter.right - _MARGIN
    y = canvas.paragraph(_MARGIN, 10, f"Paths to {hazard.name}", width, 16, bold=True)
    summary = f"{results.model}, mission time {mission(hazard, results)}, {stated(hazard.probability, hazard)}"
    y = painter.draw(canvas.paragraph(_MARGIN, y + 2, summary, width, 12) + 16) + 8
    for note in qualifications(hazard) + notes + caveat(results):
        y = canvas.paragraph(_MARGIN, y, note, width)
    return canvas.finished()


def cause_svg(hazard: HazardResult, index: int, results: Results) -> str:
    """The sequence diagram of one cause, with only the components that take part."""
    fragment = Fragment("sd", (Operand("", items_of(hazard.causes[index])),))
    involved = {name for arrow in fragment.arrows() for name in (arrow.sender, arrow.receiver)}
    lifelines = [name for name in lifelines_of(fragment, results.components) if name in involved] or list(
        results.components
    )[:1]
    canvas = Canvas(f"Sequence diagram of cause {index + 1} of {hazard.name}")
    _Painter(canvas, lifelines, fragment).draw(6)
    return canvas.finished(10)


def _depth(fragment: Fragment) -> int:
    inner = (item for operand in fragment.operands for item in operand.items if isinstance(item, Fragment))
    return 1 + max(map(_depth, inner), default=0)


def _label(arrow: Arrow) -> list[tuple[str, bool]]:
    """The lines of an arrow's label, and whether each is the bold name."""
    note = wrapped(arrow.note, _MAX_LABEL, _SIZE, bold=True) if arrow.note else []
    return [(line, True) for line in note] + [(line, False) for line in wrapped(arrow.label, _MAX_LABEL, _SIZE)]


class _Painter:
    def __init__(self, canvas: Canvas, lifelines: list[str], alternatives: Fragment) -> None:
        self._canvas, self._alternatives = canvas, alternatives
        self._heads = {name: wrapped(name, _MAX_HEAD, _SIZE, bold=True) for name in lifelines}
        self._widths = [
            max(80, *(text_width(line, _SIZE, True) + 16 for line in lines)) for lines in self._heads.values()
        ]
        self._index = {name: index for index, name in enumerate(lifelines)}
        gaps = [(width + other) / 2 + 16 for width, other in zip(self._widths, [*self._widths[1:], 0], strict=True)]
        for arrow in alternatives.arrows():
            needed = max(text_width(line, _SIZE, bold) for line, bold in _label(arrow)) + 18
            if arrow.sender == arrow.receiver:
                needed += _LOOP
            gaps[self._gap(arrow)] = max(gaps[self._gap(arrow)], needed)
        frames = _depth(alternatives) * _INSET
        *self._xs, end = accumulate(gaps, initial=_MARGIN + max(frames + 42, self._widths[0] / 2))
        self.right = max(end + frames, 440)

    def _gap(self, arrow: Arrow) -> int:
        """The index of the gap that holds an arrow's label: beside the sender, on the side of the receiver."""
        sender = self._index[arrow.sender]
        return sender - 1 if self._index[arrow.receiver] < sender else sender

    def draw(self, top: float) -> float:
        canvas = self._canvas
        height = max(map(len, self._heads.values())) * _LEADING + 16
        lines = []
        for x, width, head in zip(self._xs, self._widths, self._heads.values(), strict=True):
            lines.append(canvas.add("line", x1=x, x2=x, y1=top + height, stroke="#8b97a3", stroke_dasharray="5 4"))
            canvas.box(x - width / 2, top, width, height, ACCENT_FILL)
            for number, line in enumerate(head):
                canvas.text(
                    x, top + (height - len(head) * _LEADING) / 2 + number * _LEADING + 11.5, line, _SIZE, bold=True
                )
        bottom = top + height + 14
        if self._alternatives.operands:
            bottom = self._fragment(self._alternatives, bottom, _MARGIN, self.right)
        for lifeline in lines:
            lifeline.set("y2", f"{bottom + 12:.1f}")
        return bottom + 12

    def _fragment(self, fragment: Fragment, top: float, left: float, right: float) -> float:
        canvas, y = self._canvas, top
        for number, operand in enumerate(fragment.operands):
            if number:
                canvas.line((left, y), (right, y), stroke_dasharray="8 5")
            if operand.guard:
                y += 22
            elif number == 0:
                y += 14
            y = self._operand(operand, y, left, right) + 10
        canvas.box(left, top, right - left, y - top, "none")
        canvas.line(
            (left, top), (left + 36, top), (left + 36, top + 11), (left + 29, top + 18), (left, top + 18), fill=PAPER
        )
        canvas.text(left + 16, top + 13, fragment.operator, _SIZE, bold=True)
        return y

    def _caption(self, x: float, y: float, text: str, bold: bool) -> None:
        """Text that may span lifelines, and so hides them."""
        self._canvas.box(x - 3, y - 13, text_width(text, _SIZE, bold) + 6, 18, PAPER, "none")
        self._canvas.text(x, y, text, _SIZE, "start", bold, INK if bold else MUTED)

    def _operand(self, operand: Operand, y: float, left: float, right: float) -> float:
        if operand.guard:
            self._caption(left + 46, y - 5, f"[{operand.guard}]", True)
        items, half = list[Arrow | Fragment | None](operand.items), MAX_ITEMS // 2
        if len(items) > MAX_ITEMS:
            items[half:-half] = [None]
        for item in items:
            if item is None:
                y += 28
                self._caption(left + 46, y - 5, f"{len(operand.items) - MAX_ITEMS:,} more messages", False)
            elif isinstance(item, Fragment):
                y = self._fragment(item, y + 8, left + _INSET, right - _INSET)
            else:
                y = self._arrow(item, y + 9)
        return y

    def _arrow(self, arrow: Arrow, top: float) -> float:
        canvas, lines = self._canvas, _label(arrow)
        start, end = self._xs[self._index[arrow.sender]], self._xs[self._index[arrow.receiver]]
        colour, direction = ALERT if arrow.is_basic else INK, 1 if end > start else -1
        if start == end:
            y = top + max(len(lines) * _LEADING - 3, 16)
            canvas.line((start, top + 3), (start + _LOOP, top + 3), (start + _LOOP, y), (start, y), stroke=colour)
            x, anchor = start + _LOOP + 7, "start"
        else:
            y = top + len(lines) * _LEADING + 2
            canvas.line((start, y), (end, y), stroke=colour)
            x, anchor = start + 9 * direction, "start" if direction > 0 else "end"
        canvas.line((end - 9 * direction, y - 4), (end, y), (end - 9 * direction, y + 4), stroke=colour)
        for number, (line, bold) in enumerate(lines, 1):
            canvas.text(x, top + number * _LEADING - 3, line, _SIZE, anchor, bold, colour if bold else INK)
        return y + 3
