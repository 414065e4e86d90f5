"""A model as it was read, as JSON and as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from quantum.models.uml import profile
from quantum.models.uml.model import Annotation, Attribute, Class, Element, Model, StateMachine, Transition, Vertex
from quantum.models.uml.showing.composition import Composition, PartNode, dotted, role_name
from quantum.outputs.results_json import Json
from quantum.outputs.wording import counted
from quantum.version import FORMAT_VERSION

_OMISSIONS = {"": "", "recursive": "(contains itself)", "limit": "(its parts are not listed)"}


def _stereotypes(annotations: tuple[Annotation, ...]) -> Json:
    return {
        applied.stereotype: {
            profile.TAG_NAMES[applied.stereotype][tag]: "; ".join(values) for tag, values in applied.tags.items()
        }
        for applied in annotations
    }


def _common(element: Element) -> Json:
    stereotypes = _stereotypes(element.annotations) if element.annotations else {}
    return {
        "name": element.name,
        "stereotypes": stereotypes,
        "unsupported": [*element.unsupported, *element.open_features],
    }


def _attribute(attribute: Attribute) -> Json:
    typed = {"type": attribute.type_name, "default": attribute.default, "multiplicity": attribute.multiplicity}
    return _common(attribute) | typed


def _class(model: Model, composition: Composition, element: Class) -> Json:
    def kind(attribute: Attribute) -> str:
        if attribute.port:
            return "port"
        return "part" if composition.is_part(attribute) else "attribute"

    return _common(element) | {
        "generals": [model.classes[general].name for general in element.generals if general in model.classes],
        "attributes": [_attribute(attribute) | {"kind": kind(attribute)} for attribute in element.attributes],
        "operations": [operation.name for operation in element.operations],
        "ports": [
            _attribute(attribute)
            | {
                "direction": composition.direction(attribute),
                "conjugated": port.is_conjugated,
                "behavior": port.is_behavior,
                "service": port.service,
                "published": port.is_published,
            }
            for attribute in element.attributes
            if (port := attribute.port)
        ],
        "parts": list(map(_attribute, composition.declared_parts(element))),
        "connectors": [_common(link) | {"ends": list(map(dotted, link.ends))} for link in element.connectors],
    }


def _parts(nodes: Sequence[PartNode]) -> list[Json]:
    return [
        {
            "name": role_name(node.part),
            "type": node.part.type_name,
            "multiplicity": node.part.multiplicity,
            "parts": _parts(node.parts),
            "omitted": node.omitted,
        }
        for node in nodes
    ]


def _nested(holder: StateMachine | Vertex, parent: str = "") -> Iterator[tuple[Vertex, str, int]]:
    """Each vertex, with the name of the state round it and the number of its region there."""
    for number, vertices in enumerate([holder.points, *(region.vertices for region in holder.regions)]):
        for vertex in vertices:
            yield vertex, parent, number
            if vertex.regions or vertex.points:
                yield from _nested(vertex, vertex.label)


def _machine(model: Model, machine: StateMachine) -> Json:
    nested = list(_nested(machine))
    names = {vertex.id: vertex.label for vertex, _, _ in nested}

    def vertex_json(vertex: Vertex, parent: str, region: int) -> Json:
        described = _common(vertex)
        described.update(name=names[vertex.id], kind=vertex.kind.value, parent=parent, region=region)
        if vertex.is_state:
            submachine = model.machines[vertex.submachine].name if vertex.submachine else ""
            defers = [*map(str, vertex.deferred)]
            described.update(entry=vertex.entry, exit=vertex.exit, defers=defers, submachine=submachine)
            described.update(do=vertex.activity)
        return described

    def transition_json(transition: Transition) -> Json:
        described = _common(transition)
        described.update(
            source=names.get(transition.source, "?"), target=names.get(transition.target, "?"), kind=transition.kind
        )
        described.update(triggers=[*map(str, transition.triggers)], guard=transition.guard, effect=transition.effect)
        described.update(trigger_ports=[[*trigger.ports] for trigger in transition.triggers])
        return described

    return _common(machine) | {
        "owner": model.classes[machine.owner].name if machine.owner in model.classes else "",
        "states": [vertex_json(*entry) for entry in nested if entry[0].is_state],
        "pseudostates": [vertex_json(*entry) for entry in nested if not entry[0].is_state],
        "transitions": list(map(transition_json, machine.transitions)),
    }


def description_json(model: Model) -> Json:
    design_machines = [machine for machine in model.machines.values() if model.defines(machine)]
    machines = [_machine(model, machine) for machine in design_machines]
    composition = Composition(model)
    return {
        "format_version": FORMAT_VERSION,
        "tool": model.tool,
        "name": model.name,
        "counts": {
            "state_machines": len(machines),
            "states": sum(
                vertex.is_state and vertex.is_counted for machine in design_machines for vertex in machine.vertices()
            ),
            "transitions": sum(
                transition.is_counted for machine in design_machines for transition in machine.transitions
            ),
            "interactions": model.interaction_count,
        },
        "stereotypes": _stereotypes(model.settings),
        "classes": [
            _class(model, composition, element) for element in model.classes.values() if model.defines(element)
        ],
        "part_trees": [{"class": whole.name, "parts": _parts(nodes)} for whole, nodes in composition.part_trees()],
        "associations": [
            _common(link)
            | {
                "source": link.ends[0].type_name,
                "target": link.ends[1].type_name,
                "multiplicity": link.ends[1].multiplicity,
            }
            for link in model.associations
            if model.defines(link)
        ],
        "constraints": [_common(constraint) | {"body": constraint.body} for constraint in model.constraints],
        "state_machines": machines,
        "warnings": list(map(str, model.warnings)),
    }


def _line(depth: int, element: Json, *parts: str) -> str:
    stereotypes = [
        f"<<{name}>>" + "".join(f" {tag}={value}" for tag, value in tags.items())
        for name, tags in element["stereotypes"].items()
    ]
    return "  " * depth + " ".join(" ".join([*parts, *stereotypes]).split())


def _if(prefix: str, value: str, suffix: str = "") -> str:
    return f"{prefix}{value}{suffix}" if value else ""


def _typed(field: Json) -> str:
    many = _if("[", field["multiplicity"] if field["multiplicity"] != "1" else "", "]")
    return " ".join([field["name"], _if(": ", field["type"]), many, _if("= ", field.get("default", ""))])


def _port_details(port: Json) -> str:
    details = [port["direction"], *(flag for flag in ("conjugated", "behavior") if port[flag])]
    details.append(_if("publishes service " if port["published"] else "uses service ", port["service"]))
    return _if("(", ", ".join(filter(None, details)), ")")


def _members(described: Json) -> Iterator[str]:
    yield from (_line(1, field, _typed(field)) for field in described["attributes"] if field["kind"] == "attribute")
    yield from (_line(1, port, "port", _typed(port), _port_details(port)) for port in described["ports"])
    yield from (_line(1, part, "part", _typed(part)) for part in described["parts"])
    for link in described["connectors"]:
        ends = [*link["ends"], "?", "?"][: max(2, len(link["ends"]))]
        yield _line(1, link, "connector", _if("'", link["name"], "'"), " -- ".join(ends))
    yield from (f"  {operation}()" for operation in described["operations"])


def _tree_lines(parts: Sequence[Json], depth: int) -> Iterator[str]:
    for part in parts:
        yield "  " * depth + " ".join(f"{_typed(part)} {_OMISSIONS[part['omitted']]}".split())
        yield from _tree_lines(part["parts"], depth + 1)


def _triggers(transition: Json) -> str:
    heard = zip(transition["triggers"], transition["trigger_ports"], strict=True)
    return ", ".join(trigger + _if(" via ", " or ".join(ports)) for trigger, ports in heard)


def description_text(described: Json) -> str:
    counts = [counted(count, name[:-1].replace("_", " ")) for name, count in described["counts"].items()]
    lines = [
        _line(0, described, described["name"], f"({described['tool']})"),
        ", ".join([counted(len(described["classes"]), "class"), *counts]),
    ]
    for described_class in described["classes"]:
        lines += [
            "",
            _line(
                0, described_class, "class", described_class["name"], _if(": ", ", ".join(described_class["generals"]))
            ),
        ]
        lines += _members(described_class)
    for tree in described["part_trees"]:
        lines += ["", " ".join(["part tree", *tree["class"].split()]), *_tree_lines(tree["parts"], 1)]
    if described["associations"] or described["constraints"]:
        lines.append("")
    lines += [_line(0, link, "association", link["source"], "->", link["target"]) for link in described["associations"]]
    lines += [_line(0, rule, "constraint", f"{rule['name']}:", rule["body"]) for rule in described["constraints"]]
    for machine in described["state_machines"]:
        lines += ["", _line(0, machine, "state machine", machine["name"], _if("of ", machine["owner"]))]
        for state in machine["states"]:
            details = _if("in ", state["parent"]), _if(": ", state["submachine"]), _if("entry / ", state["entry"])
            later = _if("do / ", state["do"]), _if("exit / ", state["exit"])
            lines.append(_line(1, state, state["kind"], state["name"], *details, *later))
        for step in machine["transitions"]:
            label = (
                _if("'", step["name"], "'"),
                _triggers(step),
                _if("[", step["guard"], "]"),
                _if("/ ", step["effect"]),
            )
            lines.append(_line(1, step, step["source"], "->", step["target"], *label))
    return "\n".join(lines)
