"""The files from which CASE tools draw, compared with real ones. No tool was run."""

import re
import shutil
from itertools import pairwise

import pytest
from lxml import etree

import quantum
from quantum.models.uml import profile
from tests.conftest import ROOT
from tests.support import ovens
from tests.support.models import START
from tools.builder import Model

ODOMETER = ROOT / "samples/odometer/odometer.uml"


def attribute(node, name):
    return next((value for key, value in node.items() if key.endswith(f"}}{name}")), None)


def shapes(root, kind):
    """Each kind of node, with its parent's kind and each of its attributes."""
    return {
        (kind(node.getparent()), kind(node), name.rpartition("}")[2])
        for node in root.iterdescendants("{*}*")
        for name in ("", *node.attrib)
    }


def notation_kind(node):
    return etree.QName(node).localname, attribute(node, "type"), node.get("type")


def diagrams(path):
    return list(etree.parse(path).getroot().iter("{*}Diagram"))


def test_the_notation_has_the_structure_of_real_ones_and_resolves(shared, tmp_path):
    quantum.analyze(ODOMETER, out=tmp_path)
    corpus = shared / "corpus/xmi/papyrus"
    real = [
        diagram
        for name in ("ecs/ECS_Refactored", "smartfloor/smartFloor")
        for diagram in diagrams(corpus / f"{name}.notation")
    ]
    (ours,) = diagrams(tmp_path / "odometer.notation")
    unseen = shapes(ours, notation_kind) - set().union(*(shapes(diagram, notation_kind) for diagram in real))
    assert {(node[0], node[1]) for _, node, _ in unseen} <= {("owner", "uml:Package")}
    assert etree.tostring(etree.parse(tmp_path / "odometer.di"), method="c14n") == etree.tostring(
        etree.parse(corpus / "ecs/ECS_Refactored.di"), method="c14n"
    )

    model = {attribute(node, "id"): node for node in etree.parse(tmp_path / "odometer.uml").iter()}
    views = {attribute(node, "id"): node for node in ours.iter()}
    shown = {}
    for node in ours.iter("element", "owner"):
        file, _, identity = node.get("href").partition("#")
        assert (file, attribute(model[identity], "type")) == ("odometer.uml", attribute(node, "type"))
        shown[node.getparent()] = model[identity]
    drawable = ("uml:Lifeline", "uml:Message", "uml:CombinedFragment", "uml:InteractionOperand")
    assert {node for node in model.values() if attribute(node, "type") in drawable} <= set(shown.values())

    spans = {}
    for frame in ours.iterfind(".//*[@type='CombinedFragment_Shape']"):
        for operand in frame.iterfind("children/children"):
            top = sum(int(shape.find("layoutConstraint").get("y")) for shape in (frame, operand)) + 22
            spans[shown[operand]] = top, top + int(operand.find("layoutConstraint").get("height"))
    heights = []
    for edge in ours.iterfind("edges"):
        for end, event in (("source", "sendEvent"), ("target", "receiveEvent")):
            lifeline, occurrence = views[edge.get(end)], model[shown[edge].get(event)]
            assert shown[lifeline] is model[occurrence.get("covered")]
            bounds = lifeline.find("layoutConstraint")
            heights.append(
                int(bounds.get("y")) + int(bounds.get("height")) * float(edge.find(f"{end}Anchor").get("id")[5:-1])
            )
            assert spans[occurrence.getparent()][0] < heights[-1] < spans[occurrence.getparent()][1]
    assert heights == sorted(heights)


@pytest.mark.parametrize("single", [False, True])
def test_the_users_own_diagrams_stay(shared, tmp_path, single):
    path = quantum.init(tmp_path / "in")
    theirs = etree.parse(shared / "corpus/xmi/papyrus/ecs/ECS_Refactored.notation")
    (theirs.getroot()[0].getroottree() if not single else etree.ElementTree(theirs.getroot()[0])).write(
        path.with_suffix(".notation")
    )
    shutil.copy(shared / "corpus/xmi/papyrus/ecs/ECS_Refactored.di", path.with_suffix(".di"))

    def content(node):
        return [(node.tag, {k: v for k, v in node.items() if not k.endswith("}version")}) for node in node.iter()]

    before = diagrams(path.with_suffix(".notation"))
    for folder in ("first", "second"):
        quantum.analyze(path, out=tmp_path / folder)
        path = tmp_path / folder / path.name
        *kept, added = diagrams(path.with_suffix(".notation"))
        assert list(map(content, kept)) == list(map(content, before))
        assert added.get("name") == "inadvertent_deployment"


