"""Draws a composite-structure diagram.

Graphviz cannot put a port on a border, so it only places blank boxes and routes the lines. No user's text reaches it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from quantum.models.uml.showing.structure_diagram import Box, End, Line, Pin, StructureDiagram
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.pictures.svg import ACCENT_FILL, INK, MUTED, PAPER, Canvas, text_width

_NAME_SIZE, _PIN_SIZE, _LINE_SIZE = 12, 11, 10
_HEAD, _ROW, _FOOT, _SQUARE = 28, 20, 6, 12
_MARGIN, _PADDING, _TITLE = 20, 24, 34
_MAX_LETTERS = 60
_DASHES = {"stroke_dasharray": "5 4"}

_Point = tuple[float, float]


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _MAX_LETTERS else f"{line[: _MAX_LETTERS - 3]}..."


def _widest(pins: Sequence[Pin]) -> float:
    return max((text_width(_short(pin.label), _PIN_SIZE) for pin in pins), default=0)


def _blank(width: float, heights: Sequence[int]) -> str:
    """A label with rows r0, r1, ... at which lines can end."""
    rows = "".join(
        f'<TR><TD PORT="r{number}" FIXEDSIZE="TRUE" WIDTH="{math.ceil(width)}" HEIGHT="{height}"></TD></TR>'
        for number, height in enumerate(heights)
    )
    return f'<<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0">{rows}</TABLE>>'


def _size(box: Box) -> tuple[int, list[int]]:
    """The width, with the halves of the squares that stick out, and the heights of the rows."""
    left, right = box.side(False), box.side(True)
    width = max(text_width(_short(box.label), _NAME_SIZE, bold=True), _widest(left) + _widest(right) + 24, 50)
    rows = max(len(left), len(right))
    return math.ceil(width) + 3 * _SQUARE, [_HEAD, *[_ROW] * rows, _FOOT] if rows else [_HEAD]


def structure_svg(diagram: StructureDiagram, layouter: Layouter) -> str:
    return _Painter(diagram, layouter).svg()


class _Painter:
    def __init__(self, diagram: StructureDiagram, layouter: Layouter) -> None:
        self._diagram, self._frame = diagram, diagram.frame
        self._canvas = Canvas(f"Structure of {_short(diagram.frame.label)}")
        placed: list[Box | Pin] = [*diagram.boxes, *self._frame.pins.values()]
        self._nodes = {item: f"n{number}" for number, item in enumerate(placed)}
        self._rows = {
            pin: row
            for box in diagram.boxes
            for is_right in (False, True)
            for row, pin in enumerate(box.side(is_right), 1)
        }
        self._positions = layouter.positions(self._source())
        self._width, self._height = self._positions.size
        self._left = _MARGIN + _PADDING + (_widest(self._frame.side(False)) + _SQUARE if self._frame.pins else 0)

    def _source(self) -> str:
        lines = ['digraph { rankdir=LR; nodesep=0.3; ranksep=0.7; node [shape=plain]; edge [dir=none, label=""];']
        lines += [f"{self._nodes[box]} [label={_blank(*_size(box))}];" for box in self._diagram.boxes]
        for is_right, rank in ((False, "source"), (True, "sink")):
            pins = [f"{self._nodes[pin]} [label={_blank(2, [_SQUARE])}];" for pin in self._frame.side(is_right)]
            lines.append(f"{{ rank={rank}; {' '.join(pins)} }}")
        for number, line in enumerate(self._diagram.lines):
            first, *others = line.ends
            label = f", label={_blank(text_width(_short(line.label), _LINE_SIZE) + 6, [14])}" if line.label else ""
            start = self._anchor(first, "e")
            if len(others) > 1:
                lines.append(f'j{number} [shape=point, width=0.05]; {start} -> j{number} [id="{number}"{label}];')
                start, label = f"j{number}", ""
            lines += [f'{start} -> {self._anchor(other, "w")} [id="{number}"{label}];' for other in others]
        return "\n".join([*lines, "}"])

    def _anchor(self, end: End, side: str) -> str:
        if end.pin is None:
            return f"{self._nodes[end.box]}:r0:{side}"
        if end.box is self._frame:
            return f"{self._nodes[end.pin]}:r0:{'w' if end.pin.is_right else 'e'}"
        return f"{self._nodes[end.box]}:r{self._rows[end.pin]}:{'e' if end.pin.is_right else 'w'}"

    def _point(self, position: str) -> _Point:
        x, y = map(float, position.split(",")[-2:])
        return self._left + x, _MARGIN + _TITLE + self._height - y

    def _centre(self, node: str) -> _Point:
        return self._point(self._positions.nodes[node])

    def svg(self) -> str:
        bottom = self._draw_frame()
        for edge, spline, label_position in self._positions.edges:
            self._draw_line(self._diagram.lines[int(edge)], spline, label_position)
        for number, line in enumerate(self._diagram.lines):
            if len(line.ends) > 2:
                self._canvas.circle(*self._centre(f"j{number}"), 3, INK)
        for box in self._diagram.boxes:
            self._draw_box(box)
        for pin in self._frame.pins.values():
            self._draw_pin(pin, self._centre(self._nodes[pin]), is_label_left=not pin.is_right)
        if any(line.is_service for line in self._diagram.lines):
            note = "A dashed line joins a published service to a port that uses it."
            self._canvas.text(self._left, bottom + 18, note, _LINE_SIZE, "start", fill=MUTED)
        return self._canvas.finished()

    def _draw_frame(self) -> float:
        """Draws the frame, which runs through the class's ports. Returns the y of its lower edge."""
        title = f"Structure of {_short(self._frame.label)}"
        left, right = self._left - _PADDING, self._left + self._width + _PADDING
        if pins := self._frame.side(False):
            left = self._centre(self._nodes[pins[0]])[0]
        right = max(right, left + text_width(title, _NAME_SIZE, bold=True) + 20)
        if pins := self._frame.side(True):
            right = self._centre(self._nodes[pins[0]])[0]
        height = _TITLE + self._height + _PADDING
        self._canvas.box(left, _MARGIN, right - left, height)
        self._canvas.text(left + 10, _MARGIN + 18, title, _NAME_SIZE, "start", bold=True)
        return _MARGIN + height

    def _draw_line(self, line: Line, spline: str | None, label_position: str | None) -> None:
        for piece in spline.split(";") if spline else ():
            start, *controls = map(self._point, piece.split())
            steps = [coordinate for point in controls for coordinate in point]
            look = {"stroke": MUTED, **_DASHES} if line.is_service else {}
            self._canvas.path("M", *start, "C", *steps, fill="none", **look)
        if label_position and line.label:
            x, y = self._point(label_position)
            self._canvas.text(x, y + 3, _short(line.label), _LINE_SIZE, fill=MUTED)

    def _draw_box(self, box: Box) -> None:
        (x, y), (outer, heights) = self._centre(self._nodes[box]), _size(box)
        # A line to the box itself ends at its outer edge, which is then its border.
        is_joined = any(end.box is box and end.pin is None for line in self._diagram.lines for end in line.ends)
        width, top = outer if is_joined else outer - _SQUARE, y - sum(heights) / 2
        left = x - width / 2
        if box.is_part:
            self._canvas.box(left, top, width, sum(heights), ACCENT_FILL)
        else:
            self._canvas.box(left, top, width, sum(heights), **_DASHES)
        self._canvas.text(x, top + 18, _short(box.label), _NAME_SIZE, bold=True)
        for pin in box.pins.values():
            centre = left + width if pin.is_right else left, top + _HEAD + _ROW * (self._rows[pin] - 0.5)
            self._draw_pin(pin, centre, is_label_left=pin.is_right)

    def _draw_pin(self, pin: Pin, centre: _Point, is_label_left: bool) -> None:
        (x, y), half = centre, _SQUARE / 2
        if pin.is_port:
            self._canvas.box(x - half, y - half, _SQUARE, _SQUARE, PAPER)
        else:
            self._canvas.circle(x, y, half)
        inwards = -1 if pin.is_right else 1
        if pin.direction == "inout":
            for sign in (-1, 1):
                self._arrowhead(x + sign, x + 4.5 * sign, y)
        elif pin.direction:
            sign = inwards if pin.direction == "in" else -inwards
            self._arrowhead(x - 3 * sign, x + 3.5 * sign, y)
        offset, anchor = (-half - 4, "end") if is_label_left else (half + 4, "start")
        self._canvas.text(x + offset, y + 4, _short(pin.label), _PIN_SIZE, anchor)

    def _arrowhead(self, base: float, tip: float, y: float) -> None:
        self._canvas.line((base, y - 3.5), (tip, y), (base, y + 3.5), fill=INK, stroke="none")
