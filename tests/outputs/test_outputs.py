import json
import shutil
from itertools import combinations

import pytest
from lxml import etree
from pyecore.resources import URI, ResourceSet

import quantum
from quantum.outputs.pictures.svg import text_width
from tests.conftest import ROOT, SAMPLES, close
from tests.support.models import START, failing
from tools.builder import ID, TYPE, Model

AIRBAG = ROOT / "samples/airbag/airbag.uml"
HOSTILE = "<b>&\"'</svg> ../=x"


def of_type(root, metaclass):
    return [node for node in root.iter() if node.get(TYPE) == f"uml:{metaclass}"]


def test_the_folder_has_every_file(written):
    results, folder = written(AIRBAG)
    stem = "inadvertent_deployment"
    assert {path.name for path in folder.iterdir()} >= {
        f"{stem}.fault-tree.svg",
        f"{stem}.fault-tree.xmi",
        f"{stem}.sequence.svg",
        "results.json",
        "report.html",
        "airbag.uml",
    }
    assert json.loads((folder / "results.json").read_text()) == quantum.to_json(results)


def test_emf_accepts_the_profile_the_samples_and_their_copies(written, emf_check, tmp_path):
    copies = [written(sample)[1] / sample.name for sample in SAMPLES]
    started = quantum.init(tmp_path / "a new start", sample="light_controller")
    quantum.analyze(started, out=tmp_path / "there/and back")
    files = [*ROOT.glob("profiles/*.uml"), *SAMPLES, *copies, started, tmp_path / "there/and back" / started.name]
    assert emf_check(*files).count("OK ") == len(files)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_the_copy_loses_nothing_and_is_a_fixed_point(written, sample, tmp_path, monkeypatch):
    results, folder = written(sample)
    monkeypatch.setattr("quantum.jobs.fmea.BUDGET", 1e-9)

    def content(path):
        root = etree.parse(path).getroot()
        for package in root.xpath("//*[@name='QuantUM results']"):
            package.getparent().remove(package)
        return [
            (
                node.tag,
                (node.text or "").strip(),
                {name: value.rpartition("/")[2] for name, value in node.attrib.items()},
            )
            for node in root.iter()
        ]

    assert content(folder / sample.name) == content(sample)
    again = quantum.analyze(folder / sample.name, out=folder.parent / f"{sample.stem} again")
    assert again.hazards == results.hazards
    assert (folder.parent / f"{sample.stem} again" / sample.name).read_bytes() == (folder / sample.name).read_bytes()


def test_another_analysis_replaces_the_diagrams(written, tmp_path):
    quantum.analyze(written(AIRBAG)[1] / "airbag.uml", hazards="FET_failed", out=tmp_path)
    names = [node.get("name") for node in of_type(etree.parse(tmp_path / "airbag.uml").getroot(), "Interaction")]
    assert names == ["FET_failed"]
    assert quantum.inspect(tmp_path / "airbag.uml")["counts"]["interactions"] == 1


def test_the_interaction_shows_real_components_and_calls(written):
    root = etree.parse(written(AIRBAG)[1] / "airbag.uml").getroot()
    by_id = {node.get(ID): node for node in root.iter()}
    lifelines = {
        node.get("name"): by_id[by_id[node.get("represents")].get("type")] for node in of_type(root, "Lifeline")
    }
    assert [name == lifeline.get("name") for name, lifeline in lifelines.items()] == [True] * 5
    (alt,) = of_type(root, "CombinedFragment")
    assert (alt.get("interactionOperator"), len(alt.findall("operand"))) == ("alt", 5)
    call = next(node for node in of_type(root, "Message") if node.get("name") == "armFASIC()")
    ends = [by_id[by_id[call.get(end)].get("covered")].get("name") for end in ("sendEvent", "receiveEvent")]
    assert ends == ["MicroController", "FASIC"]
    assert by_id[call.get("signature")].getparent() is lifelines["FASIC"]


def test_the_uml_fault_tree_links_basic_events_to_their_transitions(written):
    root = etree.parse(written(AIRBAG)[1] / "airbag.uml").getroot()
    by_id = {node.get(ID): node for node in root.iter()}
    kinds = [by_id[node.get("general")].get("name") for node in of_type(root, "Generalization")]
    assert [kinds.count(kind) for kind in ("TopEvent", "OR", "SEQ", "BasicEvent")] == [1, 1, 4, 7]
    links = [(by_id[node.get("client")], by_id[node.get("supplier")]) for node in of_type(root, "Dependency")]
    assert [event.get("name").split(".")[1] == transition.get("name") for event, transition in links] == [True] * 7


