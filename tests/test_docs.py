import re

import pytest

import quantum
from quantum.inputs.uml import profile
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve_and_python_examples_run(page, monkeypatch):
    text = page.read_text(encoding="utf-8")
    assert [link for link in re.findall(r'(?:\]\(|src=")([\w./-]+)', text) if not (page.parent / link).exists()] == []
    monkeypatch.chdir(ROOT)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, {})


def test_the_profile_page_names_every_stereotype_and_tag():
    text = (ROOT / "docs/profile.md").read_text(encoding="utf-8")
    names = [name for own in profile.STEREOTYPES.values() for name in (own.name, *(tag.name for tag in own.tags))]
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_picture_in_the_readme_is_todays(tmp_path):
    quantum.analyze(ROOT / "samples/airbag/airbag.uml", out=tmp_path)
    drawn = (tmp_path / "inadvertent_deployment.fault-tree.svg").read_bytes()
    assert (ROOT / "docs/images/airbag.fault-tree.svg").read_bytes() == drawn
