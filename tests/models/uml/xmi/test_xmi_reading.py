"""However a file spells or divides a model, nothing in it is lost without a word."""

from copy import deepcopy
from math import exp
from urllib.parse import quote

import pytest
from lxml import etree

import quantum
from tests.conftest import close
from tools.builder import Model, id_of, metaclass_of, to_bytes


def pump():
    """Fails at the rate 0.1."""
    model = Model()
    component = model.component("Pump")
    machine = component.normal("Ok")
    machine.state("Bad", hazard="lost")
    return model, component, machine, machine.failure("Ok", "Bad", "fail", 0.1)


def messages(results):
    return " ".join(str(warning) for warning in results.warnings)


def move_out(model, node, path, as_attribute=False):
    """As Eclipse does it: the element becomes the root of a file, and references across files become hrefs."""
    root, parent, feature = model.node.getparent(), node.getparent(), node.tag
    inside = {id_of(inner) for inner in node.iter() if inner.get(f"{{{root.nsmap['xmi']}}}id")}
    everything = {value for other in root.iter() for name, value in other.items() if name.endswith("}id")}
    for other in root.iter():
        is_inside = other is node or node in other.iterancestors()
        for name, value in other.items():
            if not name.startswith("{") and value in everything and (value in inside) != is_inside:
                del other.attrib[name]
                etree.SubElement(other, name, href=f"{'model.uml' if is_inside else path.name}#{value}")
    href = f"{path.name}#{id_of(node)}"
    top = etree.Element(f"{{{root.nsmap['uml']}}}{metaclass_of(node)}", dict(node.attrib), nsmap=root.nsmap)
    top.extend(map(deepcopy, node))
    path.write_bytes(to_bytes(top))
    if as_attribute:
        parent.set(feature, href)
        parent.remove(node)
    else:
        parent.replace(node, etree.Element(feature, href=href))


@pytest.mark.parametrize("as_attribute", [False, True])
@pytest.mark.parametrize("part", ["class", "machine", "region", "state", "transition"])
def test_a_part_in_a_file_of_its_own_is_read(part, as_attribute, solve, tmp_path):
    model, component, machine, failure = pump()
    nodes = {"class": component.node, "machine": machine.node, "region": failure.getparent(), "transition": failure}
    move_out(model, nodes.get(part, machine.vertex("Bad")), tmp_path / "load_profile.uml", as_attribute)
    assert solve(model).probability == close(1 - exp(-1))


def test_a_missing_machine_is_refused(analyze, tmp_path):
    model, _, _, _ = pump()
    move_out(model, model.component("Valve").normal("Open").node, tmp_path / "part.uml")
    (tmp_path / "part.uml").unlink()
    with pytest.raises(quantum.ModelError, match=r"ownedBehavior refers to 'part\.uml"):
        analyze(model)


def test_a_state_that_contains_its_region_is_refused(analyze):
    model, _, machine, failure = pump()
    etree.SubElement(machine.vertex("Ok"), "region", href=f"#{id_of(failure.getparent())}")
    with pytest.raises(quantum.ModelError, match="contains it in turn"):
        analyze(model)


def test_a_constraint_that_is_no_guard_holds_nothing_back(analyze):
    model, _, _, failure = pump()
    model.text(model.add(failure, "ownedRule", "Constraint"), "specification", "OpaqueExpression", "false")
    results = analyze(model)
    assert results.hazards[0].probability == close(1 - exp(-1))
    assert "not its guard" in messages(results)


def test_every_attribute_can_be_an_element(solve):
    model, component, machine, _ = pump()
    component.attribute("armed", True)
    machine.pseudostate("which", "choice")
    machine.state("Worn")
    machine.failure("Ok", "which", "wear", 0.1)
    machine.transition("which", "Bad", guard="armed")
    machine.transition("which", "Worn", guard="else")
    plant = model.component("Plant")
    plant.part("pumps", component, 2)
    expected = solve(model).probability
    assert expected == close(1 - exp(-4))
    for node in list(model.node.iter()):
        for name, value in node.items():
            if not name.startswith("{") and name != "href":
                del node.attrib[name]
                etree.SubElement(node, name).text = value
    assert solve(model).probability == close(expected)


@pytest.mark.parametrize("place", ["class", "machine", "region", "state", "transition"])
def test_an_unknown_feature_is_named_with_its_line(place, analyze, tmp_path):
    model, component, machine, failure = pump()
    nodes = {"class": component.node, "machine": machine.node, "region": failure.getparent(), "transition": failure}
    node = nodes.get(place, machine.vertex("Ok"))
    node.set("urgency", "3")
    etree.SubElement(node, "timeout", href="other.uml#x")
    timeout, urgency = sorted(analyze(model).warnings, key=lambda warning: warning.message)
    lines = (tmp_path / "model.uml").read_text("utf-8").splitlines()
    for warning, name in ((timeout, "timeout"), (urgency, "urgency")):
        assert f"'{name}' is not read" in warning.message
        assert name in lines[warning.location.line - 1]


def test_features_that_are_known_but_passed_over_are_reported(analyze):
    model, component, machine, _ = pump()
    component.attribute("flow", True).set("isDerived", "true")
    model.add(machine.node, "ownedAttribute", "Property", name="flow")
    model.add(machine.node, "generalization", "Generalization", general=id_of(model.machine("Base").node))
    model.add(component.node, "ownedMember", "Port", name="inlet")
    method = model.text(component.node, "ownedBehavior", "OpaqueBehavior", "flow = false")
    method.set("specification", id_of(component.operation("stop")))
    found = messages(analyze(model))
    for words in ("isDerived", "attribute 'flow'", "hands down no states", "Port 'inlet'", "specifies 'stop'"):
        assert words in found


