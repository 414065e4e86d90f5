"""Open-PSA scopes, includes and refusals, and how an exported tree compares with its model."""

import math

import pytest

import quantum
from quantum.errors import ModelError
from quantum.jobs.studies.running import _copied
from quantum.models import kinds
from quantum.models.openpsa import includes
from tests.conftest import close
from tests.support.fault_trees import A, B, event, tops, tree
from tools.builder import Model

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def include(href, pointer="xpointer(/opsa-mef/*)"):
    return f'<xi:include {XI} href="{href}"' + (f' xpointer="{pointer}"/>' if pointer else "/>")


def written(path, *inner):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(["<opsa-mef>", *inner, "</opsa-mef>"]))
    return path


def including(folder, *inner):
    top = f'<define-fault-tree name="t"><define-gate name="top"><and>{A}{B}</and></define-gate></define-fault-tree>'
    return written(folder / "t.xml", top, *inner)


def probability(path, **options):
    return quantum.analyze(path, **options).hazards[0].probability


@pytest.mark.parametrize(("dividend", "divisor", "remainder"), [(-7, 3, -1), (7, -3, 1), (-7, -3, -1), (7, 3, 1)])
def test_mod_has_the_sign_of_its_dividend(tmp_path, scram, dividend, divisor, remainder):
    mod = f'<mod><int value="{dividend}"/><int value="{divisor}"/></mod>'
    value = f'<div><add>{mod}<int value="4"/></add><float value="10"/></div>'
    path = tree(tmp_path, f"<or>{A}{B}</or>", event("a", value), event("b", 0))
    assert probability(path) == close((remainder + 4) / 10)
    assert tops(scram(path)) == {"top": probability(path)}


def unit(name, chance):
    return (
        f'<define-component name="{name}" role="private">'
        f'<define-gate name="lost"><or>{A}{B}</or></define-gate>'
        f'<define-parameter name="p"><float value="{chance}"/></define-parameter>'
        + event("a", '<parameter name="p"/>')
        + "</define-component>"
    )


def test_private_names_repeat_and_hide_public_ones(tmp_path, scram):
    formula = f'<and><gate name="L.lost"/><gate name="t.R.lost"/>{A}</and>'
    path = tree(tmp_path, formula, unit("L", 0.1), unit("R", 0.2), event("a", 0.5), event("b", 0.01))
    assert probability(path) == close(0.5 * (0.01 + 0.99 * 0.1 * 0.2))
    assert tops(scram(path)) == {"top": probability(path)}
    (exported,) = quantum.export(path, tmp_path / "out", to="openpsa", parameters={"t.R.p": 0.7}).files
    assert tops(scram(exported)) == {"top": 0.5 * (0.01 + 0.99 * 0.1 * 0.7)}


def test_an_expression_sees_the_parameters_of_its_container(tmp_path):
    text = '<attributes><attribute name="expression" value="2 * p"/></attributes>'
    private = unit("L", 0.1).replace('<parameter name="p"/>', text)
    public = '<define-parameter name="p"><float value="0.4"/></define-parameter>'
    assert probability(tree(tmp_path, '<gate name="L.lost"/>', private, public, event("b", 0))) == close(0.2)


def test_a_limit_sees_the_parameters_of_its_container(tmp_path):
    limit = '<attributes><attribute name="maxProbability" value="p / 2"/></attributes><or>'
    public = '<define-parameter name="p"><float value="0.4"/></define-parameter>'
    path = tree(tmp_path, B, unit("L", 0.1).replace("<or>", limit), public, event("b", 0))
    assert quantum.analyze(path, hazards="lost").hazards[0].verdict == "violated"


GROUP = (
    f'<define-CCF-group name="g" model="MGL"><members>{A}{B}</members>'
    '<distribution><float value="0.1"/></distribution></define-CCF-group>'
)
HISTOGRAM = '<histogram><float value="0"/><bin><float value="1"/><float value="1"/></bin></histogram>'
REVERSED = '<uniform-deviate><float value="0.2"/><float value="0.1"/></uniform-deviate>'


@pytest.mark.parametrize(
    ("formula", "definitions", "message"),
    [
        (f'<cardinality min="2" max="1">{A}{B}</cardinality>', [event("a", 0), event("b", 0)], "above the maximum"),
        (A, [event("a", REVERSED)], "above its maximum"),
        (A, [event("a", HISTOGRAM)], "the deviate 'histogram' is not supported"),
        (A, [event("a", '<float value="x"/>')], "is no number"),
        (f"<or>{A}{B}</or>", [GROUP], "the common-cause model 'MGL' is not supported"),
        ('<gate name="lost"/>', [unit("L", 0), unit("R", 0), event("b", 0)], "can be t.L.lost or t.R.lost"),
        ('<gate name="R.lost"/>', [unit("L", 0), event("b", 0)], "'R.lost' is not defined"),
    ],
)
def test_a_refusal_gives_the_one_true_reason(tmp_path, formula, definitions, message):
    with pytest.raises(ModelError) as refusal:
        quantum.analyze(tree(tmp_path, formula, *definitions))
    (problem,) = refusal.value.problems
    assert message in problem.message


