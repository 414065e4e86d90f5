"""Annotations as each tool stores them."""

import zipfile
from math import exp

import pytest
from lxml import etree

import quantum
from tests.conftest import ROOT, close, sets
from tests.support import ovens
from tests.support.models import START, failing
from tools.builder import PROFILE_ID, Model, id_of, link

ONCE = 1 - exp(-1)
BOTH_FANS = "h=!Rack.fan[1].on && !Rack.fan[2].on"


@pytest.mark.parametrize("name", ovens.OVENS)
def test_an_annotated_real_oven_and_its_copy(shared, tmp_path, name):
    path = ovens.annotated(shared, name, tmp_path)
    for folder in ("first", "second"):
        hazard = quantum.analyze(path, time=ovens.TIME, out=tmp_path / folder).hazard("interrupted")
        assert hazard.probability == close(ovens.EXPECTED)
        assert [event.partition(".")[2] for (event,) in hazard.cut_sets] == ["open"]
        path = tmp_path / folder / path.name
    assert quantum.inspect(path)["counts"]["interactions"] == 1
    assert path.read_bytes() == (tmp_path / "first" / path.name).read_bytes()


@pytest.mark.parametrize("dialect", ["enterprise-architect", "magicdraw"])
def test_the_airbag_gives_equal_results_in_each_dialect(dialect):
    paths = ROOT / "samples/airbag/airbag.uml", ROOT / f"samples/airbag/airbag.{dialect}.xml"
    first, second = (quantum.to_json(quantum.analyze(path)) | {"model": "", "sha256": ""} for path in paths)
    assert first == second
    assert quantum.inspect(paths[1])["tool"].lower().replace(" ", "-") == dialect


@pytest.mark.parametrize("name", ["argouml.xmi", "enterprise_architect_1.xml", "staruml.xmi"])
@pytest.mark.parametrize("zipped", [False, True])
def test_tools_with_no_oven(tmp_path, name, zipped):
    path = ROOT / "tests/data" / name
    if zipped:
        with zipfile.ZipFile(tmp_path / "project.zargo", "w") as archive:
            archive.write(path, "project.xmi")
        path = tmp_path / "project.zargo"
    results = quantum.analyze(path, time=10, hazards=BOTH_FANS, out=tmp_path / "out")
    assert not results.warnings
    assert results.hazards[0].probability == close(ONCE**2)
    assert sets(results.hazards[0].cut_sets) == sets([["Rack.fan[1].seize", "Rack.fan[2].seize"]])
    written = list((tmp_path / "out").glob(f"{path.stem}*"))
    assert (tmp_path / "out" / path.name in written) == (name == "staruml.xmi" and not zipped)
    assert [quantum.inspect(file)["counts"]["interactions"] for file in written] == [1] * (
        2 if name == "argouml.xmi" else 1
    )


def test_a_tag_with_no_stereotype_is_not_passed_over_in_silence(tmp_path):
    text = (ROOT / "tests/data/staruml.xmi").read_text().replace('<stereotype value="QUMFailureTransition"/>', "")
    (tmp_path / "model.xmi").write_text(text)
    assert "its tag rate is not used" in quantum.validate(tmp_path / "model.xmi").warnings[0].message


def test_defaults_and_specialisations_of_the_users_profile(solve, tmp_path):
    profiled = Model("profile")
    definition = profiled.add(profiled.node, "packagedElement", "Profile", name="Ours")
    base = profiled.add(definition, "packagedElement", "Stereotype", name="QUMFailureTransition")
    profiled.add(
        profiled.add(base, "ownedAttribute", "Property", name="rate"), "defaultValue", "LiteralString", value="0.1"
    )
    special = profiled.add(definition, "packagedElement", "Stereotype", name="Wear")
    profiled.add(special, "generalization", "Generalization", general=id_of(base))
    profiled.add(special, "ownedAttribute", "Property", name="supplier")
    profiled.save(tmp_path / "ours.profile.uml")

    model = Model()
    link(
        model.add(model.node, "profileApplication", "ProfileApplication"),
        "appliedProfile",
        "Profile",
        f"ours.profile.uml#{PROFILE_ID}",
    )
    for name in "AB":
        model.component(name).pattern().transition(START, "Broken", "fail", stereotype="Failure")
    model.root[-1].tag = "{urn:ours}Wear"
    model.root[-1].set("supplier", "someone")
    assert solve(model, "h=failed(A) && failed(B)").probability == close(ONCE**2)


