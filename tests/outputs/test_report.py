import hashlib
import re
from math import expm1

import pytest
from lxml import etree, html

import quantum
from tests.conftest import ROOT, SAMPLES, close, run_process
from tests.support.models import failing
from tools.builder import Model
from tools.large_models import redundant_pairs, unequal_rates

AIRBAG = ROOT / "samples/airbag/airbag.uml"
TABLES, TREE = ROOT / "samples/actuator", ROOT / "samples/elbtunnel/elbtunnel.xml"
A4_WIDTH = 688
"""In pixels, within the margins."""


@pytest.fixture(scope="module")
def airbag(tmp_path_factory):
    quantum.analyze(AIRBAG, out=(folder := tmp_path_factory.mktemp("airbag")))
    return folder


def column(table, number):
    return table.locator(f"tbody td:nth-child({number})").all_inner_texts()


def test_the_parts_come_in_order_and_say_where_they_are_from(airbag):
    page = html.parse(airbag / "report.html").getroot()
    assert [heading.text_content() for heading in page.xpath("//h2 | //section/h3")] == [
        "Summary",
        "Hazard inadvertent_deployment",
        *("Over the mission", "Fault tree", "Minimal cut sets", "Importance of each failure rate"),
        "Failure modes and effects (FMEA)",
        "The model as it was understood",
        "Method and assumptions",
        *("Assumptions", "Warnings", "Version and input"),
    ]
    assert hashlib.sha256(AIRBAG.read_bytes()).hexdigest() in page.get_element_by_id("basis").text_content()
    assert quantum.__version__ in page.get_element_by_id("basis").text_content()
    assert "2 single points of failure" in page.get_element_by_id("summary").text_content()


@pytest.mark.parametrize("sample", [*SAMPLES, TABLES, TREE], ids=lambda path: path.stem)
def test_every_sample_reads_offline_on_screen_and_on_paper(written, sample, browse):
    results, folder = written(sample)
    document = html.parse(folder / "report.html").getroot()
    ids = document.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in document.xpath("//@href | //@src")} <= set(ids)
    assert not re.search(r"\b(nan|None|unknown)\b", document.find(".//main").text_content())
    page = browse(folder)
    for hazard, card in zip(results.hazards, page.locator(".verdict").all_inner_texts(), strict=True):
        assert f"{hazard.probability:.3e}" in card
        assert (hazard.verdict or "No requirement") in card
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_WIDTH


def test_clicking_a_cause_shows_its_diagram_and_paths(airbag, browse):
    page = browse(airbag)
    page.locator(".view a", has_text="Cause 3").first.click()
    (shown,) = page.locator(".cause:visible").all()
    assert "C3: FET.FETStuckHigh, then FASIC.FASICStuckHigh" in shown.inner_text()
    assert "FETStuckHigh" in shown.locator("svg").text_content()
    assert "MicroController" not in shown.locator("svg").text_content()
    assert all("FASICStuckHigh" in path for path in column(shown, 2))
    assert 0 <= shown.bounding_box()["y"] < page.viewport_size["height"]
    page.locator(".cut-sets a", has_text="C2").click()
    assert "FASICShortage" in page.locator(".cause:visible h4").inner_text()
    page.emulate_media(media="print")
    assert page.locator(".cause:visible").count() == 5
    assert page.pdf().startswith(b"%PDF")


def test_the_tree_zooms_and_a_drag_is_no_click(airbag, browse):
    page = browse(airbag)
    tree = page.locator(".view svg")
    fitted = tree.bounding_box()["width"]
    for _ in range(3):
        page.get_by_label("Zoom in").click()
    assert tree.bounding_box()["width"] == close(fitted * 1.25**3, 1e-3)
    page.locator(".view a", has_text="Cause 3").first.hover()
    before = tree.bounding_box()["x"]
    box = page.locator(".view a", has_text="Cause 3").first.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 60, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    assert tree.bounding_box()["x"] > before + 30
    assert page.locator(".cause:visible h4").inner_text().startswith("C1")
    page.get_by_text("Fit", exact=True).click()
    assert tree.bounding_box()["width"] == close(fitted, 1e-3)


def test_cut_sets_sort_by_value_and_mark_single_points(airbag, browse):
    table = browse(airbag).locator(".cut-sets")
    for is_reversed in (False, True):
        table.get_by_text("Probability").click()
        assert column(table, 3) == sorted(["1.000e-12", "2.000e-08", "1.000e-07"], key=float, reverse=is_reversed)
    assert column(table, 6) == ["single point of failure"] * 2 + [""]


