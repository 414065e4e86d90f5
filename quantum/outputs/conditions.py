"""A hazard's condition in words."""

from __future__ import annotations

from quantum.expressions.tree import Apply, Expression, as_range
from quantum.prism_language.text import Printer, is_flag

_MAX_LENGTH = 5000


def condition_words(condition: Expression) -> str:
    text = _words(condition)
    return text[:_MAX_LENGTH] + " ..." if len(text) > _MAX_LENGTH else text


def _words(condition: Expression, is_inner: bool = False) -> str:
    if (test := as_range(condition)) and test[0].value_names:
        variable, lower, upper = test
        if is_flag(variable) and lower == upper:
            return variable.name if lower else f"not {variable.name}"
        values = [variable.show(value) for value in range(lower, upper + 1)]
        return f"{variable.name} is {values[0] if len(values) == 1 else 'one of (' + ', '.join(values) + ')'}"
    match condition:
        case Apply("and" | "or" as operator, terms):
            text = f" {operator} ".join(_words(term, True) for term in terms)
            return f"({text})" if is_inner else text
        case Apply("not", (term,)):
            return f"not ({_words(term)})"
    text = Printer(value=lambda variable, value: variable.show(value)).condition(condition)
    return f"({text})" if is_inner and " " in text else text
