"""Comparisons and differences with variables in PRISM text, against fractions and plain floats."""

import math
import random
from fractions import Fraction

import pytest

import quantum


@pytest.fixture
def check(tmp_path):
    def report(command, x, upper):
        (tmp_path / "m.prism").write_text(f"dtmc module m s:[0..2]; x:[0..{upper}] init {x}; {command} endmodule")
        return quantum.check(tmp_path / "m.prism", ["P=? [F s=1]"])

    return report


@pytest.mark.parametrize(
    ("form", "upper", "number"),
    [
        ("x*{u} >= {n}*{u}", 10**6, Fraction), ("x*{u} > {c}", 10**6, Fraction),
        ("floor(x*{u}/{u}) >= {n}", 99, Fraction),
        ("{c}/x < {u}", 40, Fraction), ("{u}/x >= {u}/{n}", 10**6, float), ("{n}*{u}/x > {u}", 10**6, float),
    ],
)  # fmt: skip
def test_a_tie_is_decided_in_one_arithmetic(check, form, upper, number):
    draw = random.Random(1)
    for _ in range(15):
        n, tenths = draw.randint(1, 30), draw.randint(1, 19)
        unit, capacity = str(tenths / 10), str(n * tenths / 10)
        values = {"x": n, "u": number(unit), "c": number(capacity), "floor": math.floor}
        expected = eval(form.format(u="u", c="c", n=n), values)
        test = form.format(u=unit, c=capacity, n=n)
        assert check(f"[] s=0 -> (s'=({test})?1:2);", n, upper).results[0].value == expected, test


@pytest.mark.parametrize(
    ("weight", "expected"),
    [
        ("1-pow(1-1e-17,1000)", 1e-14), ("1-pow(1-1e-16,0.5)", 5e-17), ("1-pow(1-1e-16,x)", 7e-16),
        ("pow(1-x/10-0.3,2)*(x=7?1:0)", 0), ("floor(log(1000,10))/4", 0.75), ("floor(log(x+993,10))/4", 0.75),
        ("(floor(9007199254740993/(x-4))=3002399751580331?1:0)", 1),
    ],
)  # fmt: skip
def test_a_weight_keeps_its_digits(check, weight, expected):
    report = check(f"[] s=0 -> ({weight}):(s'=1) + 1-({weight}):(s'=2);", 7, 100)
    assert report.results[0].value == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_difference_that_may_drop_a_branch_gets_a_warning(check):
    report = check("[] s=0 -> 1-pow(1-1e-16,x):(s'=1) + pow(1-1e-16,x):(s'=2);", 3, 10**6)
    assert "can drop a real branch" in str(report.warnings)


def test_probabilities_need_to_add_up_only_where_the_partner_is_ready(check):
    commands = "[] s=0 -> (s'=1); [a] s=0 -> 0.5:(s'=2); endmodule module n y:bool; [a] x={} -> true;"
    assert check(commands.format(1), 0, 1).results[0].value == 1
    with pytest.raises(quantum.ModelError, match="add up to"):
        check(commands.format(0), 0, 1)
