"""PRISM models and properties on which rounding or a lax reading would give a wrong answer."""

import math

import pytest

import quantum
from tests.conftest import close

THREE = "ctmc module m x:[0..3]; [] x<3 -> (3-x)*1e-7:(x'=x+1); endmodule"
STEP = 'ctmc module m x:[0..1]; [] x=0 -> 1:(x\'=1); endmodule rewards "a" true:1; endrewards'
COIN = "dtmc module m x:[0..1]; [] x=0 -> 0.5:(x'=1) + 0.5:true; [] x=1 -> true; endmodule"
COUNTER = "dtmc module m x:[0..40]; [] x<40 -> (x'=x+1); [] x=40 -> true; endmodule"
ALL_THREE = (-math.expm1(-1e-7)) ** 3


@pytest.fixture
def ask(tmp_path):
    def result(model, *properties):
        (tmp_path / "m.prism").write_text(model)
        return quantum.check(tmp_path / "m.prism", list(properties)).results[-1]

    return result


@pytest.mark.parametrize(
    "text", ["1-P=? [G<=1 x<3]", "1-P=? [x<3 W<=1 false]", "-(P=? [G<=1 x<3]-1)", "1-filter(avg, P=? [G<=1 x<3], x=0)"]
)
def test_the_bounds_of_a_complement_hold_its_value(ask, text):
    lower, upper = ask(THREE, text).bounds
    assert lower <= ALL_THREE <= upper
    assert ask(THREE, f"({text}) < 1e-18").value is not False


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("P>=1-1e-18 [G<=1 x<3]", True), ("P>=1-1e-24 [G<=1 x<3]", False), ("P<0.999999999999999999 [G<=1 x<3]", False),
        ("1-1e-18 <= P=? [G<=1 x<3]", True),
    ],
)  # fmt: skip
def test_a_threshold_just_below_one_is_not_one(ask, text, holds):
    assert ask(THREE, text).value is holds


def test_a_complement_keeps_its_digits(ask):
    assert ask(THREE, "1-P=? [G<=1 x<3]").value == pytest.approx(ALL_THREE, rel=1e-6, abs=0)
    assert ask(STEP, "1-P=? [F<=50 x=1]").value == pytest.approx(math.exp(-50), rel=1e-6, abs=0)
    assert ask(THREE, "P=? [G<=1 x<3]").bounds[1] == 1
    assert ask(THREE, "P<1 [G<=1 x<3]").value is True
    assert ask(THREE, "P>0.9999999999999999 [G<=1 x<3]").value is not False


@pytest.mark.parametrize("path", ["F<=2 x=1", "G<=2 x=0", "F[1,2] x=0", "G>=1 x=1", "F x=1"])
@pytest.mark.parametrize("operator", ["Pmin", "Pmax"])
def test_a_complement_is_the_plain_difference(ask, operator, path):
    model = COIN.replace("dtmc", "mdp").replace("endmodule", "[] x=0 -> 0.1:(x'=1) + 0.9:true; endmodule")
    assert ask(model, f"1-{operator}=? [{path}]").value == pytest.approx(1 - ask(model, f"{operator}=? [{path}]").value)


@pytest.mark.parametrize("text", ["mod(pow(3,40),2)=1", "9007199254740993-9007199254740992=1", "(2^3)^2+2^(3^2)=576"])
def test_constant_whole_numbers_are_exact(ask, text):
    assert ask(STEP, text).value is True


@pytest.mark.parametrize(
    "goal", ["mod(pow(3,x),2)=0", "pow(3,x)+1=pow(3,x)", "mod(x*9007199254740991,2)=2", "mod(9007199254740993,x+1)=1"]
)
def test_a_whole_number_that_lost_digits_is_refused(ask, goal):
    with pytest.raises(quantum.ModelError, match=r"2\^53"):
        ask(COUNTER, f"P=? [F {goal}]")
    with pytest.raises(quantum.ModelError, match=r"2\^53"):
        ask(COUNTER.replace("endmodule", f"[] {goal} -> true; endmodule"), "P=? [F x=40]")


def test_a_large_whole_number_that_is_never_reached_does_no_harm(ask):
    assert ask(COUNTER.replace("x<40", "x<30"), "P=? [F mod(pow(3,x),2)=0]").value == 0


@pytest.mark.parametrize("kind", ["dtmc", "ctmc", "mdp"])
@pytest.mark.parametrize(
    ("first", "second", "most"),
    [("0.7", "0.3", 9), ("0.9", "0.1", 9), ("t", "2*t", 9), ("y/10", "0.3", 9), ("y/10", "0.3", 999)],
)
def test_a_remainder_of_nothing_is_no_branch(ask, kind, first, second, most):
    model = f"""{kind} const double t=1/3; module m x:[0..3]; y:[0..{most}] init 7;
    [] x=0 -> {first}:(x'=1) + {second}:(x'=2) + (1-{first}-{second}):(x'=3); endmodule"""
    assert ask(model, "Pmax=? [F x=3]").value == 0


