"""What a composite-structure diagram shows: boxes, the pins on their sides, and the lines between these."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from quantum.models.uml.model import Attribute, Class
from quantum.models.uml.showing.composition import Composition, Way, dotted, readable_type, role_name

PINS_PER_BOX = 5


@dataclass(eq=False)
class Pin:
    """A port, or another attribute at which a connector ends."""

    label: str
    is_port: bool
    direction: str
    is_right: bool = False


@dataclass(eq=False)
class Box:
    """A part, or the frame of the class itself."""

    label: str
    is_part: bool = True
    """Whether the box is a part, and not a reference or a value."""
    pins: dict[str, Pin] = field(default_factory=dict)

    def side(self, is_right: bool) -> list[Pin]:
        return [pin for pin in self.pins.values() if pin.is_right == is_right]


@dataclass(frozen=True)
class End:
    box: Box
    pin: Pin | None


@dataclass(frozen=True)
class Line:
    label: str
    ends: Sequence[End]
    """The ends of the line, from left to right."""
    is_service: bool = False


def _times(attribute: Attribute) -> str:
    return "" if attribute.multiplicity == "1" else f" [{attribute.multiplicity}]"


class StructureDiagram:
    def __init__(self, composition: Composition, whole: Class, most_links: int) -> None:
        """Stops looking for service links beyond `most_links`, as there may be one for each pair of parts."""
        self._composition = composition
        self.frame = Box(whole.name or "(unnamed)")
        self._boxes: dict[str, Box] = {}
        for port in composition.ports(whole.id):
            self._pin(self.frame, (port,))
        for part in composition.parts(whole.id):
            self._box(part)
        self.lines = [
            Line(connector.name, list(map(self._end, connector.ends)))
            for connector in composition.connectors(whole.id)
            if len(connector.ends) > 1
        ]
        for link in islice(composition.service_links(whole.id), most_links + 1):
            self.lines.append(Line("", list(map(self._end, link)), is_service=True))
        self.boxes = self._from_left_to_right()
        self._choose_sides()

    def is_larger_than(self, largest: int) -> bool:
        pins = sum(len(box.pins) for box in (self.frame, *self.boxes))
        lines = sum(len(line.ends) - 1 for line in self.lines)
        return max(len(self.boxes), lines, pins / PINS_PER_BOX) > largest

    def _box(self, role: Attribute) -> Box:
        # By name, as an inherited connector ends at the part or port that a subclass has redefined.
        key = role.name or role.id
        if key not in self._boxes:
            label = f"{role.name} : {kind}".strip() if (kind := readable_type(role)) else role_name(role)
            box = self._boxes[key] = Box(label + _times(role), role.is_composite)
            for port in self._composition.ports(role.type):
                self._pin(box, (port,))
        return self._boxes[key]

    def _pin(self, box: Box, way: Way) -> Pin:
        key, last = ".".join(step.name or step.id for step in way), way[-1]
        if key not in box.pins:
            tilde = "~" if last.port and last.port.is_conjugated else ""
            direction = self._composition.direction(last)
            box.pins[key] = Pin(tilde + dotted(way) + _times(last), last.port is not None, direction)
        return box.pins[key]

    def _end(self, way: Way) -> End:
        if way[0].port:
            return End(self.frame, self._pin(self.frame, way))
        box = self._box(way[0])
        return End(box, self._pin(box, way[1:]) if way[1:] else None)

    def _from_left_to_right(self) -> list[Box]:
        """Orders the boxes outwards from the best-connected one, but with a flow's source before its target."""
        neighbours = defaultdict[Box, list[Box]](list)
        fed = set[Box]()
        for line in self.lines:
            first, *others = line.ends
            for other in others:
                neighbours[first.box].append(other.box)
                neighbours[other.box].append(first.box)
            fed.update(end.box for end in line.ends if end.pin and end.pin.direction == "in")
        order = {self.frame: None}
        starts = sorted(self._boxes.values(), key=lambda box: (box in fed, -len(neighbours[box])))
        for start in starts:
            waiting = [start]
            for box in waiting:  # it grows meanwhile
                if box not in order:
                    order[box] = None
                    waiting += neighbours[box]
        return list(order)[1:]

    def _choose_sides(self) -> None:
        """A pin goes on the side that most of its lines come from."""
        for pin in self.frame.pins.values():
            pin.is_right = pin.direction == "out"
        for line in self.lines:
            first, last = line.ends[0], line.ends[-1]
            if first.box is last.box is self.frame and first.pin and last.pin:
                last.pin.is_right = not first.pin.is_right
        places = {box: place for place, box in enumerate(self.boxes)}

        def place_of(end: End) -> int:
            return places.get(end.box, len(places) if end.pin and end.pin.is_right else -1)

        self.lines = [Line(line.label, sorted(line.ends, key=place_of), line.is_service) for line in self.lines]
        pull = defaultdict[Pin | None, int](int)
        for line in self.lines:
            first, *others = line.ends
            pull[first.pin] += 1
            for other in others:
                pull[other.pin] += 1 if other.box is first.box else -1
        for box in self.boxes:
            for pin in box.pins.values():
                pin.is_right = pull[pin] > 0 if pin in pull else pin.direction == "out"
            # The loose pins even out the two sides.
            loose = [pin for pin in box.pins.values() if pin not in pull and not pin.direction]
            for pin in loose[: max(0, len(box.side(False)) - len(box.side(True))) // 2]:
                pin.is_right = True


def has_structure(composition: Composition, whole: Class) -> bool:
    return bool(composition.connectors(whole.id)) or any(
        composition.ports(part.type) for part in composition.parts(whole.id)
    )
