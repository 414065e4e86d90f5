"""Small ordinary inputs that invite a wrong number, with their right values."""

import json

import pytest

from tests.conftest import SHARED

FAULTS = SHARED / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text("utf-8")) if FAULTS.exists() else {}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_value_is_right_or_the_input_is_refused(name, cli, shared):
    expected = EXPECTED[name]
    command = ("check", "--property", expected["property"]) if "property" in expected else ("analyze",)
    status, output, errors = cli(command[0], FAULTS / name, *command[1:], *expected.get("args", ()), "--json")
    if status == 2:
        assert expected.get("or_refusal"), errors
        assert name in errors
    elif "property" in expected:
        (result,) = json.loads(output)["results"]
        assert any(result["value"] == pytest.approx(value, rel=1e-6) for value in expected["values"])
    elif expected.get("warns"):
        assert json.loads(output)["warnings"]
    else:
        found = json.loads(output)["hazards"][0]["probability"]
        assert found == pytest.approx(expected["probability"], rel=expected["tolerance"], abs=0)
