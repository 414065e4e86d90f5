"""Users' diagrams refer to the results by id, so an id must keep its meaning from one analysis to the next."""

from collections import Counter

import pytest
from lxml import etree

import quantum
from quantum.models.kinds import read
from quantum.models.uml.xmi.writing.uml1 import uml1_results
from quantum.outputs.ecore import tree_xmi
from quantum.results.fault_tree import fault_tree
from tests.conftest import SAMPLES
from tests.support.models import failing
from tools import enterprise_architect, magicdraw
from tools.builder import ID, TYPE, UML, Model

RATES = {"A": 0.01, "B": 0.02, "C": 0.03, "D": 0.04, "E": 0.001}
SWAPPED = {"A": 0.04, "B": 0.03, "C": 0.02, "D": 0.01, "E": 0.1}
HAZARDS = {"loss": "(failed(A) && failed(B)) || (failed(C) && failed(D)) || failed(E)", "leak": "failed(A)"}
DIALECTS = {"m.uml": Model.to_bytes, "ea.xml": enterprise_architect.model_xml, "md.xml": magicdraw.model_xmi}


def plant(rates, has_lamp=False):
    model = Model()
    if has_lamp:
        model.plain_class("Lamp")
    for name, rate in rates.items():
        failing(model, name, rate)
    return model


def analysed(path, hazards=HAZARDS):
    """The results, and the roots of the files that are written for the model's tool."""
    results = quantum.analyze(path, hazards=[f"{name}={body}" for name, body in hazards.items()], time=10)
    contents = read(path).write_back(results, path.parent / "out").contents
    return results, {file.name: etree.fromstring(data) for file, data in contents.items()}


def id_of(node):
    return next((value for key, value in node.items() if key.endswith(("}id", "xmi.id"))), None)


def by_id(root):
    nodes = [node for node in root.iter("{*}*") if id_of(node) and node.getparent() is not None]
    # Enterprise Architect's extension repeats the ids of links on purpose.
    nodes = [node for node in nodes if node.getparent().tag != "links"]
    assert max(Counter(map(id_of, nodes)).values()) == 1
    return {id_of(node): node for node in nodes}


def meanings(root):
    """For each id, the names of the basic events and lifelines that its element leads to, which are never ranks."""
    nodes = by_id(root)
    upward = ("association", "coveredBy", "annotatedElement", "message")

    def leaves(start):
        seen, pending = set(), [start]
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                pending += [child for child in node if child.tag not in upward]
                words = [word for key, value in node.items() if key not in upward for word in value.split()]
                pending += [nodes[key] for word in words if (key := word.removeprefix("#")) in nodes]
        return {node.get("name") for node in seen} & {*RATES, *(f"{name}.fail" for name in RATES)}

    return {identity: (node.tag, leaves(node)) for identity, node in nodes.items()}


@pytest.fixture
def both(tmp_path):
    """Analyses the plant, and again with other rates, the hazards in another order and one more class."""

    def run(name):
        path = tmp_path / name
        path.write_bytes(DIALECTS[name](plant(RATES)))
        first = analysed(path)
        path.write_bytes(DIALECTS[name](plant(dict(reversed(SWAPPED.items())), has_lamp=True)))
        second = analysed(path, dict(reversed(HAZARDS.items())))
        ranks = [[set(cause.events) for cause in results.hazard("loss").causes] for results, _ in (first, second)]
        assert ranks[0] == ranks[1][::-1]
        return first, second

    return run


@pytest.mark.parametrize("name", DIALECTS)
def test_ids_in_the_copy_keep_their_meaning(both, name):
    found = []
    for _, roots in both(name):
        (package,) = roots[name].xpath("//packagedElement[@name='QuantUM results']")
        drawn = [id_of(node) for node in roots[name].iter("diagram")]
        found.append((meanings(package), set(drawn)))
        assert by_id(roots[name])
    assert len(found[0][0]) > 100
    assert found[0] == found[1]


def test_ids_in_the_notation_show_the_same_elements(both):
    def shown(root):
        return {
            identity: (node.get("type"), node.xpath("ancestor-or-self::*[element][1]/element/@href"))
            for identity, node in by_id(root).items()
        }

    first, second = (shown(roots["m.notation"]) for _, roots in both("m.uml"))
    assert first == second


def test_ids_in_the_ecore_tree_and_in_uml_1_keep_their_meaning(both):
    def tree(results):
        return tree_xmi(fault_tree(results.hazard("loss")), "m", 10.0, "h")

    (first, _), (second, _) = both("m.uml")
    for write in (tree, uml1_results):
        assert meanings(etree.fromstring(write(first))) == meanings(etree.fromstring(write(second)))


def test_a_cause_that_is_gone_leaves_its_id_to_no_other(tmp_path):
    path = plant(RATES).save(tmp_path / "m.uml")
    ids = []
    for body in ("failed(A) && failed(B)", "failed(A) && failed(C)"):
        root = analysed(path, {"loss": f"({body}) || failed(E)"})[1]["m.uml"]
        ids.append({id_of(node) for node in root.xpath("//*[starts-with(@name, 'Cause 1')]")})
    assert len(ids[0]) == 2
    assert not ids[0] & ids[1]


