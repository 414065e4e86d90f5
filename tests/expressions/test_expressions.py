import pytest
from hypothesis import given
from hypothesis import strategies as st

from quantum import ModelError
from quantum.expressions.parser import parse_actions, parse_expression
from quantum.expressions.quantities import Dimension, Quantity, evaluate, unit_quantity
from tests.conftest import close
from tools.builder import Model


def value(text, dimension=None, unit="h"):
    return evaluate(text, lambda name: unit_quantity(str(name), unit) or Quantity(3, None), unit, dimension).value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-6", 1e-6),
        ("1,5E-6", 1.5e-6),
        ("0,001", 0.001),
        ("1/50", 0.02),
        ("2*lambda", 6),
        ("7e-9/s", 2.52e-5),
        ("50 FIT", 5e-8),
        ("1/20 ms", 180000),
        ("1/(20 ms)", 180000),
        ("2 per day", 1 / 12),
        ("1e-3 1/h", 1e-3),
        ("2 h^-1", 2),
        ("10^-6/h", 1e-6),
        ("lambda FIT", 3e-9),
        ("min(1,5)", 1),
        ("50\N{NO-BREAK SPACE}fit", 5e-8),
        ("1e\N{MINUS SIGN}6", 1e-6),
        ("1 - 2 - 3 + 10", 6),
        ("-2^2 + 5", 1),
        ("8/2/2", 2),
    ],
)
def test_rates(text, expected):
    assert value(text, Dimension.RATE) == close(expected)


@pytest.mark.parametrize(
    ("text", "expected"), [("20 ms", 1 / 180000), ("15 years", 131400), ("1 h + 30 min", 1.5), ("2d", 48)]
)
def test_times(text, expected):
    assert value(text, Dimension.TIME) == close(expected)


def test_units_convert_to_the_models_own():
    assert value("2 h", unit="s") == 7200
    assert value("3600 FIT", unit="s") == close(1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,500", "ambiguous"),
        ("1,000,000", "thousands"),
        ("20 ms", r"write 1/\(20 ms\)"),
        ("1/0", "division by zero"),
        ("1/h + 2 h", "different kinds"),
        ("1e999", "outside the range"),
        ("1e-999", "outside the range"),
        ("9^9^9", "no finite value"),
        ("1 000", "cannot read"),
        ("", "ends too early"),
        ("-" + " -" * 200 + "1", "nested"),
    ],
)
def test_a_doubtful_rate_is_refused(text, message):
    with pytest.raises(ModelError, match=message):
        value(text, Dimension.RATE)


@pytest.mark.parametrize(
    "spellings",
    [
        ("a && !b || c", "a and not b or c", "[a AND NOT b OR c]", "(a & (!b)) | c;"),
        ("n == 1", "n = 1"),
        ("n != 1", "n <> 1", "n \N{NOT EQUAL TO} 1"),
        ("true", "TRUE"),
        ("A.b", "A::b", "'A'.b"),
    ],
)
def test_spellings_of_one_expression(spellings):
    assert len(set(map(parse_expression, spellings))) == 1


@pytest.mark.parametrize(
    "spellings",
    [
        ("n++; x = true", "n := n + 1\nx := true;", "++n, x = true", "/ n += 1; /* why */ x = true // so"),
        ("if (x) { a = 1; b = 2; } else a = 3;", "if x then a := 1; b := 2 else a := 3 endif"),
        ("send S", "send(S);", "SEND S()"),
    ],
)
def test_spellings_of_one_action(spellings):
    assert len(set(map(parse_actions, spellings))) == 1


@pytest.mark.parametrize("text", ["a = b = c", "if x then a = 1; b = 2", "turn the oven off", "go(1)", "x == 1"])
def test_a_doubtful_action_is_refused(text):
    with pytest.raises(ModelError):
        parse_actions(text)


@given(st.text("ax1.,e+-*/^%()[]{}=!<>&|;'# \n", max_size=14))
def test_any_text_parses_or_is_refused(text):
    for parse in (parse_expression, parse_actions, value):
        try:
            assert parse(text) is not None
        except ModelError as error:
            assert error.problems


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a * b - -a", -14),
        ("floor(a / b)", -3),
        ("ceil(a / b)", -2),
        ("b % a", 4),
        ("max(a, b, 9) + abs(b)", 12),
        ("a > b ? b ^ 2 : 0", 9),
        ("(a >= 7) + (b <= -4) + (a != b)", 2),
        ("(a < b implies false) + (true xor a == 7)", 1),
        ("(colour == Green) + (Colour.Red != colour) + (Red == colour)", 2),
    ],
)
def test_the_explorer_computes_as_written(solve, text, expected):
    model = Model()
    component = model.component("M")
    for name, default in (("a", 7), ("b", -3), ("result", -99)):
        component.attribute(name, default, lower=-99, upper=99)
    component.attribute("colour", "Green", of=model.enumeration("Colour", "Red", "Green"))
    component.normal("Before").failure("Before", "After", "go", 1, effect=f"result = {text}")
    assert solve(model, f"h=result == {expected}").probability > 0.99
