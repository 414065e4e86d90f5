import json

import pytest

import quantum
from tests.conftest import close, sets
from tests.support.cases import CASES


@pytest.mark.parametrize("name", CASES)
def test_a_case_gives_its_expected_answer(shared, name):
    expected = json.loads((shared / "cases/expected.json").read_text())[f"{name}.uml"]
    results = quantum.analyze(shared / f"cases/{name}.uml", time=expected["time"])
    hazard = results.hazard(expected["hazard"])
    assert not results.warnings
    assert hazard.probability == close(expected["probability"], min(expected["tolerance"], 1e-9))
    assert hazard.bounds[0] <= expected["probability"] <= hazard.bounds[1]
    assert sets(hazard.cut_sets) == sets(expected["cut_sets"])
    if "order" in expected:
        assert [list(pair) for cause in hazard.causes for pair in cause.order] == expected["order"]
    for events, share in expected.get("shares", {}).items():
        assert [cause.probability for cause in hazard.causes if set(cause.events) == set(events.split())] == [
            close(share)
        ]