@pytest.mark.parametrize("rest", ["1-0.7-0.299999999999999", "1-(1-1e-15*(x+1))"])
def test_a_tiny_remainder_is_kept(ask, rest):
    model = f"ctmc module m x:[0..1]; [] x=0 -> {rest}:(x'=1); endmodule"
    assert ask(model, "T=? [F x=1]").value == close(1e15)


@pytest.mark.parametrize(
    "command",
    [
        "[] N>0 -> 1/N:(x'=0);", "[] N>0 & x<1/N -> 1:(x'=0);", "[] x<N -> N-1:(x'=0);", "[] x=2 -> share:(x'=0);",
        "[] x=1 -> N:(x'=floor(1/N));", "[held] true -> 1/N:(x'=0);",
    ],
)  # fmt: skip
def test_a_command_that_is_never_taken_needs_no_value(ask, command):
    model = f"""ctmc const int N=0; const double share=1/N; rewards N>0 : 1/N; endrewards
    module m x:[0..2]; [] x=0 -> 1:(x'=1); {command} endmodule module n [held] N>0 -> 1/N:true; endmodule"""
    assert ask(model, "P=? [F=1 x=1]").value == close(1 - math.exp(-1))


@pytest.mark.parametrize("kind", ["ctmc", "dtmc", "mdp"])
def test_a_command_with_no_value_is_refused_when_it_is_taken(ask, tmp_path, kind):
    with pytest.raises(quantum.ModelError, match="division by zero"):
        ask(f"{kind} const N=0; module m x:[0..1]; [] x=0 -> 1/N:(x'=1); endmodule", "Pmax=? [F x=1]")
    with pytest.raises(quantum.ModelError, match="division by zero"):
        quantum.analyze(tmp_path / "m.prism", time=1, hazards="x=1")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("P>=1-1e-18 [x=0 U<=1 x=1]", "cannot be told from 1"),
        ("2^3^2", "brackets"), ("E [ x=0 U x=1 ]", "quantifier E"), ("A [ !(F x=1) ]", "quantifier A"),
        ("P=? [ F<=1 G<=2 x=1 ]", "LTL"), ("P=? [ !(x=0 U x=1) ]", "LTL"), ("P=? [ (F<=1 x=1) & (G<=1 x=0) ]", "LTL"),
        ("P=? [ G (x=0 => F<=3 x=1) ]", "LTL"), ("P=? [ F (x=0 U x=1) ]", "LTL"), ("R=? [ x=0 U x=1 ]", "LTL"),
        ("P=? [ F x=1 x ]", "expected"), ("P=? [ x=0 W>0 x=1 ]", "lower time bound"),
        ('"a": "b"; "b": !"a"', "defined by itself"), ('"a": true; "a": false; "a"', "2 properties"),
        ('"a": P=? [F x=1]; P>"a" [F x=1]', "must be constant"),
        ('"p0": 1;' + "".join(f'"p{n + 1}": "p{n}"+"p{n}";' for n in range(12)), "1,000 times"),
    ],
)  # fmt: skip
def test_a_refusal_names_its_reason(ask, text, words):
    with pytest.raises(quantum.ModelError, match=words):
        ask(STEP, text)


def test_a_property_can_use_a_named_one(ask):
    assert ask(STEP, '"a": P=? [F<=1 x=1]', '2*"a" + R{"a"}=? [F x=1]').value == close(3 - 2 * math.exp(-1))
    assert ask(STEP, '"sure": P>0.9 [F<=1 x=1]; P=? [F<=2 "sure"]').value == close(1 - math.exp(-2))
    assert ask(STEP + ' label "b" = x=0;', '"b": false; "b"').value is True


@pytest.mark.parametrize(
    ("model", "path", "expected"),
    [
        (STEP, "x=1 U>0 x=0", 0), (STEP, "x=1 U>=0 x=0", 1), (STEP, "x=0 U>0 x=1", 1), (STEP, "F>0 x=0", 1),
        (STEP, "x=0 U>1 x=1", math.exp(-1)), (STEP, "G>0 x=1", 0), (COIN, "x=1 U>0 x=0", 0), (COIN, "F>0 x=0", 0.5),
        (COIN, "G>0 x=1", 0.5), (COIN, "F<2 x=1", 0.5), (COIN, "x=0 U>1 x=1", 0.5),
    ],
)  # fmt: skip
def test_a_strict_time_bound_leaves_out_its_end(ask, model, path, expected):
    assert ask(model, f"P=? [ {path} ]").value == close(expected)