def test_the_enterprise_architect_extension_has_the_structure_of_real_ones_and_resolves(shared, tmp_path):
    path = ovens.annotated(shared, "ea/oven/first_example_step3.xml", tmp_path)
    quantum.analyze(path, time=3, out=tmp_path / "out")
    before, after = (etree.parse(file).getroot() for file in (path, tmp_path / "out" / path.name))
    assert after.getroottree().docinfo.encoding.lower() == "windows-1252"
    assert after.nsmap == before.nsmap

    def kind(node):
        return etree.QName(node).localname

    real = [
        shared / "corpus/xmi/ea" / name
        for name in ("sequence/project11_activity_condition.xml", "all-elements/EA_XMI21.xmi")
    ]
    known = set().union(*(shapes(etree.parse(file).getroot().find("{*}Extension"), kind) for file in [*real, path]))
    assert shapes(after.find("{*}Extension"), kind) <= known

    old = {attribute(node, "id") for node in before.iter("{*}*")}
    new = {
        attribute(node, "id"): node for node in after.find("{*}Model").iter("{*}*") if attribute(node, "id") not in old
    }
    assert all(re.fullmatch(r"EA(ID|PK)_[0-9A-F]{8}(_[0-9A-F]{4}){3}_[0-9A-F]{12}", identity) for identity in new)
    (diagram,) = [candidate for candidate in after.iter("diagram") if attribute(candidate, "id") not in old]
    drawn = [shape.get("subject") for shape in diagram.find("elements")]
    drawable = ("uml:Lifeline", "uml:Message", "uml:CombinedFragment")
    assert sorted(drawn) == sorted(identity for identity, node in new.items() if attribute(node, "type") in drawable)
    entries = {attribute(record, "idref"): record for record in after.find("{*}Extension").iter("element", "connector")}
    assert set(drawn) | {diagram.find("model").get("package")} <= entries.keys()
    connectors = [entries[identity] for identity in drawn if entries[identity].tag == "connector"]
    assert {attribute(connector.find(end), "idref") for connector in connectors for end in ("source", "target")} <= set(
        drawn
    )
    assert {connector.find("extendedProperties").get("diagram") for connector in connectors} == {
        attribute(diagram, "id")
    }
    ys = [
        int(re.search(r"PtStartY=(-\d+)", connector.find("extendedProperties").get("sequence_points"))[1])
        for connector in connectors
    ]
    assert all(earlier > later for earlier, later in pairwise(ys))


def test_enterprise_architects_operands_are_listed_bottom_first_and_fill_their_frame(tmp_path):
    quantum.analyze(ROOT / "samples/airbag/airbag.enterprise-architect.xml", out=tmp_path)
    root = etree.parse(tmp_path / "airbag.enterprise-architect.xml").getroot()
    (entry,) = [element for element in root.iter("element") if attribute(element, "type") == "uml:InteractionFragment"]
    operands = re.findall(r"Name=Cause (\d)[^;]*;Size=(\d+);", entry.find("xrefs").get("value"))
    assert [number for number, _ in operands] == list("54321")
    (geometry,) = [
        shape.get("geometry") for shape in root.iter("element") if shape.get("subject") == attribute(entry, "idref")
    ]
    _, top, _, bottom = map(int, re.findall(r"\d+", geometry))
    assert sum(int(size) for _, size in operands) == bottom - top


@pytest.mark.parametrize("name", [name for name in ovens.OVENS if not name.startswith("ea/")])
def test_other_tools_get_plain_uml_in_their_own_namespace(shared, tmp_path, name):
    path = ovens.annotated(shared, name, tmp_path)
    quantum.analyze(path, time=3, out=tmp_path / "out")
    before, after = (etree.parse(file).getroot() for file in (path, tmp_path / "out" / path.name))
    (package,) = after.xpath("//*[@name='QuantUM results']")
    assert package.nsmap == package.getparent().nsmap
    ids = {attribute(node, "id") for node in after.iter("{*}*")}
    features = (
        "type",
        "general",
        "represents",
        "covered",
        "coveredBy",
        "message",
        "sendEvent",
        "client",
        "supplier",
        "memberEnd",
    )
    referred = {
        key
        for node in package.iter()
        for reference in (*map(node.get, features), attribute(node, "idref"))
        for key in (reference or "").split()
    }
    assert len(referred) > 10
    assert referred <= ids
    package.getparent().remove(package)
    assert [(node.tag, dict(node.attrib)) for node in after.iter("{*}*")] == [
        (node.tag, dict(node.attrib)) for node in before.iter("{*}*")
    ]


