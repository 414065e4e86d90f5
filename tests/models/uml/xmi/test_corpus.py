"""Real exports of eleven tools."""

import csv
import zipfile

import pytest
from lxml import etree

import quantum
from tests.conftest import SHARED

MANIFEST = SHARED / "corpus/xmi/manifest.tsv"
ROWS = list(csv.DictReader(MANIFEST.read_text("utf-8").splitlines(), delimiter="\t")) if MANIFEST.exists() else []
REFUSED = {
    "gaphor/": "Gaphor",
    "umbrello/": "Umbrello",
    ".di": "name the .uml file",
    ".notation": "name the .uml file",
    "ea/odcs/": "not a model",
    ".profile.": "a profile, not a model",
    ".epx": "a profile, not a model",
}


def test_the_corpus_is_there(shared):
    assert len(ROWS) > 40


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_inspect_gives_the_manifests_counts_or_says_why_not(row, tmp_path):
    path = MANIFEST.parent / row["file"]
    if reason := next((reason for part, reason in REFUSED.items() if part in row["file"]), None):
        with pytest.raises(quantum.ModelError, match=reason):
            quantum.inspect(path)
        return
    described = quantum.inspect(path, out=tmp_path)
    assert row["tool"].startswith(described["tool"]) or row["file"].startswith("rsa/rtist")
    assert described["counts"] == {name: int(row[name]) for name in described["counts"]}
    drawn = {
        "".join(node.itertext()).strip() for file in tmp_path.iterdir() for node in etree.parse(file).iter("{*}text")
    }
    names = [
        state["name"]
        for machine in described["state_machines"]
        for state in machine["states"]
        if state["kind"] == "state"
    ]
    assert [name for name in names if not any(text.startswith(name[:20]) for text in drawn)] == []
    assert quantum.validate(path).errors, "no model in the corpus has annotations"


def oven(shared, name):
    (machine,) = quantum.inspect(shared / "corpus/xmi" / name)["state_machines"]

    def same(text):
        return "".join(text.replace("Active", "Super").split())

    states = {
        tuple(map(same, (state["name"], state["parent"], state["entry"], state["exit"]))) for state in machine["states"]
    }
    transitions = {
        tuple(
            map(same, (transition["source"], transition["target"], *transition["triggers"], transition["guard"]))
        ): same(transition["effect"])
        for transition in machine["transitions"]
    }
    return machine["owner"], states, transitions


def test_three_tools_ovens_read_as_the_same_machine(shared):
    owner, states, transitions = oven(shared, "papyrus/oven/oven.uml")
    assert ("Cooking", "Super", "ovenOn();", "") in states
    assert transitions["Idle", "Cooking", "evDoorClosed", "timer_preset()>0"] == "timer_start();"
    assert (owner, len(states), len(transitions)) == ("oven", 5, 10)
    # Only the Papyrus file has an effect on this transition.
    transitions["Completed", "Idle", "evDoorOpen", ""] = ""
    assert oven(shared, "magicdraw/oven/oven.xmi.xml") == ("oven", states, transitions)
    assert oven(shared, "visualparadigm/oven/oven.xmi") == ("OvenClass", states, transitions)


def transitions_of(shared, name):
    return [
        transition
        for machine in quantum.inspect(shared / "corpus/xmi" / name)["state_machines"]
        for transition in machine["transitions"]
    ]


def test_enterprise_architects_quirks(shared):
    first, second = (transitions_of(shared, f"ea/oven/{name}.xml") for name in ("first_example_step3", "oven"))
    assert {transition["kind"] for transition in first + second} == {"external"}
    assert {name for transition in first for name in transition["triggers"]} == {
        "evInc",
        "evDec",
        "evPwr",
        "evDoorOpen",
        "evDoorClosed",
        "evTimeout",
    }
    assert [transition["triggers"] for transition in second if transition["source"] == "Choice"] == [[], []]
    machines = quantum.inspect(shared / "corpus/xmi/ea/all-elements/EA_XMI21.xmi")["state_machines"]
    assert [pseudostate["kind"] for pseudostate in machines[0]["pseudostates"]].count("join") == 2
    assert [state["submachine"] for state in machines[0]["states"] if state["submachine"]] == ["StateMachineState1"]


def test_labels_typed_into_names(shared):
    labels = [
        (transition["triggers"], transition["guard"], transition["effect"])
        for transition in transitions_of(shared, "rsa/auction/Aste online.emx")
    ]
    assert ([], "esito_pagamento = false", "rimuoviOfferta()") in labels
    assert (["chiudi"], "", "") in labels


def test_each_staruml_trigger_counts_once(shared):
    transitions = transitions_of(shared, "staruml/ufsm/test_xmi_machine_input.xmi")
    assert (["EV_B"], "Guard", "DoAction", []) in [
        (t["triggers"], t["guard"], t["effect"], t["unsupported"]) for t in transitions
    ]


def test_a_file_is_recognised_by_its_content(shared, tmp_path):
    for name, tool in (
        ("magicdraw/comodo/comodoProfile.mdzip", "MagicDraw"),
        ("ea/oven/oven.xml", "Enterprise Architect"),
    ):
        (tmp_path / "model.uml").write_bytes((shared / "corpus/xmi" / name).read_bytes())
        assert quantum.inspect(tmp_path / "model.uml")["tool"] == tool


def test_files_that_yield_nothing(tmp_path):
    path = tmp_path / "model.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("notes.txt", "nothing")
    whole = path.read_bytes()
    empty = b'<uml:Model xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="empty"/>'
    for data, message in ((whole, "holds no single model"), (whole[:30], "cannot unpack"), (empty, "holds no class")):
        path.write_bytes(data)
        with pytest.raises(quantum.ModelError, match=message):
            quantum.inspect(path)
