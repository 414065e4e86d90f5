"""Expressions in PRISM's syntax."""

from __future__ import annotations

from collections.abc import Callable

from quantum.expressions.tree import COMPARISONS, Apply, Constant, Expression, Variable, as_range

_CHOICE, OR, AND, _NOT, _COMPARISON, SUM, PRODUCT, _ATOM = range(8)
_LEVELS = {"or": OR, "and": AND, "+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}
_SIGNS = {"or": "|", "and": "&", "==": "="}
_LOGICAL = ("and", "or", "not", "within", *COMPARISONS)
_E = "2.718281828459045"
MAX_INT = 2**31 - 1


def is_flag(variable: Variable) -> bool:
    return variable.value_names == ("false", "true")


def number(value: float) -> str:
    return str(int(value)) if value % 1 == 0 and abs(value) <= MAX_INT else repr(float(value))


class Printer:
    """The network has one type of value and PRISM has three, so each expression is printed as a given one."""

    def __init__(
        self, name: Callable[[Variable], str] = lambda variable: variable.name,
        value: Callable[[Variable, int], str] = lambda _, value: str(value),
    ) -> None:  # fmt: skip
        self._name, self._value = name, value

    def condition(self, expression: Expression, level: int = _CHOICE) -> str:
        text, precedence = self._condition(expression)
        return text if precedence >= level else f"({text})"

    def number(self, expression: Expression, level: int = _CHOICE) -> str:
        text, precedence = self._number(expression)
        return text if precedence >= level else f"({text})"

    def assignment(self, variable: Variable, value: Expression) -> str:
        if is_flag(variable):
            text = self.condition(value)
        elif isinstance(value, Constant):
            text = self._value(variable, int(value.value))
        else:
            text = self._whole(value)
        return f"{self._name(variable)}'={text}"

    def _whole(self, expression: Expression) -> str:
        return self.number(expression) if _is_whole(expression) else f"floor({self.number(expression)})"

    def _range(self, variable: Variable, lower: int, upper: int) -> tuple[str, int]:
        name = self._name(variable)
        if lower > upper or (lower, upper) == (variable.lower, variable.upper):
            return str(lower <= upper).lower(), _ATOM
        if is_flag(variable):
            return (name, _ATOM) if lower else (f"!{name}", _NOT)
        first, last = self._value(variable, lower), self._value(variable, upper)
        if lower == upper:
            return f"{name}={first}", _COMPARISON
        if lower == variable.lower or upper == variable.upper:
            return f"{name}<={last}" if lower == variable.lower else f"{name}>={first}", _COMPARISON
        return f"{name}>={first} & {name}<={last}", AND

    def _condition(self, expression: Expression) -> tuple[str, int]:
        if test := as_range(expression):
            return self._range(*test)
        match expression:
            case Constant(value):
                return str(bool(value)).lower(), _ATOM
            case Apply("and" | "or" as operator, terms):
                return f" {_SIGNS[operator]} ".join(self.condition(term, AND) for term in terms), _LEVELS[operator]
            case Apply("not", (term,)):
                return f"!{self.condition(term, _ATOM)}", _NOT
            case Apply("within", (term, lower, upper)):
                return self._condition(Apply("and", (Apply(">=", (term, lower)), Apply("<=", (term, upper)))))
            case Apply("?", (test_, then, otherwise)):
                return " ".join(
                    [self.condition(test_, OR), "?", self.condition(then, OR), ":", self.condition(otherwise, OR)]
                ), _CHOICE
            case Apply(operator, terms) if operator in COMPARISONS:
                return _SIGNS.get(operator, operator).join(self.number(term, SUM) for term in terms), _COMPARISON
        return f"{self.number(expression, SUM)}!=0", _COMPARISON

    def _number(self, expression: Expression) -> tuple[str, int]:
        match expression:
            case Constant(value):
                return number(value), _ATOM if value >= 0 else _CHOICE
            case Variable() if not is_flag(expression):
                return self._name(expression), _ATOM
            case Apply("?", (test, then, otherwise)):
                return (
                    f"{self.condition(test, OR)} ? {self.number(then, OR)} : {self.number(otherwise, OR)}",
                    _CHOICE,
                )
            case Apply("+" | "-" | "*" | "/" as operator, (first, *others)):
                level = _LEVELS[operator]
                return operator.join(
                    [self.number(first, level), *(self.number(term, level + 1) for term in others)]
                ), level
            case Apply("%", (left, right)):
                return self._number(
                    Apply("-", (left, Apply("*", (right, Apply("floor", (Apply("/", (left, right)),))))))
                )
            case Apply("abs", (term,)):
                return self._number(Apply("max", (term, Apply("-", (Constant(0), term)))))
            case Apply(operator, terms) if operator not in _LOGICAL:
                inner = ", ".join(map(self.number, terms))
                forms = {
                    "^": f"pow(1.0*{self.number(terms[0], _ATOM)}, {self.number(terms[-1])})",
                    "exp": f"pow({_E}, {inner})",
                }
                forms |= {"ln": f"log({inner}, {_E})", "sqrt": f"pow({inner}, 0.5)"}
                return forms.get(operator, f"{operator}({inner})"), _ATOM
        return f"{self.condition(expression, OR)} ? 1 : 0", _CHOICE


def _is_whole(expression: Expression) -> bool:
    """Whether PRISM takes the expression for an integer."""
    match expression:
        case Constant(value):
            return value % 1 == 0 and abs(value) <= MAX_INT
        case Apply(operator, terms) if operator not in ("floor", "ceil", *_LOGICAL):
            operands = terms[1:] if operator == "?" else terms
            return operator not in ("/", "^", "exp", "ln", "sqrt") and all(map(_is_whole, operands))
    return True
