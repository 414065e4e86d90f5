"""Puts values for variables in an expression that is to be written for PRISM, where a transient one is not stored."""

from __future__ import annotations

from collections.abc import Mapping

from quantum.expressions import tree
from quantum.expressions.tree import FALSE, TRUE, Apply, Constant, Expression, Variable


def substituted(expression: Expression, values: Mapping[Variable, Expression]) -> Expression:
    if isinstance(expression, Variable):
        return values.get(expression, Constant(expression.initial) if expression.transient else expression)
    if not isinstance(expression, Apply):
        return expression
    if expression.operator == "?" and isinstance(test := substituted(expression.arguments[0], values), Constant):
        return substituted(expression.arguments[1 if test.value else 2], values)
    if expression.operator in ("and", "or"):
        join, decisive = (tree.all_of, FALSE) if expression.operator == "and" else (tree.any_of, TRUE)
        terms = []
        for argument in expression.arguments:
            terms.append(substituted(argument, values))
            if terms[-1] == decisive:
                break
        return join(*terms)
    return tree.apply(expression.operator, *(substituted(argument, values) for argument in expression.arguments))