def test_without_scripts_every_cause_is_shown(airbag, browse):
    assert browse(airbag, java_script_enabled=False).locator(".cause:visible").count() == 5


def test_a_hundred_components(analyze, tmp_path, browse):
    analyze(redundant_pairs(unequal_rates(50)), time=100, max_states=20_000, out=tmp_path / "out")
    page = browse(tmp_path / "out")
    assert "too large to solve in full" in page.locator("#summary").inner_text()
    assert [page.locator(f"{table} tbody tr").count() for table in (".cut-sets", ".importance", "#fmea")] == [
        50,
        100,
        100,
    ]
    page.locator(".cut-sets a", has_text="C50").click()
    assert page.locator(".cause:visible h4").inner_text().startswith("C50")
    assert (tmp_path / "out/report.html").stat().st_size < 1_000_000


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, lambda t: -expm1(-0.1 * t)), ({"semantics": "synchronous", "step": 2}, lambda t: 1 - 0.8 ** (t / 2))],
)
@pytest.mark.parametrize("persistence", ["persistent", "transient"])
def test_the_curve_follows_the_closed_form(analyze, tmp_path, settings, expected, persistence):
    model = Model(**settings)
    model.component("M").mode("bad", rate=0.1, persistence=persistence, repairRate=None if settings else 1)
    (hazard,) = analyze(model, "h=M.bad", out=tmp_path / "out").hazards
    assert (len(hazard.curve), hazard.curve[-1][0]) == (6 if settings else 21, 10)
    assert [value for _, value in hazard.curve] == [close(expected(time)) for time, _ in hazard.curve]


def test_the_curve_of_a_given_tree(tmp_path):
    event = '<exponential><float value="0.1"/><system-mission-time/></exponential>'
    (tmp_path / "t.xml").write_text(
        f'<opsa-mef><define-gate name="t"><event name="e"/></define-gate>'
        f'<define-basic-event name="e">{event}</define-basic-event></opsa-mef>'
    )
    (hazard,) = quantum.analyze(tmp_path / "t.xml", time=10, out=tmp_path / "out").hazards
    assert [value for _, value in hazard.curve] == [close(-expm1(-0.05 * step)) for step in range(21)]


@pytest.mark.parametrize(
    "options",
    [{"qualitative": True}, {"time": 0}, {"measures": True, "paths": 0}, {"hazards": ["no=false", "yes=true"]}],
)
def test_odd_analyses_have_a_report_too(options, tmp_path, browse):
    quantum.analyze(ROOT / "samples/two_of_three/two_of_three.uml", out=tmp_path, **options)
    assert not re.search(r"\b(nan|None|unknown)\b", browse(tmp_path).locator("main").inner_text())


def test_the_same_input_gives_the_same_bytes_from_anywhere(tmp_path):
    model = Model(missionTime=10)
    for name in ("A", "B", "C"):
        failing(model, name, 0.01, repair=1)
    model.component("Idle").normal("On").state("Unreached")
    model.hazard("down", "failed(A) + failed(B) + failed(C) >= 2")
    for number, folder in enumerate([tmp_path / "here", tmp_path / "there"]):
        folder.mkdir()
        changed = {"PYTHONHASHSEED": str(number), "TZ": f"UTC{5 * number}", "LC_ALL": ["C", "C.UTF-8"][number]}
        run_process("analyze", model.save(folder / "m.uml"), "--out", folder / "out", environment=changed)
    assert "never reached" in (tmp_path / "here/out/report.html").read_text(encoding="utf-8")
    for path in (tmp_path / "here/out").iterdir():
        same = (tmp_path / "there/out" / path.name).read_bytes()
        assert path.read_bytes() == (same.replace(b"there", b"here") if path.suffix == ".json" else same), path.name


@pytest.mark.parametrize("sample", [AIRBAG, TREE], ids=lambda path: path.stem)
def test_a_notebook_shows_the_tree(sample):
    results = quantum.analyze(sample)
    event = results.hazards[0].cut_sets[0][0].rpartition(".")[2]
    assert event in "".join(html.fromstring(results._repr_html_()).find(".//svg").itertext())
    assert event in "".join(etree.fromstring(results.hazards[0]._repr_svg_()).itertext())
