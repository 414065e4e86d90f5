"""Draws the classes and the state machines as they were understood, with Graphviz's layout."""

from __future__ import annotations

import html
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

import graphviz

from quantum.errors import printable
from quantum.models.uml import profile
from quantum.models.uml.model import (
    Annotation,
    Attribute,
    Class,
    Element,
    Model,
    Region,
    StateMachine,
    Transition,
    Trigger,
    Vertex,
    VertexKind,
)
from quantum.models.uml.showing.composition import Composition, port_text
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.pictures.svg import ACCENT_FILL, ALERT, ALERT_FILL, INK, MUTED, PAPER

_MAX_LINES, _LINE_LENGTH = 24, 44
_REPAIR = "#1d6b3a"
_FONT = {"fontname": "Helvetica", "fontsize": "11", "fontcolor": INK, "color": INK}
_DOT = {"shape": "circle", "width": "0.18", "style": "filled", "fillcolor": INK}
_BAR = {"shape": "box", "width": "0.6", "height": "0.06", "style": "filled", "fillcolor": INK}
_RING = {"shape": "circle", "width": "0.28"}
_PSEUDOSTATES: Mapping[VertexKind, tuple[str, Mapping[str, str]]] = {
    VertexKind.INITIAL: ("", _DOT),
    VertexKind.FINAL: ("", _DOT | {"shape": "doublecircle", "width": "0.14"}),
    VertexKind.JUNCTION: ("", _DOT | {"width": "0.11"}),
    VertexKind.CHOICE: ("", {"shape": "diamond", "width": "0.3", "height": "0.3"}),
    VertexKind.FORK: ("", _BAR),
    VertexKind.JOIN: ("", _BAR),
    VertexKind.SHALLOW_HISTORY: ("H", _RING),
    VertexKind.DEEP_HISTORY: ("H*", _RING),
    VertexKind.ENTRY_POINT: ("", _RING | {"width": "0.18"}),
    VertexKind.EXIT_POINT: ("x", _RING | {"width": "0.22", "fontsize": "8"}),
    VertexKind.TERMINATE: ("X", {"shape": "plaintext", "width": "0.2", "height": "0.2"}),
}


def _lines(texts: Iterable[str], colour: str = INK, bold: bool = False) -> list[str]:
    """Rows of a Graphviz table. Backslashes are escapes even there."""
    lines = [line for text in texts for line in textwrap.wrap(printable(text), _LINE_LENGTH)]
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES:] = ["..."]
    escaped = (html.escape(line).replace("\\", "\\\\").replace("]", "&#93;") for line in lines)
    return [
        f'<TR><TD><FONT COLOR="{colour}"> {f"<B>{line}</B>" if bold else line} </FONT></TD></TR>' for line in escaped
    ]


def _table(*compartments: Sequence[str]) -> str:
    rows = "<HR/>".join("".join(rows) for rows in compartments if rows)
    return f'<<TABLE BORDER="0" CELLSPACING="2" CELLPADDING="0">{rows}</TABLE>>' if rows else ""


def _tags(applied: Annotation) -> list[str]:
    names = profile.TAG_NAMES[applied.stereotype]
    return [f"{names[tag]}: {'; '.join(values)}" for tag, values in applied.tags.items()]


def _marks(element: Element) -> list[str]:
    applied_ones = (applied for applied in element.annotations if applied.is_drawn or applied.tags)
    marks = [text for applied in applied_ones for text in (f"«{applied.stereotype}»", *_tags(applied))]
    return _lines(marks, MUTED) + _refusals(element)


def _refusals(element: Element) -> list[str]:
    return _lines((f"({reason.partition(';')[0]})" for reason in (*element.unsupported, *element.open_features)), MUTED)


def _graph(title: str) -> graphviz.Digraph:
    layout = {
        "label": _table(_lines([title], bold=True)),
        "labelloc": "t",
        "compound": "true",
        "pad": "0.2",
        "nodesep": "0.4",
    }
    return graphviz.Digraph("diagram", graph_attr=_FONT | layout, node_attr=_FONT, edge_attr=_FONT | {"fontsize": "10"})


