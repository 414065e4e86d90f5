"""A model as it was read, as JSON and as text."""

from __future__ import annotations

from collections.abc import Iterator

from quantum.models.uml import profile
from quantum.models.uml.model import Annotation, Class, Element, Model, StateMachine, Transition, Vertex
from quantum.outputs.results_json import Json
from quantum.outputs.wording import counted
from quantum.version import FORMAT_VERSION


def _stereotypes(annotations: tuple[Annotation, ...]) -> Json:
    return {
        applied.stereotype: {
            profile.TAG_NAMES[applied.stereotype][tag]: "; ".join(values) for tag, values in applied.tags.items()
        }
        for applied in annotations
    }


def _common(element: Element) -> Json:
    stereotypes = _stereotypes(element.annotations) if element.annotations else {}
    return {"name": element.name, "stereotypes": stereotypes, "unsupported": [*element.unsupported]}


def _class(model: Model, own: Class) -> Json:
    return _common(own) | {
        "generals": [model.classes[general].name for general in own.generals if general in model.classes],
        "attributes": [
            _common(attribute)
            | {"type": attribute.type_name, "default": attribute.default, "multiplicity": attribute.multiplicity}
            for attribute in own.attributes
        ],
        "operations": [operation.name for operation in own.operations],
    }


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
        return described

    def transition_json(own: Transition) -> Json:
        described = _common(own)
        described.update(source=names.get(own.source, "?"), target=names.get(own.target, "?"), kind=own.kind)
        described.update(triggers=[*map(str, own.triggers)], guard=own.guard, effect=own.effect)
        return described

    return _common(machine) | {
        "owner": model.classes[machine.owner].name if machine.owner in model.classes else "",
        "states": [vertex_json(*entry) for entry in nested if entry[0].is_state],
        "pseudostates": [vertex_json(*entry) for entry in nested if not entry[0].is_state],
        "transitions": list(map(transition_json, machine.transitions)),
    }


def description_json(model: Model) -> Json:
    own = [machine for machine in model.machines.values() if model.is_own(machine)]
    machines = [_machine(model, machine) for machine in own]
    return {
        "format_version": FORMAT_VERSION,
        "tool": model.tool,
        "name": model.name,
        "counts": {
            "state_machines": len(machines),
            "states": sum(vertex.is_state and vertex.is_counted for machine in own for vertex in machine.vertices()),
            "transitions": sum(transition.is_counted for machine in own for transition in machine.transitions),
            "interactions": model.interaction_count,
        },
        "stereotypes": _stereotypes(model.settings),
        "classes": [_class(model, element) for element in model.classes.values() if model.is_own(element)],
        "associations": [
            _common(link)
            | {
                "source": link.ends[0].type_name,
                "target": link.ends[1].type_name,
                "multiplicity": link.ends[1].multiplicity,
            }
            for link in model.associations
            if model.is_own(link)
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


def outline_text(outline: Json) -> str:
    """Of a model that is not UML."""
    if "connections" in outline:
        counts = ", ".join(counted(count, name[:-1]) for name, count in outline["counts"].items())
        links = (f"{own['from']} -> {own['to']}" for own in outline["connections"])
        return "\n".join([f"{outline['model']} ({outline['tool']})", counts, "", *outline["components"], "", *links])
    lists = (
        "tops",
        "basic_events",
        "parameters",
        "modules",
        "constants",
        "undefined_constants",
        "formulas",
        "labels",
        "rewards",
    )
    lines = [f"{key.replace('_', ' ')}: {', '.join(outline[key])}" for key in lists if outline.get(key)]
    return "\n".join([f"{outline['model']} ({outline['tool']} {outline['model_type']})", *lines])


def description_text(described: Json) -> str:
    counts = [counted(count, name[:-1].replace("_", " ")) for name, count in described["counts"].items()]
    lines = [
        _line(0, described, described["name"], f"({described['tool']})"),
        ", ".join([counted(len(described["classes"]), "class"), *counts]),
    ]
    for own in described["classes"]:
        lines += ["", _line(0, own, "class", own["name"], _if(": ", ", ".join(own["generals"])))]
        for field in own["attributes"]:
            many = _if("[", field["multiplicity"] if field["multiplicity"] != "1" else "", "]")
            lines.append(_line(1, field, field["name"], _if(": ", field["type"]), many, _if("= ", field["default"])))
        lines += [f"  {operation}()" for operation in own["operations"]]
    lines += [""] * bool(described["associations"] or described["constraints"])
    lines += [_line(0, link, "association", link["source"], "->", link["target"]) for link in described["associations"]]
    lines += [_line(0, rule, "constraint", f"{rule['name']}:", rule["body"]) for rule in described["constraints"]]
    for machine in described["state_machines"]:
        lines += ["", _line(0, machine, "state machine", machine["name"], _if("of ", machine["owner"]))]
        for state in machine["states"]:
            details = _if("in ", state["parent"]), _if(": ", state["submachine"]), _if("entry / ", state["entry"])
            lines.append(_line(1, state, state["kind"], state["name"], *details, _if("exit / ", state["exit"])))
        for step in machine["transitions"]:
            label = (
                _if("'", step["name"], "'"),
                ", ".join(step["triggers"]),
                _if("[", step["guard"], "]"),
                _if("/ ", step["effect"]),
            )
            lines.append(_line(1, step, step["source"], "->", step["target"], *label))
    return "\n".join(lines)