def test_the_three_profiles_have_the_same_stereotypes_and_tags(shared):
    wanted = {name: {tag.name for tag in stereotype.all_tags} for name, stereotype in profile.STEREOTYPES.items()}
    architect = etree.parse(ROOT / "profiles/QuantUM.enterprise-architect.xml").getroot()
    assert {
        stereotype.get("name"): {tag.get("name") for tag in stereotype.iter("Tag")}
        for stereotype in architect.iter("Stereotype")
    } == wanted
    real = etree.parse(shared / "corpus/xmi/ea/odcs/ODCS UML Profile.xml").getroot()
    assert shapes(architect, lambda node: node.tag) <= shapes(real, lambda node: node.tag)
    for file in ("QuantUM.profile.uml", "QuantUM.magicdraw.xmi"):
        nodes = {
            attribute(element, "id"): element
            for element in etree.parse(ROOT / "profiles" / file).iter("packagedElement")
        }
        found = {
            element.get("name"): {
                tag.get("name")
                for holder in (element, *(nodes[link.get("general")] for link in element.iter("generalization")))
                for tag in holder.iterfind("ownedAttribute")
                if not tag.get("name").startswith("base_")
            }
            for element in nodes.values()
            if attribute(element, "type") == "uml:Stereotype"
        }
        assert found == wanted


def test_plantuml_and_mermaid(tmp_path):
    quantum.analyze(ODOMETER, out=tmp_path)
    plantuml, mermaid = (
        (tmp_path / f"unsafe.sequence.{suffix}").read_text().splitlines() for suffix in ("puml", "mmd")
    )
    assert (plantuml[0], plantuml[-1], mermaid[0]) == ("@startuml", "@enduml", "sequenceDiagram")
    assert {'participant "Monitor" as C4', "    C2 ->> C4 : fireWSFailedEvent()"} <= set(plantuml)
    assert {"participant C4 as Monitor", "    C2 -) C4: fireWSFailedEvent()", "  and"} <= set(mermaid)
    for lines in (plantuml, mermaid):
        words = [line.split()[0] for line in lines]
        assert (words.count("alt"), words.count("par"), words.count("end")) == (1, 3, 4)


def test_names_stay_text_in_plantuml_mermaid_and_graphviz(analyze, tmp_path):
    hostile = '%load_json("x") <img:y> \\N;#"" ]]> <B>'
    model = Model()
    pattern = model.component(hostile).pattern()
    pattern.failure(START, hostile, "fail", 0.1)
    pattern.state(hostile, hazard="h")
    analyze(model, out=tmp_path / "out")
    for suffix, escape in (("puml", r"<U\+\w+>|\\n"), ("mmd", r"#\d+;|<br/>")):
        assert not set(re.sub(f"{escape}|->>", "", (tmp_path / f"out/h.sequence.{suffix}").read_text())) & set(
            "%<>\\;#"
        )
    quantum.inspect(tmp_path / "model.uml", out=tmp_path / "drawn")
    for picture in (tmp_path / "drawn").iterdir():
        assert hostile in ["".join(node.itertext()).strip() for node in etree.parse(picture).iter("{*}text")]


def test_inspect_marks_rates_and_failure_states(tmp_path):
    quantum.inspect(ROOT / "samples/light_controller/light_controller.uml", out=tmp_path)

    def texts(name):
        return ["".join(node.itertext()).strip() for node in etree.parse(tmp_path / name).iter("{*}text")]

    assert {"rate: 2e-6 (Switch)", "rate: 1/(24 h) (Electrician)", "failed"} <= set(
        texts("Switch_SwitchFailure.state-machine.svg")
    )
    assert "failed" not in texts("Switch_SwitchNormal.state-machine.svg")
    assert "activationRate: 1/(30 min)" in texts("classes.svg")