@pytest.mark.parametrize("pointer", ["xpointer(/opsa-mef/*)", "xpointer(//model-data)", "element(/1/1)", ""])
def test_included_files_are_inputs(tmp_path, scram, pointer):
    path = including(tmp_path, include("more%20data/a.xml", pointer))
    inner = include("b.xml", "xpointer(/opsa-mef/model-data/*)")
    first = written(tmp_path / "more data/a.xml", f"<model-data>{event('a', 0.1)}{inner}</model-data>")
    second = written(tmp_path / "more data/b.xml", f"<model-data>{event('b', 0.3)}</model-data>")
    assert probability(path) == close(0.03)
    assert tops(scram(quantum.export(path, tmp_path / "out", to="openpsa").files[0])) == {"top": 0.03}
    assert set(_copied(kinds.read(path))[1]) == {"t.xml", "more data/a.xml", "more data/b.xml"}
    before, checksum = first.read_bytes(), kinds.read(path).checksum
    with pytest.raises(ModelError):
        quantum.export(path, first, to="openpsa")
    assert first.read_bytes() == before
    written(second, f"<model-data>{event('b', 3)}</model-data>")
    assert kinds.read(path).checksum != checksum
    with pytest.raises(ModelError, match=r"b\.xml:2: .* not between 0 and 1"):
        quantum.analyze(path)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (include("file:empty.xml"), "is not opened"),
        (include("t.xml"), "include each other"),
        (include("absent.xml"), "cannot include"),
        (include("empty.xml"), "selects nothing"),
        (include("empty.xml", "xpointer(count(/*))"), "is not supported"),
    ],
)
def test_a_bad_include_is_refused_with_its_line(tmp_path, line, message):
    written(tmp_path / "empty.xml")
    with pytest.raises(ModelError, match=rf"t\.xml:3: include: .*{message}"):
        quantum.analyze(including(tmp_path, line))


@pytest.mark.parametrize(("levels", "uses", "message"), [(includes.MAX_DEPTH + 1, 1, "deep"), (12, 2, "1,000 files")])
def test_includes_are_limited(tmp_path, levels, uses, message):
    for level in range(levels):
        written(tmp_path / f"{level}.xml", *[include(f"{level + 1}.xml", "")] * uses)
    written(tmp_path / f"{levels}.xml")
    with pytest.raises(ModelError, match=message):
        quantum.analyze(including(tmp_path, include("0.xml", "")))


def exported_valves(folder, demand_rate, names, chance):
    """The hazard is that all the valves have stuck. One process calls on them all."""
    model = Model()
    for name in names:
        valve = model.component(name)
        valve.operation("close")
        valve.normal("Ok").failure("Ok", "Stuck", "stick", on="close()", probability=chance)
    calls = " ".join(f"{name}.close();" for name in names)
    model.component("Process").normal("Run").transition("Run", "Run", "demand", rate=demand_rate, effect=calls)
    model.hazard("stuck", " && ".join(f"failed({name})" for name in names))
    exported = quantum.export(model.save(folder / "m.uml"), folder / "m.xml", to="openpsa", time=100)
    return folder / "m.xml", "\n".join(map(str, exported.warnings))


@pytest.mark.parametrize(("demand_rate", "expected"), [(2, -math.expm1(-2 * 100 * 1e-3)), (1e-4, 1e-3)])
def test_the_export_counts_repeated_demands(tmp_path, scram, demand_rate, expected):
    path, warnings = exported_valves(tmp_path, demand_rate, ["Valve"], 1e-3)
    assert tops(scram(path)) == {"stuck": expected}
    assert "The tree gives" not in warnings


def test_a_tree_that_is_lower_than_its_model_says_so(tmp_path):
    """Valves that share their demands are not independent."""
    path, warnings = exported_valves(tmp_path, 0.02, ["Left", "Right"], 0.5)
    one, both = -math.expm1(-2 * 0.5), 1 - 2 * math.exp(-2 * 0.5) + math.exp(-2 * 0.75)
    sentence = f"The tree gives {one**2:.6e}, which is lower than the model's {both:.6e}."
    assert sentence in warnings
    assert sentence in path.read_text()