def _attribute(attribute: Attribute) -> str:
    words = [attribute.name]
    if attribute.type_name:
        words.append(f": {attribute.type_name}")
    if attribute.multiplicity != "1":
        words.append(f"[{attribute.multiplicity}]")
    if attribute.default:
        words.append(f"= {attribute.default}")
    return " ".join(
        [*words, *(f"«{applied.stereotype}» {', '.join(_tags(applied))}" for applied in attribute.annotations)]
    )


def _port(composition: Composition, port: Attribute) -> str:
    words = ["port", composition.direction(port), port_text(port)]
    marks = (f"«{applied.stereotype}» {', '.join(_tags(applied))}" for applied in port.annotations)
    return " ".join(filter(None, [*words, f"= {port.default}" if port.default else "", *marks]))


def _trigger(trigger: Trigger) -> str:
    return f"{trigger} via {' or '.join(trigger.ports)}" if trigger.ports else str(trigger)


def classes_to_draw(model: Model) -> list[Class]:
    """The classes of the model's own file, with the annotated ones first."""
    return sorted(filter(model.defines, model.classes.values()), key=lambda classifier: not classifier.annotations)


def class_diagram_svg(model: Model, classes: Sequence[Class], layouter: Layouter) -> str:
    graph = _graph(f"Classes of {model.name or model.path.name}")
    ids = {classifier.id: f"c{number}" for number, classifier in enumerate(classes)}
    composition = Composition(model)
    for classifier in classes:
        attributes = [_attribute(field) for field in classifier.attributes if not (field.association or field.port)]
        ports = [_port(composition, field) for field in classifier.attributes if field.port]
        operations = [f"{operation.name}()" for operation in classifier.operations]
        label = _table(
            _lines([classifier.name or "(unnamed)"], bold=True) + _marks(classifier),
            _lines(attributes),
            _lines(ports),
            _lines(operations),
        )
        graph.node(
            ids[classifier.id],
            label,
            shape="box",
            margin="0.05",
            style="filled",
            fillcolor=ACCENT_FILL if classifier.annotations else PAPER,
        )
        for general in filter(ids.__contains__, classifier.generals):
            graph.edge(ids[general], ids[classifier.id], dir="back", arrowtail="onormal")
    for link in model.associations:
        source, target = link.ends
        if source.type in ids and target.type in ids:
            role = target.name if target.multiplicity == "1" else f"{target.name} [{target.multiplicity}]"
            if source.is_composite:
                head = "diamond"
            elif link.is_directed:
                head = "vee"
            else:
                head = "none"
            style = {"dir": "both", "arrowtail": "diamond" if target.is_composite else "none", "arrowhead": head}
            colour = ALERT if link.annotation("QUMFailurePropagation") else INK
            graph.edge(
                ids[source.type],
                ids[target.type],
                _table(_lines([link.name, role]) + _marks(link)),
                color=colour,
                **style,
            )
    if not model.associations and len(classes) > 6:
        graph.attr(pack="true", packmode="array")
    return layouter.svg(graph.source)


def machine_svg(
    model: Model, machine: StateMachine, failed: Collection[str], rates: Mapping[str, str], layouter: Layouter
) -> str:
    """`failed` are the ids of failure states, and `rates` the values of abstract transitions."""
    owner = model.classes.get(machine.owner)
    graph = _graph(f"State machine {machine.name}{f' of {owner.name}' if owner else ''}")
    _MachinePainter(model, machine, failed, rates).draw(graph)
    return layouter.svg(graph.source)


