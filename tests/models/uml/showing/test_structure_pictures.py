"""`inspect` shows and draws ports, connectors and part trees."""

from itertools import pairwise

import pytest
from lxml import etree

import quantum
from quantum.models.uml.showing import composition
from quantum.models.uml.showing.description import description_text
from quantum.models.uml.showing.drawings import drawings
from quantum.models.uml.xmi.reader import read_model
from tools.builder import ID, Model, id_of


def part(whole, name, kind, aggregation="composite"):
    values = {"name": name, "type": id_of(kind.node), "aggregation": aggregation}
    return whole.model.add(whole.node, "ownedAttribute", "Property", **values)


def port(holder, name, direction=""):
    node = holder.model.add(holder.node, "ownedAttribute", "Port", name=name)
    if direction:
        tags = {ID: holder.model.new_id("flow"), "base_Port": id_of(node), "direction": direction}
        etree.SubElement(holder.model.root, "{http://www.omg.org/spec/SysML}FlowPort", tags)
    return node


def connect(whole, *ends, name=""):
    """An end is a role, or a part and a role."""
    node = whole.model.add(whole.node, "ownedConnector", "Connector", name=name)
    for *holder, role in ends:
        whole.model.add(node, "end", "ConnectorEnd", role=id_of(role), partWithPort="".join(map(id_of, holder)))


def texts(picture):
    return ["".join(node.itertext()).strip() for node in etree.parse(picture).iter("{*}text")]


def shapes(picture, tag):
    return list(etree.parse(picture).iter(f"{{*}}{tag}"))


def named(entries, name):
    return next(entry for entry in entries if entry["name"] == name)


def plant():
    """Every kind of end: flow ports, the whole's ports, a whole part, an attribute, a reference, and three at once."""
    model = Model()
    whole, sensor, valve = map(model.plain_class, ("Plant", "Sensor", "Valve"))
    feed, reading, bus = port(sensor, "feed", "in"), port(sensor, "reading", "out"), port(sensor, "bus", "inout")
    demand, flow, is_open = port(valve, "demand", "in"), port(valve, "flow", "out"), valve.attribute("isOpen")
    supply, drain, spill = port(whole, "supply", "in"), port(whole, "drain", "out"), port(whole, "spill")
    first, second, probe = part(whole, "first", valve), part(whole, "second", valve), part(whole, "probe", sensor)
    model.bounds(second, 2, 2)
    connect(whole, [supply], [probe, feed])
    connect(whole, [probe, reading], [first, demand], [second, demand], name="fan out")
    connect(whole, [first, flow], [drain])
    connect(whole, [second, is_open], [part(whole, "remote", model.plain_class("Panel"), "none")])
    connect(whole, [probe, bus], [probe, reading])
    connect(whole, [supply], [spill])
    return model


def test_the_door_lock_is_described(shared):
    described = quantum.inspect(shared / "corpus/designs/doorlock/CarDoorLock.uml")
    door, central = named(described["classes"], "Door"), named(described["classes"], "CentralLock")
    assert [link["ends"] for link in door["connectors"]] == [["lockPort", "lock.lockPort"]]
    assert [(field["name"], field["kind"]) for field in door["attributes"]] == [("lock", "part"), ("lockPort", "port")]
    assert named(central["ports"], "lockPort").items() >= {"multiplicity": "4", "conjugated": True}.items()
    (tree,) = described["part_trees"]
    assert (tree["class"], named(tree["parts"], "door3")["parts"][0]["type"]) == ("Car", "Lock")
    text = description_text(described)
    assert "connector 'RTConnector1' centralLock.lockPort -- door1.lockPort" in text
    assert "part tree Car\n  door1 : Door\n    lock : Lock\n" in text
    assert "lock via lockPort" in text


@pytest.mark.parametrize(
    ("file", "wholes", "labels"),
    [
        ("corpus/designs/doorlock/CarDoorLock.uml", ["Car", "Door"], {"door4 : Door", "~lockPort [4]"}),
        ("corpus/designs/failover/Replication.uml", ["Simulator"], {"client : Client [5]", "Master"}),
        ("corpus/designs/spacecraft/SimpleSC.mdzip", ["Mission"], {"communication Interface"}),
        ("corpus/xmi/rsa/rtist/TrafficLightComponent.emx", ["TLSystem"], {"pedLight : PedLight"}),
        ("designs/connector.uml", ["Plant"], {"demandOut", "demandIn"}),
    ],
)
def test_real_designs_are_drawn(shared, tmp_path, file, wholes, labels):
    quantum.inspect(shared / file, out=tmp_path)
    pictures = sorted(tmp_path.glob("*.structure.svg"))
    assert [picture.name for picture in pictures] == [f"{whole}.structure.svg" for whole in wholes]
    assert labels <= set(texts(pictures[0]))


