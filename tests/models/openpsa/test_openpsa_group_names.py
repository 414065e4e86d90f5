"""A common-cause group may have the name of a gate or of one of its members."""

import pytest

import quantum


@pytest.mark.parametrize("name", ["top", "a"])
def test_a_group_named_like_an_event(tmp_path, name):
    both = '<basic-event name="a"/><basic-event name="b"/>'
    (tmp_path / "t.xml").write_text(
        f'<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and>{both}</and></define-gate>'
        f'<define-CCF-group name="{name}" model="beta-factor"><members>{both}</members>'
        '<distribution><float value="0.1"/></distribution><factor level="2"><float value="0.2"/></factor>'
        "</define-CCF-group></define-fault-tree></opsa-mef>"
    )
    assert quantum.analyze(tmp_path / "t.xml", time=1).hazards[0].probability == pytest.approx(0.02 + 0.98 * 0.08**2)
