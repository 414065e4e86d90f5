"""Writes small Open-PSA trees, and reads SCRAM's reports."""

from tests.conftest import close

A, B = '<basic-event name="a"/>', '<basic-event name="b"/>'


def event(name, value):
    inner = value if isinstance(value, str) else f'<float value="{value}"/>'
    return f'<define-basic-event name="{name}">{inner}</define-basic-event>'


def tree(folder, formula, *definitions):
    gate = f'<define-gate name="top">{formula}</define-gate>'
    (folder / "t.xml").write_text(
        "\n".join(['<opsa-mef><define-fault-tree name="t">', gate, *definitions, "</define-fault-tree></opsa-mef>"])
    )
    return folder / "t.xml"


def tops(report):
    return {top.get("name"): close(top.get("probability"), 1e-5) for top in report.iter("sum-of-products")}
