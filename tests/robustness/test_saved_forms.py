"""Files as people really save them give the result of clean ones."""

import pytest

import quantum
from tests.conftest import close
from tests.support.models import START
from tools.builder import Model

NAMES = {"cp1252": "Größe", "cp1251": "Привод", "shift_jis": "温度計", "gbk": "传感器"}
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
EXPECTED = 0.09516258196404043


def uml(name):
    model = Model(missionTime="10\N{NO-BREAK SPACE}h")
    component = model.component(f"{name}\N{NO-BREAK SPACE}")
    component.attribute("on", "TRUE")
    component.pattern().failure(START, "Broken", "fail", " 0,01 ", guard="[ on\N{NO-BREAK SPACE}== TRUE ]")
    model.hazard(name, f"[failed({name})]")
    return model.to_bytes().decode().replace("\N{NO-BREAK SPACE}", "&#160;")


def tree(name):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<opsa-mef>\n<define-gate name="{name}"><and><event name="e&#160;"/>'
        f'<house-event name="on"/></and></define-gate>\n<define-basic-event name=" e"><float value="{EXPECTED}&#160;"/>'
        '</define-basic-event><define-house-event name="on"><constant value="TRUE"/></define-house-event></opsa-mef>\n'
    )


def prism(name):
    module = "module m x: bool init FALSE;\n[a] (!x) -> 0.01: (x'=TRUE);\nendmodule"
    return f'// {name}\nctmc\n{module}\nlabel "{name}" = x;\n'


def read(tmp_path, build, data):
    path = tmp_path / "Prüfung №1" / f"模型.{'prism' if build is prism else 'xml'}"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    results = quantum.analyze(path, time=10 if build is prism else None, out=path.parent / "out")
    assert results.hazards[0].probability == close(EXPECTED)
    return results.hazards[0].name, [warning.message for warning in results.warnings]


@pytest.mark.parametrize("build", [uml, tree, prism])
def test_unicode_with_any_line_ending(tmp_path, build):
    for encoding, ending in zip(UNICODE, ["\r\n", "\r", "\n"] * 2, strict=True):
        assert read(tmp_path, build, build("Größe温度").replace("\n", ending).encode(encoding)) == ("Größe温度", [])


@pytest.mark.parametrize("build", [uml, tree])
def test_a_declared_code_page_and_a_declaration_that_was_left_behind(tmp_path, build):
    for encoding, name in NAMES.items():
        text = build(name).replace("UTF-8", encoding.replace("cp", "windows-"))
        assert read(tmp_path, build, text.encode(encoding)) == (name, [])
    assert read(tmp_path, build, build("Größe").replace("UTF-8", "windows-1252").encode()) == ("Größe", [])


def test_plain_text_in_a_code_page_warns_if_names_look_garbled(tmp_path):
    assert read(tmp_path, prism, prism("Größe").encode("cp1252")) == ("Größe", [])
    assert "Windows-1252" in read(tmp_path, prism, prism(NAMES["cp1251"]).encode("cp1251"))[1][0]
    for encoding, remark in NAMES.items():
        assert read(tmp_path, prism, f"// {remark}\n{prism('h')}".encode(encoding)) == ("h", [])
    assert read(tmp_path, prism, prism("h").replace(" ", "\N{NO-BREAK SPACE}").encode("cp1252")) == ("h", [])