def test_the_ecore_fault_tree_loads_against_its_metamodel(written):
    results, folder = written(AIRBAG)
    resources = ResourceSet()
    package = resources.get_resource(URI(str(ROOT / "profiles/fault-tree.ecore"))).contents[0]
    resources.metamodel_registry[package.nsURI] = package
    top = resources.get_resource(URI(str(folder / "inadvertent_deployment.fault-tree.xmi"))).contents[0].top
    assert top.probability == results.hazards[0].probability
    assert sum(event.probability for event in top.gate.inputs) == close(top.probability)
    first = top.gate.inputs[0].gate
    assert (first.eClass.name, tuple(event.name for event in first.inputs)) == (
        "PAND",
        results.hazards[0].causes[0].events,
    )


def text_boxes(path):
    root = etree.parse(path).getroot()
    for node in root.iter("{*}text"):
        size, x, y = (float(node.get(name)) for name in ("font-size", "x", "y"))
        width = text_width(node.text or "", size, node.get("font-weight") == "bold")
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[node.get("text-anchor")]
        assert 0 <= left <= float(root.get("width")) - width
        assert size <= y <= float(root.get("height"))
        yield left, y - 0.75 * size, left + width, y + 0.2 * size


def assert_no_text_overlaps(folder):
    pictures = list(folder.glob("*.svg"))
    assert pictures
    for picture in pictures:
        for a, b in combinations(text_boxes(picture), 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], picture.name


def test_no_text_overlaps_or_leaves_the_picture(written):
    for sample in SAMPLES:
        assert_no_text_overlaps(written(sample)[1])


def test_a_tree_with_many_causes_sums_up_the_rest(analyze, tmp_path):
    model = Model()
    names = [f"AComponentWithQuiteALongName{number}" for number in range(9)]
    for name in names:
        failing(model, name, 0.01)
    analyze(model, "two=" + " + ".join(f"failed({name})" for name in names) + " >= 2", out=tmp_path / "out")
    assert "6 further causes" in (tmp_path / "out/two.fault-tree.svg").read_text()
    assert_no_text_overlaps(tmp_path / "out")


def test_names_stay_text_everywhere(analyze, tmp_path):
    model = Model()
    pattern = model.component(HOSTILE).pattern()
    pattern.failure(START, HOSTILE, HOSTILE, 0.1)
    pattern.state(HOSTILE, hazard=[HOSTILE, "CON", "con"])
    analyze(model, out=tmp_path / "out")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["model.uml", "out"]
    assert len({path.name.casefold() for path in (tmp_path / "out").glob("*.sequence.svg")}) == 3
    for path in (tmp_path / "out").glob("*.sequence.svg"):
        assert HOSTILE in "".join(etree.parse(path).getroot().itertext())
    assert_no_text_overlaps(tmp_path / "out")


def test_a_pattern_in_another_file_comes_along(tmp_path):
    library, model = Model("library"), Model(missionTime=1)
    library.machine("Leaky").failure(START, "Leaking", "leak")
    (tmp_path / "in/my parts").mkdir(parents=True)
    library.save(tmp_path / "in/my parts/library.uml")
    model.component("Tank", rates="leak=0.5")
    etree.SubElement(model.root[-1], "failurePatterns", href="my%20parts/library.uml#_library_Leaky")
    first = quantum.analyze(model.save(tmp_path / "in/model.uml"), hazards="Tank", out=tmp_path / "out")
    shutil.rmtree(tmp_path / "in")
    assert (
        quantum.analyze(tmp_path / "out/model.uml", hazards="Tank").hazards[0].probability
        == first.hazards[0].probability
        > 0
    )


def test_no_input_is_ever_written_to(tmp_path):
    model = quantum.init(tmp_path)
    before = model.read_bytes()
    with pytest.raises(quantum.ModelError, match="would overwrite the model"):
        quantum.analyze(model, out=tmp_path)
    assert model.read_bytes() == before
    model.write_bytes(before + b"<!-- mine -->")
    with pytest.raises(quantum.ModelError, match="would be overwritten"):
        quantum.init(tmp_path)