def test_a_class_that_is_not_used_gives_no_warning(solve):
    model, _, _, _ = pump()
    model.plain_class("Note").node.set("urgency", "3")
    assert solve(model).probability == close(1 - exp(-1))


def specialised(model, general, name="Special"):
    general.node.set("isAbstract", "true")
    special = model.component(name)
    special.specialises(general)
    return special


def test_an_inherited_guard_reads_the_redefining_attribute(solve):
    model, component, machine, _ = pump()
    old = component.attribute("exposed", False)
    machine.failure("Ok", "Bad", "shock", 0.2, guard="exposed")
    specialised(model, component).attribute("outdoors", True).set("redefinedProperty", id_of(old))
    assert solve(model).probability == close(1 - exp(-3))


@pytest.mark.parametrize("name", ["pumps", "others"])
def test_a_redefined_part_is_not_counted_twice(name, solve):
    model, component, _, _ = pump()
    plant = model.component("Plant")
    model.association(plant, component, role="pumps", count=3, composite=True)
    specialised(model, plant).part(name, component, 2).set("redefinedProperty", id_of(plant.feature("pumps")))
    assert solve(model).probability == close(1 - exp(-2))


def test_an_inherited_rate_reads_the_redefining_parameter(solve):
    model, component, machine, _ = pump()
    old = component.attribute("wear", "0.5")
    model.apply("QUMParameter", old)
    machine.failure("Ok", "Bad", "worn", "wear")
    specialised(model, component).attribute("lowWear", "0.2").set("redefinedProperty", id_of(old))
    assert solve(model).probability == close(1 - exp(-3))


def test_an_inherited_call_runs_the_redefining_operation(analyze):
    model, component, machine, _ = pump()
    component.attribute("hurt")
    old = component.operation("react", "hurt = false")
    machine.failure("Ok", "Hit", "hit", 0.2, effect="react()")
    machine.transition("Hit", "Bad", on="when(hurt)")
    specialised(model, component).operation("panic", "hurt = true").set("redefinedOperation", id_of(old))
    assert analyze(model).hazards[0].probability == close(1 - exp(-3))


def test_an_inherited_connector_and_trigger_use_the_redefining_port(analyze):
    model = Model()
    sender, receiver, plant = (model.component(name) for name in ("Sender", "Receiver", "Plant"))
    sender.port("out")
    old = receiver.port("inlet")
    sender.normal("Ok").failure("Ok", "Off", "fail", 0.1, effect="send alarm via out")
    machine = receiver.normal("Ok")
    machine.state("Bad", hazard="lost")
    machine.transition("Ok", "Bad", on="alarm", port="inlet")
    special = specialised(model, receiver)
    special.port("intake", redefinedPort=id_of(old))
    plant.part("a", sender)
    part = plant.part("b", receiver)
    plant.connect("a.out", "b.inlet")
    part.set("type", id_of(special.node))
    assert analyze(model).hazards[0].probability == close(1 - exp(-1))


def test_attributes_that_redefine_each_other_are_refused(analyze):
    model, component, _, _ = pump()
    first, second = component.attribute("a"), component.attribute("b")
    first.set("redefinedProperty", id_of(second))
    second.set("redefinedProperty", id_of(first))
    with pytest.raises(quantum.ModelError, match="redefines itself"):
        analyze(model)


STARUML = """<xmi:XMI xmlns:uml="http://schema.omg.org/spec/UML/2.0" xmlns:xmi="http://schema.omg.org/spec/XMI/2.1">
<xmi:Documentation exporter="StarUML" exporterVersion="2.0"/>
<uml:Model xmi:id="m" name="m"><packagedElement xmi:id="c" name="{name}" xmi:type="uml:Class">
<xmi:Extension><stereotype value="QUMComponent"/></xmi:Extension>
<ownedMember xmi:id="sm" xmi:type="uml:StateMachine"><region xmi:id="r">
<subvertex xmi:id="i" xmi:type="uml:Pseudostate"/><subvertex xmi:id="a" name="Ok" xmi:type="uml:State"/>
<subvertex xmi:id="b" name="Bad" xmi:type="uml:State">
<xmi:Extension><tag name="lost"/><stereotype value="QUMStateConfiguration"/></xmi:Extension></subvertex>
<transition xmi:id="s" source="i" target="a"/><transition xmi:id="t" name="fail" source="a" target="b">
<xmi:Extension><tag rate="{rate}"/><stereotype value="QUMFailureTransition"/></xmi:Extension>
<guard xmi:id="g" specification="{guard}"/></transition></region></ownedMember></packagedElement></uml:Model></xmi:XMI>
"""


@pytest.mark.parametrize("is_encoded", [True, False])
@pytest.mark.parametrize("guard", ["40%20==0", "2 > 1 && 45 % 20 == 5"])
def test_staruml_is_read_with_and_without_its_encoding(guard, is_encoded, tmp_path):
    values = {"name": "Kühl pumpe", "rate": "100 FIT", "guard": guard}
    written = {key: quote(value, safe="&=") if is_encoded else value for key, value in values.items()}
    path = tmp_path / "model.xmi"
    path.write_text(STARUML.format(**written), "utf-8")
    results = quantum.analyze(path, time=1e7, out=tmp_path / "out")
    assert results.hazards[0].probability == close(1 - exp(-1))
    assert not results.warnings
    assert quantum.analyze(tmp_path / "out" / "model.xmi", time=1e7).hazards[0].probability == close(1 - exp(-1))