class _MachinePainter:
    """A composite state is a cluster. Graphviz cannot loop on one, so such edges end at its name."""

    def __init__(self, model: Model, machine: StateMachine, failed: Collection[str], rates: Mapping[str, str]) -> None:
        self._model, self._machine, self._failed, self._rates = model, machine, failed, rates
        self._ids = {vertex.id: f"v{number}" for number, vertex in enumerate(machine.vertices())}
        self._inside: dict[str, set[str]] = {}

    def draw(self, graph: graphviz.Digraph) -> None:
        self._contents(graph, self._machine.regions, self._machine.points, "top")
        # Graphviz draws the labels of several loops on one state over each other, so these share one arrow.
        arrows: defaultdict[object, list[Transition]] = defaultdict(list)
        for transition in self._machine.transitions:
            if transition.source in self._ids and transition.target in self._ids:
                arrows[transition.source if transition.source == transition.target else transition].append(transition)
        for transitions in arrows.values():
            self._arrow(graph, transitions)

    def _contents(
        self, graph: graphviz.Digraph, regions: Sequence[Region], points: Sequence[Vertex], name: str
    ) -> None:
        filled = [region for region in regions if region.vertices]
        for vertex in [*points, *(filled[0].vertices if len(filled) == 1 else ())]:
            self._vertex(graph, vertex)
        for number, region in enumerate(filled if len(filled) > 1 else ()):
            with graph.subgraph(name=f"cluster_{name}_{number}") as inner:
                inner.attr(label=_table(_lines([region.name], MUTED)), style="dashed", color=MUTED)
                self._contents(inner, [region], (), f"{name}_{number}")

    def _vertex(self, graph: graphviz.Digraph, vertex: Vertex) -> None:
        node = self._ids[vertex.id]
        if vertex.kind is not VertexKind.STATE:
            symbol, look = _PSEUDOSTATES[vertex.kind]
            is_named = vertex.kind in (VertexKind.FINAL, VertexKind.ENTRY_POINT, VertexKind.EXIT_POINT)
            graph.node(
                node,
                symbol,
                fixedsize="true",
                xlabel=_table(_lines([vertex.name] if is_named else []) + _marks(vertex)),
                **look,
            )
            return
        is_failed = vertex.id in self._failed
        name = vertex.label + (f" : {self._model.machines[vertex.submachine].name}" if vertex.submachine else "")
        # A drawn activity's text is made from its actions, and its name says more.
        activity = vertex.activity_name if "\n" in vertex.activity else vertex.activity
        behaviours = (("entry", vertex.entry), ("do", activity), ("exit", vertex.exit))
        actions = [f"{word} / {text}" for word, text in behaviours if text]
        actions += [f"{_trigger(trigger)} / defer" for trigger in vertex.deferred]
        label = _table(
            _lines([name], bold=True) + _lines(["failed"] if is_failed else [], ALERT) + _marks(vertex), _lines(actions)
        )
        look = {
            "style": "rounded,filled",
            "color": ALERT if is_failed else INK,
            "fillcolor": ALERT_FILL if is_failed else ACCENT_FILL,
        }
        if not (vertex.points or any(region.vertices for region in vertex.regions)):
            graph.node(node, label, shape="box", margin="0.08", **look)
            return
        self._inside[vertex.id] = {
            nested.id for nested in StateMachine(id="", regions=vertex.regions, points=vertex.points).vertices()
        }
        with graph.subgraph(name=f"cluster_{node}") as inner:
            inner.attr(label="", **look | {"fillcolor": PAPER})
            inner.node(node, label, shape="plain")
            self._contents(inner, vertex.regions, vertex.points, node)

    def _label(self, transition: Transition) -> list[str]:
        parts = [", ".join(map(_trigger, transition.triggers))]
        if transition.guard:
            parts.append(f"[{transition.guard}]")
        if transition.effect:
            parts.append(f"/ {transition.effect}")
        if transition.kind != "external":
            parts.append(f"({transition.kind})")
        tags = [tag for applied in transition.annotations for tag in _tags(applied)]
        if transition.annotation(*profile.ABSTRACT_TRANSITIONS):
            tags.append(f"rate: {self._rates.get(transition.id, 'abstract')}")
        colour = _colour(transition)
        label = _lines([transition.name], colour, bold=True) + _lines([" ".join(parts)]) + _lines(tags, colour)
        return label + _refusals(transition)

    def _arrow(self, graph: graphviz.Digraph, transitions: Sequence[Transition]) -> None:
        source, target = transitions[0].source, transitions[0].target
        nested = source == target or target in self._inside.get(source, ()) or source in self._inside.get(target, ())
        ends = {"ltail": source, "lhead": target}
        clipped = {
            side: f"cluster_{self._ids[end]}" for side, end in ends.items() if end in self._inside and not nested
        }
        label = _table(*map(self._label, transitions))
        graph.edge(
            self._ids[source], self._ids[target], label, color=_colour(transitions[0]), arrowhead="vee", **clipped
        )


def _colour(transition: Transition) -> str:
    return (
        ALERT
        if transition.annotation(*profile.FAILURES)
        else _REPAIR
        if transition.annotation(*profile.REPAIRS)
        else INK
    )