def test_services_are_dashed_at_any_depth_and_connectors_are_not(tmp_path):
    model = Model()
    site, server, rack, client = map(model.plain_class, ("Site", "Server", "Rack", "Client"))
    for holder, is_published in ((server, "true"), (client, "false")):
        tags = {"base_Port": id_of(port(holder, "config")), "isWired": "false", "isPublish": is_published}
        etree.SubElement(model.root, "{http://www.eclipse.org/papyrus/umlrt}RTPort", tags)
    part(rack, "inner", client)
    part(site, "rack", rack)
    connect(site, [part(site, "server", server), port(server, "a")], [part(site, "client", client), port(client, "b")])
    described = quantum.inspect(model.save(tmp_path / "model.uml"), out=tmp_path)
    assert "port config (publishes service config)" in description_text(described)
    picture = tmp_path / "Site.structure.svg"
    assert sorted(bool(line.get("stroke-dasharray")) for line in shapes(picture, "path")) == [False, True, True]
    assert "inner.config" in texts(picture)


def test_every_kind_of_end_is_drawn_with_ports_on_borders(tmp_path):
    quantum.inspect(plant().save(tmp_path / "plant.uml"), out=tmp_path)
    picture = tmp_path / "Plant.structure.svg"
    assert {"second : Valve [2]", "remote : Panel", "isOpen", "fan out", "spill"} <= set(texts(picture))
    assert len(shapes(picture, "path")) == 8
    boxes = [[float(box.get(key)) for key in ("x", "y", "width", "height")] for box in shapes(picture, "rect")[1:]]
    squares = [(x + 6, y + 6) for x, y, width, _ in boxes if width == 12]
    assert len(squares) == 10
    for x, y in squares:
        assert any(
            min(abs(x - left), abs(x - left - width)) < 0.2 and top < y < top + height
            for left, top, width, height in boxes
        )
    assert {"port in demand", "port inout bus"} <= set(texts(tmp_path / "classes.svg"))


def test_do_activities_and_the_ports_of_triggers_are_shown(tmp_path):
    model = Model()
    pump = model.plain_class("Pump")
    machine = pump.normal("Running")
    model.text(machine.vertex("Running"), "doActivity", "OpaqueBehavior", "stir()")
    machine.transition("Running", "Off", on="halt").find("trigger").set("port", id_of(port(pump, "control")))
    described = quantum.inspect(model.save(tmp_path / "pump.uml"), out=tmp_path)
    (shown,) = described["state_machines"]
    assert named(shown["states"], "Running")["do"] == "stir()"
    assert (shown["transitions"][-1]["triggers"], shown["transitions"][-1]["trigger_ports"]) == (
        ["halt"],
        [["control"]],
    )
    assert "state Running do / stir()" in description_text(described)
    assert {"do / stir()", "halt via control"} <= set(texts(tmp_path / "Pump_PumpNormal.state-machine.svg"))


def test_names_stay_text(tmp_path):
    hostile = '<B>"]; \\N &amp; ]]> <script>'
    model = Model()
    whole, inner = model.plain_class(f"../{hostile}"), model.plain_class("Inner")
    connect(whole, [port(whole, hostile)], [part(whole, hostile, inner), port(inner, hostile)], name=hostile)
    quantum.inspect(model.save(tmp_path / "model.uml"), out=tmp_path / "out")
    (picture,) = (tmp_path / "out").glob("*.structure.svg")
    assert sum(hostile in text for text in texts(picture)) == 5
    assert f"port {hostile}" in texts(tmp_path / "out/classes.svg")


def test_a_cycle_of_parts_ends_and_a_subclass_inherits_its_structure(tmp_path):
    model = Model()
    hen, egg, bantam = map(model.plain_class, ("Hen", "Egg", "Bantam"))
    connect(hen, [port(hen, "beak")], [part(hen, "egg", egg), port(egg, "shell")])
    part(egg, "hen", hen)
    described = quantum.inspect(model.save(tmp_path / "model.uml"))
    assert "part tree Hen\n  egg : Egg\n    hen : Hen (contains itself)" in description_text(described)
    bantam.specialises(hen)
    quantum.inspect(model.save(tmp_path / "model.uml"), out=tmp_path)
    assert len(shapes(tmp_path / "Bantam.structure.svg", "path")) == 1


def test_a_part_tree_that_doubles_at_each_level_is_cut(tmp_path):
    model = Model()
    levels = [model.plain_class(f"Level{number}") for number in range(60)]
    for whole, inner in pairwise(levels):
        part(whole, "left", inner)
        part(whole, "right", inner)
    described = quantum.inspect(model.save(tmp_path / "model.uml"))
    lines = description_text(described).partition("part tree")[2].splitlines()
    assert len(described["part_trees"]) == 1
    assert len(lines) < composition.MAX_TREE_PARTS + 10
    assert lines[-1] == "  right : Level1 (its parts are not listed)"


def test_a_structure_that_is_too_large_is_left_out_with_a_warning(tmp_path):
    pictures, left_out = drawings(read_model(plant().save(tmp_path / "plant.uml")).model, largest=4)
    assert list(pictures) == ["classes.svg"]
    assert "its structure is not drawn" in left_out[0].message
