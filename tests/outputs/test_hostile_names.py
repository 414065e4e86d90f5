"""Whatever a name holds, it stays text in every output, and no file lands outside the folder."""

import csv
import io
import json
import os
import sys
from xml.sax.saxutils import quoteattr

import openpyxl
import pytest
from lxml import etree, html

from tests.support.models import START
from tools.builder import Model

NAMES = [
    "</title></svg><script>alert(1)</script><img src=x onerror=alert(1)>",
    "<r><t>rich</t></r><r>&<t></r>",
    "=HYPERLINK(1&2)",
    "@a\"b'c\\N \\ ]]> --> &amp; {{7*7}} %s {0}",
    "../../up/..\\CON",
    "-+ Größe 温度 \u202e😀\x85",
]
IDS = ["markup", "rich text", "formula", "quotes", "path", "unicode"]


def uml(folder, name):
    model = Model(name, missionTime=1)
    model.parameter(name, 0.1)
    pattern = model.component(name).pattern(name)
    pattern.failure(START, name, name, 0.1)
    pattern.state(name, hazard=name.replace(";", ""))
    return model.save(folder / "m.uml"), ()


def prism(folder, name):
    name = name.replace('"', "")
    (folder / "m.prism").write_text(
        f'ctmc module m x: bool; [a] !x -> 1: (x\'=true); endmodule label "{name}" = x; // </pre>{name}', "utf-8"
    )
    return folder / "m.prism", ("--time", 1)


def tree(folder, name):
    event, gate = (quoteattr(name.replace(".", "_") + end) for end in ("", "!"))
    (folder / "t.xml").write_text(
        f"<opsa-mef><define-gate name={gate}><event name={event}/></define-gate>"
        f'<define-basic-event name={event}><float value="0.1"/></define-basic-event></opsa-mef>',
        "utf-8",
    )
    return folder / "t.xml", ()


def tables(folder, name):
    (folder / "t").mkdir()
    name += "\x07\x1b"
    with (folder / "t/t.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([
            ["Component", "Port", "Connected to"], [name, "In1", "A-Out1"],
            ["Component", "Malfunction", "Rate"], ["A", "Loss", "1e-9"], [name, "Loss", "1e-9"],
            ["Component", "Strategy", "Inspection time"], ["A", "Unmonitored", "9 h"], [name, "Unmonitored", "9 h"],
            ["Component", "Deviation", "Port", "Logic", "Criticality"], ["A", "Omission", "Out1", "Loss", ""],
            [name, "Omission", "Out1", "Loss or Omission-In1", "major"],
        ])  # fmt: skip
    return folder / "t", ()


def assert_inert(path):
    data = path.read_bytes()
    if path.suffix in (".svg", ".xmi", ".uml", ".xml"):
        assert not etree.fromstring(data).xpath("//*[local-name()='script' or local-name()='img']")
    elif path.suffix == ".html":
        assert [len(html.fromstring(data).xpath(f"//{tag}")) for tag in ("script", "img", "*[@id='basis']")] == [
            1,
            0,
            1,
        ]
    elif path.suffix == ".xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert "f" not in {cell.data_type for cell in cells}
    elif path.suffix == ".csv":
        cells = [cell for row in csv.reader(io.StringIO(data.decode())) for cell in row]
        assert all(float(cell) < 0 for cell in cells if cell.startswith(("=", "+", "-", "@")))
    elif path.suffix == ".json":
        assert json.loads(data)
    elif path.suffix in (".puml", ".mmd"):
        assert b"<script" not in data


@pytest.mark.parametrize("name", NAMES, ids=IDS)
@pytest.mark.parametrize("build", [uml, prism, tree, tables])
def test_a_name_stays_text(build, name, tmp_path, cli, browse):
    (inside := tmp_path / "a/b/c").mkdir(parents=True)
    (model, options), out = build(inside, name), inside / "out"
    before = set(tmp_path.rglob("*"))
    commands = [
        ("analyze", model, *options, "--out", out, "--fmea"),
        ("compare", model, out, *options, "--out", out / "compared"),
        ("export", model, *options, "--to", "openpsa", "--out", out / "tree.xml"),
        *([("sweep", model, "--vary", "time=1:2:2", "--out", out / "swept")] if build is not tree else []),
        *([("inspect", model, "--out", out / "drawn")] if build in (uml, tables) else []),
        *[("export", model, "--to", "prism", "--out", out / "m.prism"), ("analyze", out / "m.prism", "--time", 1)]
        * (build in (uml, tables)),
    ]
    for command in commands:
        status, output, errors = cli(*command)
        assert status == 0, (command, errors)
        assert not {"\x1b", "\x07", "\x85"} & set(output + errors)
    for path in set(tmp_path.rglob("*")) - before:
        assert path.is_relative_to(out)
        if path.is_file():
            assert_inert(path)
    if "script" in name:
        page = browse(out)
        assert (page.locator("script").count(), "<script>alert(1)" in page.locator("#summary").inner_text()) == (
            1,
            True,
        )


@pytest.mark.parametrize(
    "name",
    ["Größe 温度 #1 %20 & co", "<b>'\"\n", *([os.fsdecode(b"\xe4\x01")] if sys.platform == "linux" else [])],
    ids=lambda name: name.encode("ascii", "ignore").hex()[:4],
)
def test_any_path_will_do(name, tmp_path, cli):
    folder = tmp_path / name
    assert cli("init", folder, "--sample", "light_controller")[0] == 0
    model = (folder / "light_controller.uml").rename(folder / f"{name}.uml")
    for command in (
        ["analyze"],
        ["inspect"],
        ["export", "--to", "prism"],
        ["export", "--to", "openpsa"],
    ):
        status, _, errors = cli(*command, model, "--out", folder / f"{name} out")
        assert status == 0, errors
    for path in (folder / f"{name} out").glob("*.*"):
        assert_inert(path)
    assert cli("validate", folder / f"{name} out" / model.name)[0] == 0