def test_a_sysml_block_with_ports_and_library_types(solve):
    model = Model()
    block = failing(model, "Pump", 0.1, entry="dry = true")
    library = "pathmap://SysML14_LIBRARIES/SysML-Standard-Library.uml#SysML.PrimitiveValueTypes.package_packagedElement_Boolean"
    link(model.add(block.node, "ownedAttribute", "Property", name="dry"), "type", "PrimitiveType", library)
    model.add(
        model.component("Plant").node,
        "ownedAttribute",
        "Port",
        name="p",
        type=id_of(block.node),
        aggregation="composite",
    )
    application = etree.SubElement(
        model.root, "{urn:sysml}Block", {"base_Class": model.root[1].attrib.pop("base_Class")}
    )
    application.set(f"{{{model.root.nsmap['xmi']}}}id", "_block")
    model.root[1].set("base_Block", "_block")
    assert solve(model, "h=Pump.dry").probability == close(ONCE)


@pytest.mark.parametrize("way", ["equal name", "tag", "reference", "itself"])
def test_a_machine_with_no_owning_class(solve, way):
    model = Model()
    machine = model.machine("Pump" if way in ("equal name", "itself") else "Behaviour")
    machine.initial("Running")
    machine.failure("Running", "Broken", "fail", 0.1)
    if way == "itself":
        model.apply("QUMComponent", machine.node)
    else:
        model.component("Pump", normalBehavior={"tag": "Behaviour", "reference": id_of(machine.node)}.get(way))
    assert solve(model, "Pump_failed").probability == close(ONCE)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("go [n > 1] / n = 0", ("go", ["go"], "n > 1", "n = 0")),
        ("go(), stop / A.x = a[1]/2", ("go, stop", ["go", "stop"], "", "A.x = a[1]/2")),
        ("[else]", ("", [], "else", "")),
        ("/n++", ("", [], "", "n++")),
        ("go/beep()", ("go", ["go"], "", "beep()")),
        ("after(1/2 s) [x]", ("", ["after(1/2 s)"], "x", "")),
        ("after 5 s", ("", ["after(5 s)"], "", "")),
        ("when(failed(A))", ("", ["when(failed(A))"], "", "")),
        ("I/O error", ("I/O error", [], "", "")),
        ("fail[2]", ("fail[2]", [], "", "")),
        ("wear (slow)", ("wear (slow)", [], "", "")),
        ("after the storm", ("after the storm", [], "", "")),
    ],
)
def test_a_label_typed_into_a_name(tmp_path, name, read):
    model = Model()
    model.machine("M").transition("A", "B", name)
    (transition,) = quantum.inspect(model.save(tmp_path / "model.uml"))["state_machines"][0]["transitions"]
    assert (transition["name"], transition["triggers"], transition["guard"], transition["effect"]) == read


def test_a_bare_name_is_a_trigger_if_it_names_an_event(analyze):
    model = Model()
    failing(model, "A", 0.1, entry="send alarm")
    model.component("B").normal("Off").transition("Off", "On", "alarm")
    results = analyze(model, "h=in(B.On)")
    assert results.hazards[0].probability == close(ONCE)
    assert "'alarm' of a transition in BNormal is its trigger" in results.assumptions[0]


def test_prose_in_a_machine_that_is_not_used_is_no_obstacle(solve):
    model = Model()
    failing(model, "A", 0.1)
    manual = model.plain_class("Operator").normal("Reading", entry="open the manual")
    manual.transition("Reading", "Done", guard="has understood it", effect="go home!")
    model.text(manual.state("Done"), "doActivity", "OpaqueBehavior", "rest")
    assert solve(model, "A_failed").probability == close(ONCE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_copy_keeps_the_inputs_encoding(tmp_path, encoding):
    model = Model()
    failing(model, "Lüfter", 0.1)
    declared = {"cp1252": "windows-1252", "utf-8-sig": "UTF-8"}.get(encoding, "UTF-16")
    path = tmp_path / "model.uml"
    path.write_bytes(model.to_bytes().decode().replace("UTF-8", declared).replace("\n", "\r\n").encode(encoding))
    quantum.analyze(path, time=10, hazards="\N{GREEK CAPITAL LETTER OMEGA}=failed(Lüfter)", out=tmp_path / "out")
    text = (tmp_path / "out/model.uml").read_bytes().decode(encoding.removesuffix("-be"))
    assert f'encoding="{declared}"?>\r\n' in text
    assert quantum.analyze(tmp_path / "out/model.uml", time=10, hazards="Lüfter").hazards[0].probability == close(ONCE)
