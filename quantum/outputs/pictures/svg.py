"""A small SVG canvas. All text goes through lxml, so it stays text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from lxml import etree

from quantum.errors import printable

INK = "#1b2733"
MUTED = "#55626f"
ALERT = "#a3261c"
ALERT_FILL = "#fdecea"
ACCENT_FILL = "#eaf1f8"
PAPER = "#ffffff"

_SVG = "http://www.w3.org/2000/svg"
_FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"
# Upper bounds on Arial's widths, in ems. There are no font metrics to ask.
_WIDTHS = {
    character: width
    for characters, width in {
        "ijl'|": 0.26,
        " .,:;!ftI/[]\\": 0.29,
        'r()-"{}': 0.36,
        "cksvxyzJ": 0.51,
        "abdeghnopquL0123456789_#?$+=<>*": 0.59,
        "ABEFKPSTVXYZ&": 0.68,
        "CDGHNOQRUw": 0.78,
        "mM%": 0.89,
    }.items()
    for character in characters
}
_BREAKS = re.compile(r"(?<=[ ._,/+-])|(?<=[a-z])(?=[A-Z])")


def text_width(text: str, size: float, bold: bool = False) -> float:
    plain = (character for character in unicodedata.normalize("NFD", text) if not unicodedata.combining(character))
    return sum(_WIDTHS.get(character, 1.02) for character in plain) * size * (1.1 if bold else 1)


def wrapped(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Lines that fit, broken between words or the parts of a name where that is possible."""
    lines = [""]
    for word in _BREAKS.split(text):
        for piece in [word] if text_width(word.rstrip(), size, bold) <= width else word:
            if lines[-1] and text_width((lines[-1] + piece).rstrip(), size, bold) > width:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _number(value: object) -> str:
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else str(value)


class Canvas:
    def __init__(self, title: str) -> None:
        self._root = etree.Element(f"{{{_SVG}}}svg", nsmap={None: _SVG})
        self._parent = self._root
        self.add("title").text = printable(title)
        self.add("rect", width="100%", height="100%", fill=PAPER)
        self.bottom = self.right = 0.0

    def add(self, tag: str, **attributes: object) -> etree._Element:
        values = {name.rstrip("_").replace("_", "-"): _number(value) for name, value in attributes.items()}
        node: etree._Element = etree.SubElement(self._parent, f"{{{_SVG}}}{tag}", values)
        return node

    @contextmanager
    def link(self, target: str, label: str) -> Iterator[None]:
        """What is drawn meanwhile leads to that id of the page."""
        outer, self._parent = self._parent, self.add("a", href=f"#{target}", aria_label=printable(label))
        yield
        self._parent = outer

    def _cover(self, x: float, y: float) -> None:
        self.right, self.bottom = max(self.right, x), max(self.bottom, y)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str = PAPER, stroke: str = INK, **more: object
    ) -> None:
        self._cover(x + width, y + height)
        self.add("rect", x=x, y=y, width=width, height=height, fill=fill, stroke=stroke, **more)

    def circle(self, x: float, y: float, radius: float, fill: str = PAPER, stroke: str = INK, **more: object) -> None:
        self._cover(x + radius, y + radius)
        self.add("circle", cx=x, cy=y, r=radius, fill=fill, stroke=stroke, **more)

    def line(self, *points: tuple[float, float], fill: str = "none", stroke: str = INK, **more: object) -> None:
        """Draws a line through the points. With a fill it is closed."""
        for point in points:
            self._cover(*point)
        path = " ".join(f"{_number(x)},{_number(y)}" for x, y in points)
        self.add("polyline" if fill == "none" else "polygon", points=path, fill=fill, stroke=stroke, **more)

    def path(self, *steps: str | float, fill: str = PAPER, stroke: str = INK, **more: object) -> None:
        self.add("path", d=" ".join(map(_number, steps)), fill=fill, stroke=stroke, **more)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 12,
        anchor: str = "middle",
        bold: bool = False,
        fill: str = INK,
    ) -> None:
        """Draws one line of text. `y` is the baseline."""
        self._cover(x + text_width(text, size, bold) * {"start": 1, "middle": 0.5, "end": 0}[anchor], y + size / 3)
        weight = {"font_weight": "bold"} if bold else {}
        self.add("text", x=x, y=y, font_size=size, text_anchor=anchor, fill=fill, **weight).text = printable(text)

    def paragraph(self, x: float, y: float, text: str, width: float, size: float = 11, bold: bool = False) -> float:
        """Draws wrapped text, and returns the y below it."""
        for line in wrapped(text, width, size, bold):
            y += size * 1.35
            self.text(x, y, line, size, "start", bold, INK if bold else MUTED)
        return y

    def finished(self, margin: float = 20) -> str:
        width, height = _number(self.right + margin), _number(self.bottom + margin)
        self._root.attrib.update({"width": width, "height": height, "viewBox": f"0 0 {width} {height}"})
        role = "img" if self._root.find(f"{{{_SVG}}}a") is None else "group"
        self._root.attrib.update({"font-family": _FONTS, "stroke-width": "1.2", "role": role})
        return etree.tostring(self._root, encoding="unicode", pretty_print=True)
