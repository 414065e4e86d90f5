import math
import re
import shlex
import shutil

import pytest

import quantum
from quantum.models.uml import profile
from tests.conftest import ROOT, close
from tools.builder import Model

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SAMPLE_PAGES = sorted(ROOT.glob("samples/*/README.md"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve_and_python_examples_run(page, monkeypatch):
    text = page.read_text(encoding="utf-8")
    assert [link for link in re.findall(r'(?:\]\(|src=")([\w./-]+)', text) if not (page.parent / link).exists()] == []
    monkeypatch.chdir(ROOT)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, {})


def test_the_profile_page_names_every_stereotype_and_tag():
    text = (ROOT / "docs/profile.md").read_text(encoding="utf-8")
    names = [
        name
        for stereotype in profile.STEREOTYPES.values()
        for name in (stereotype.name, *(tag.name for tag in stereotype.tags))
    ]
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_picture_in_the_readme_is_todays(tmp_path):
    quantum.analyze(ROOT / "samples/airbag/airbag.uml", out=tmp_path)
    drawn = (tmp_path / "inadvertent_deployment.fault-tree.svg").read_bytes()
    assert (ROOT / "docs/images/airbag.fault-tree.svg").read_bytes() == drawn


def commands(text):
    """Each with the lines that the page shows as its output."""
    for block in re.findall(r"```(?:sh|console)\n(.*?)```", text, re.DOTALL) + re.findall(
        r"^    (quantum .*)", text, re.MULTILINE
    ):
        for command, output in re.findall(r"^[ $]*quantum (.*)\n?((?:(?![ $]*quantum ).+\n)*)", block, re.MULTILINE):
            if "MODEL" not in command:
                yield shlex.split(command, comments=True), output.splitlines() if block.startswith("$") else []


@pytest.mark.parametrize(
    "page", [page for page in PAGES + SAMPLE_PAGES if any(commands(page.read_text("utf-8")))],
    ids=lambda page: page.parent.name if page.stem == "README" else page.stem,
)  # fmt: skip
def test_the_commands_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, cli):
    for folder in ("samples", "profiles"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    quantum.init("DIR")
    for arguments, shown in commands(page.read_text("utf-8")):
        status, output, errors = cli(*arguments)
        assert status == (arguments[0] == "analyze" and "VIOLATED" in output), (arguments, errors)
        assert [line for line in shown if line not in output.replace("\\", "/").splitlines()] == []
        assert not (shown and "warning" in errors)


def test_the_tutorial_builds_the_sample_from_an_empty_model(tmp_path):
    """The table of step 1, row by row. Each step says what is missing, and the last gives the closed form."""

    def said():
        found = quantum.validate(model.save(tmp_path / "m.uml"))
        return " ".join(map(str, found.errors + found.warnings))

    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    tags = re.findall(r"`(\w+)` = `([^`]+)`", text)
    (_, time), (_, seize), (_, replace), (_, outage), (_, limit) = tags
    model = Model(missionTime=time)
    assert "holds no class" in said()
    model.plain_class("Pump")
    assert "QUMComponent" in said()
    pump, power = model.component("Pump").normal("Running"), model.component("Power").normal("On")
    pump.failure("Running", "Seized", "seize", seize)
    pump.repair("Seized", "Running", "replace", replace)
    power.failure("On", "Off", "outage", outage)
    assert "has no hazard" in said()
    model.hazard("no_cooling", re.search(r"whose body is `([^`]+)`", text)[1].replace("\\|", "|"), maxProbability=limit)
    assert said() == ""
    (hazard,) = quantum.analyze(tmp_path / "m.uml").hazards
    assert (hazard.probability, hazard.verdict) == (close(-math.expm1(-0.102)), "violated")