def test_equal_messages_and_elements_moved_out_of_the_results_get_ids_of_their_own(tmp_path):
    model = plant({"B": 0.1})
    model.plain_class("B").operation("ping")
    failing(model, "A", 0.1, entry="B.ping(); B.ping();")
    path = model.save(tmp_path / "m.uml")
    root = analysed(path, {"h": "failed(A)"})[1]["m.uml"]
    assert len(root.xpath("//message[@name='ping()']")) == 2
    (moved,) = root.xpath("//packagedElement[@name='BasicEvent']")
    root[0].append(moved)
    path.write_bytes(etree.tostring(root))
    assert by_id(analysed(path, {"h": "failed(A)"})[1]["m.uml"])[moved.get(ID)].getparent().get("name") == "model"


GMF = "http://www.eclipse.org/gmf/runtime/{}/notation"
STYLE = "http://www.eclipse.org/papyrus/infra/gmfdiag/style"
OLDER_STYLE = "http://www.eclipse.org/papyrus/infra/viewpoints/policy/style"


@pytest.mark.parametrize(
    ("uml", "declared", "gmf", "style"),
    [
        ("3.0.0", None, "1.0.2", (STYLE, "PapyrusDiagramStyle")),
        ("4.0.0", f'xmlns:uml="{UML}"', "1.0.2", (STYLE, "PapyrusDiagramStyle")),
        ("5.0.0", f'xmlns:style="{STYLE}"', "1.0.3", (STYLE, "PapyrusDiagramStyle")),
        ("5.0.0", f'xmlns:style="{OLDER_STYLE}"', "1.0.2", (OLDER_STYLE, "PapyrusViewStyle")),
        ("5.0.0", f'xmlns:style="urn:other" xmlns:style_1="{OLDER_STYLE}"', "1.0.2", (OLDER_STYLE, "PapyrusViewStyle")),
        ("5.0.0", f'xmlns:style="{OLDER_STYLE}" xmlns:s="{STYLE}"', "1.0.3", (STYLE, "PapyrusDiagramStyle")),
    ],
)
def test_the_notation_uses_the_namespaces_of_the_files_that_it_joins(tmp_path, uml, declared, gmf, style):
    path, uml, gmf = tmp_path / "m.uml", UML.replace("5.0.0", uml), GMF.format(gmf)
    path.write_bytes(plant(RATES).to_bytes().replace(UML.encode(), uml.encode()))
    if declared:
        path.with_suffix(".notation").write_text(
            f'<n:Diagram xmlns:xmi="http://www.omg.org/XMI" xmlns:n="{gmf}" {declared} xmi:id="_d" name="Mine"/>'
        )
    root = analysed(path, {"h": "failed(A)"})[1]["m.notation"]
    assert [diagram.tag for diagram in root] == [f"{{{gmf}}}Diagram"] * (2 if declared else 1)
    types = set()
    for node in root[-1].iterdescendants():
        prefix, _, metaclass = node.get("{http://www.omg.org/XMI}type").partition(":")
        types.add((node.nsmap[prefix], metaclass))
    assert {namespace for namespace, _ in types} == {uml, gmf, style[0]}
    assert {style, (uml, "Lifeline"), (gmf, "Shape")} <= types
    assert bool(root.xpath("//@diagramKindId")) == (style[0] == STYLE)


def test_the_samples_classes_with_a_behaviour_are_active():
    classes = [node for path in SAMPLES for node in etree.parse(path).xpath("//*[@classifierBehavior]")]
    assert {(node.get(TYPE), node.get("isActive")) for node in classes} == {("uml:Class", "true")}


@pytest.mark.parametrize("name", DIALECTS)
def test_references_to_results_with_numbered_ids_follow_their_elements(both, tmp_path, name):
    (_, first), _ = both(name)
    (package,) = first[name].xpath("//packagedElement[@name='QuantUM results']")
    (tree,) = package.xpath("*[@name='loss fault tree']")
    wanted = list(by_id(tree))
    etree.SubElement(package.getparent(), "ownedComment", annotatedElement=" ".join(wanted), name="mine")
    path, text = tmp_path / name, etree.tostring(first[name], encoding="unicode")
    views = "".join(f'<element href="{name}#{identity}"/>' for identity in wanted)
    for number, identity in enumerate(by_id(package)):
        text, views = (written.replace(identity, f"_earlier_{number}") for written in (text, views))
    path.write_text(text.replace('"0.001"', '"0.9"').replace('"0.01"', '"0.5"'))
    path.with_suffix(".notation").write_text(f"<Diagram>{views}</Diagram>")
    results, roots = analysed(path)
    assert results.hazard("loss").causes[0].events == ("E.fail",)
    assert roots[name].xpath("//*[@name='mine']/@annotatedElement")[0].split() == wanted
    if name == "m.uml":
        assert roots["m.notation"][0].xpath("*/@href") == [f"{name}#{identity}" for identity in wanted]
