"""The expressions that give events their probabilities."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce

from quantum.errors import ModelError, suggestion
from quantum.expressions.tree import OPERATORS, Apply, Constant, Expression, Name


def _above(x: float, mean: float, deviation: float) -> float:
    if deviation <= 0:
        raise ValueError
    return math.erfc((x - mean) / deviation / math.sqrt(2)) / 2


def _below(x: float, mean: float, deviation: float) -> float:
    return _above(-x, -mean, deviation)


def _weibull(x: float, scale: float, shape: float) -> float:
    return math.pow(max(0.0, x) / scale, shape)


def _glm(demand: float, failure: float, repair: float, time: float) -> float:
    total = failure + repair
    return demand * math.exp(-total * time) - failure / total * math.expm1(-total * time)


def _uniform_mean(lower: float, upper: float) -> float:
    if lower > upper:
        raise ModelError(f"the minimum {lower:g} of 'uniform-deviate' is above its maximum {upper:g}")
    return (lower + upper) / 2


def _unsupported(written: str) -> ModelError:
    """A function in an attribute's text is written with brackets, and an element is not."""
    name = written.removesuffix("()")
    if name != written:
        return ModelError(f"the function '{name}' is not supported{suggestion(name, DISTRIBUTIONS)}")
    if name == "histogram" or name.endswith("-deviate"):
        return ModelError(f"the deviate '{name}' is not supported; write its mean, or use {', '.join(DEVIATES)}")
    return ModelError(f"the expression '{name}' is not supported; write its value, or give that with --set")


# A tail is computed by itself, as 1 minus the rest would lose it.
DISTRIBUTIONS: dict[str, Callable[..., float]] = {
    "exponential": lambda rate, x: -math.expm1(-rate * x),
    "exponential_tail": lambda rate, x: math.exp(-rate * x),
    "weibull": lambda x, scale, shape: -math.expm1(-_weibull(x, scale, shape)),
    "weibull_tail": lambda x, scale, shape: math.exp(-_weibull(x, scale, shape)),
    "normal": _below,
    "normal_tail": _above,
    "truncated_normal": lambda x, *moments: (_below(max(0, x), *moments) - _below(0, *moments)) / _above(0, *moments),
    "truncated_normal_tail": lambda x, *moments: _above(max(0, x), *moments) / _above(0, *moments),
    "lognormal": lambda x, *moments: _below(math.log(x), *moments) if x > 0 else 0.0,
    "lognormal_tail": lambda x, *moments: _above(math.log(x), *moments) if x > 0 else 1.0,
}
DEVIATES: dict[str, Callable[..., float]] = {
    "uniform-deviate": _uniform_mean,
    "normal-deviate": lambda mean, _: mean,
    "lognormal-deviate": lambda *arguments: (
        arguments[0] if len(arguments) == 3 else math.exp(arguments[0] + arguments[1] ** 2 / 2)
    ),
    "gamma-deviate": operator.mul,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
}
_SPELLINGS = {
    "pow": "^",
    "log": "ln",
    "eq": "==",
    "df": "!=",
    "lt": "<",
    "gt": ">",
    "leq": "<=",
    "geq": ">=",
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    **OPERATORS,
    **DISTRIBUTIONS,
    **DEVIATES,
    **{name: OPERATORS[spelling] for name, spelling in _SPELLINGS.items()},
    **{
        name: getattr(math, name)
        for name in ("log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
    },
    "pi": lambda: math.pi,
    "mod": math.fmod,  # with the sign of the dividend, as in SCRAM
    "neg": operator.neg,
    "add": OPERATORS["+"],
    "sub": lambda *terms: reduce(operator.sub, terms),
    "mul": lambda *terms: math.prod(terms),
    "div": lambda *terms: reduce(operator.truediv, terms),
    "mean": lambda *terms: math.fsum(terms) / len(terms),
    "and": lambda *terms: all(terms),
    "or": lambda *terms: any(terms),
    "Weibull": lambda scale, shape, start, time: -math.expm1(-_weibull(time - start, scale, shape)),
    "GLM": _glm,
}


def value_of(expression: Expression, parameter: Callable[[str], float]) -> float:
    match expression:
        case Constant(value):
            return value
        case Name():
            return parameter(str(expression))
        case Apply("?" | "ite", (condition, then, otherwise)):
            return value_of(then if value_of(condition, parameter) else otherwise, parameter)
        case Apply(written, arguments):
            if (name := written.removesuffix("()")) not in FUNCTIONS:
                raise _unsupported(written)
            values = [value_of(argument, parameter) for argument in arguments]
            try:
                if math.isfinite(result := FUNCTIONS[name](*values)):
                    return result
            except (TypeError, IndexError):
                raise ModelError(f"'{name}' does not take {len(values)} arguments") from None
            except (ArithmeticError, ValueError):
                pass
            raise ModelError(f"'{name}' has no finite value for {', '.join(f'{value:g}' for value in values)}")
    raise AssertionError(expression)
