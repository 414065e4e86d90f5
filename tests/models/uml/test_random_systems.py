from collections import Counter

import pytest

import quantum
from tests.reference.chains import reach_quickly
from tests.reference.interpreter import IllFormedError, Interpreter, OrderMattersError
from tests.support.random_systems import as_model, random_system

TIME = 4


def compare(seed, analyze):
    system = random_system(seed)
    try:
        naive = Interpreter(system)
    except OverflowError:
        return "too large"
    except (IllFormedError, OrderMattersError) as verdict:
        # The interpreter stops at its first finding, which it may make in an order that the product only checks.
        try:
            said = [warning.message for warning in analyze(as_model(system), time=TIME, paths=0).warnings]
            assert any("order of simultaneous steps" in message for message in said), seed
        except quantum.ModelError as error:
            assert "both enabled" in str(error) or "takes no time" in str(error), seed
        return type(verdict).__name__
    (hazard,) = analyze(as_model(system), time=TIME, paths=3).hazards
    expected = reach_quickly(naive.initial, naive.rates, naive.hazards, TIME)
    assert hazard.probability == pytest.approx(expected, rel=1e-8, abs=1e-14), seed
    assert sum(part.probability for part in hazard.causes + hazard.combinations) == pytest.approx(hazard.probability)
    return "compared" if 0 < expected < 1 else "trivial"


def test_the_product_agrees_with_a_naive_interpreter(analyze):
    outcomes = Counter(compare(seed, analyze) for seed in range(300))
    assert outcomes["compared"] >= 120
    assert outcomes["IllFormedError"] >= 5
    assert outcomes["OrderMattersError"] >= 5
