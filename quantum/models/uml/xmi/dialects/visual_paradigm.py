"""Visual Paradigm. Top-level vertices lie loose in their class or package, and transitions in one invented machine."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from quantum.models.uml.xmi.dialects.tags import apply_inline
from quantum.models.uml.xmi.nodes import IMPLIED, MACHINES, Node, Tree, child, children, detach, name_of, text

_VERTICES = ("State", "FinalState", "Pseudostate")


def normalise(tree: Tree) -> None:
    by_id = tree.index()
    apply_inline(tree, by_id)
    for node in list(by_id.values()):
        metaclass = tree.metaclass(node)
        if metaclass == "Pseudostate" and node.get("kind") == "final":
            if node.find("{*}Extension/terminate") is not None:
                node.set("kind", "terminate")
            else:
                node.attrib.update({tree.TYPE: "uml:FinalState", IMPLIED: "true"})
        elif metaclass == "State":
            for inner in node.findall("submachine/ownedBehavior"):
                wrapper = inner.getparent()
                assert wrapper is not None
                wrapper.tag = "ownedBehavior"
                node.set("submachine", tree.id(inner))
        elif metaclass == "Transition":
            for guard in children(node, "guard"):
                node.attrib.pop("guard", None)
                if not name_of(guard) and not any(
                    text(specification, "body") or text(specification, "value")
                    for specification in children(guard, "specification")
                ):
                    detach(guard)
        elif metaclass == "Property" and child(node, "upperValue") is None:
            for lower in children(node, "lowerValue"):
                node.set("upper", text(lower, "value") or "1")
    _rebuild_machines(tree, by_id)


def _rebuild_machines(tree: Tree, by_id: Mapping[str, Node]) -> None:
    """Loose vertices that transitions join form a machine, which belongs where they lie."""
    loose = [
        node
        for node in by_id.values()
        if node.tag in ("ownedMember", "packagedElement") and tree.metaclass(node) in _VERTICES
    ]
    groups = {vertex: [vertex] for vertex in loose}

    def outermost(identity: str) -> Node | None:
        vertex = by_id.get(identity)
        around = () if vertex is None else (vertex, *vertex.iterancestors())
        return next((node for node in around if node in groups or tree.metaclass(node) in MACHINES), None)

    transitions = [node for node in by_id.values() if tree.metaclass(node) == "Transition"]
    ends = {node: [outermost(node.get(end, "")) for end in ("source", "target")] for node in transitions}
    joined = {end for pair in ends.values() for end in pair}
    for source, target in ends.values():
        if source in groups and target in groups and groups[source] is not groups[target]:
            larger, smaller = sorted((groups[source], groups[target]), key=len, reverse=True)
            larger += smaller
            groups.update(dict.fromkeys(smaller, larger))

    diagrams = {
        shape.get("subject"): diagram
        for diagram in tree.root.iterchildren("{*}Diagram")
        if diagram.get("diagramType") == "StateDiagram"
        for shape in diagram.iter("{*}DiagramElement")
    }
    regions: dict[Node | None, Node] = {}
    made: defaultdict[Node | None, list[tuple[Node | None, Node]]] = defaultdict(list)
    position = {vertex: index for index, vertex in enumerate(loose)}
    distinct = [sorted(group, key=position.__getitem__) for vertex, group in groups.items() if group[0] is vertex]
    # A piece with no initial pseudostate belongs to a machine that has one.
    for group in sorted(distinct, key=lambda group: not any(map(_is_initial, group))):
        parent, diagram = group[0].getparent(), diagrams.get(tree.id(group[0]))
        if parent is None or (group[0] not in joined and tree.metaclass(group[0]) != "State"):
            continue  # nodes of activities are pseudostates too
        near = [region for drawn, region in made[parent] if drawn is diagram]
        if any(map(_is_initial, group)) or not near:
            machine = tree.add(
                parent, "ownedBehavior", "StateMachine", group[0], name="" if diagram is None else name_of(diagram)
            )
            near = [tree.add(machine, "region", "Region", group[0])]
            made[parent].append((diagram, near[0]))
        for vertex in group:
            vertex.tag = "subvertex"
            near[0].append(vertex)
            regions[vertex] = near[0]

    for transition, (source, _) in ends.items():
        region = regions.get(source, None if source is None else child(source, "region"))
        if region is not None:
            transition.tag = "transition"
            region.append(transition)
    for node in by_id.values():
        if tree.id(node) == "stateMachine_id" and not node.xpath("region/subvertex | region/transition"):
            detach(node)


def _is_initial(vertex: Node) -> bool:
    return vertex.get("kind") == "initial"
