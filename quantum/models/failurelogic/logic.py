"""The Boolean logic of a deviation, with its terms still as names."""

from __future__ import annotations

import re
from collections.abc import Callable

from quantum.errors import ModelError, quoted
from quantum.expressions.tree import Expression, all_of, any_of, negation

_TOKEN = re.compile(
    r"""("[^"]*"|[()!¬]|&&?|\|\|?|[+*\N{LOGICAL AND}\N{LOGICAL OR}]|(?<![\w-])(?:and|or|not)(?![\w-]))""", re.IGNORECASE
)
_SIGNS = {
    "&": "and",
    "*": "and",
    "\N{LOGICAL AND}": "and",
    "|": "or",
    "+": "or",
    "\N{LOGICAL OR}": "or",
    "!": "not",
    "¬": "not",
}
_MAX_DEPTH = 40


def parse_logic(text: str, term: Callable[[str], Expression]) -> Expression:
    """A term is all that stands between two operators, so names can have spaces. One in quotes can have anything."""
    tokens = [_SIGNS.get(token[0], token) for token in map(str.strip, _TOKEN.split(text)) if token][::-1]

    def take(word: str) -> bool:
        return bool(tokens and tokens[-1].lower() == word and tokens.pop())

    def series(word: str, join: Callable[..., Expression], operand: Callable[[], Expression]) -> Expression:
        terms = [operand()]
        while take(word):
            terms.append(operand())
        return join(*terms)

    def disjunction(depth: int) -> Expression:
        return series("or", any_of, lambda: series("and", all_of, lambda: factor(depth)))

    def factor(depth: int) -> Expression:
        if depth > _MAX_DEPTH:
            raise ModelError(f"the logic is nested more than {_MAX_DEPTH} deep")
        if take("not"):
            return negation(factor(depth + 1))
        if take("("):
            inner = disjunction(depth + 1)
            if not take(")"):
                raise ModelError(f"cannot read {quoted(text)}: a bracket is not closed")
            return inner
        if not tokens or tokens[-1].lower() in ("and", "or", ")"):
            raise ModelError(f"cannot read {quoted(text)}: a malfunction or deviation is missing")
        return term(tokens.pop().strip('"'))

    result = disjunction(0)
    if tokens:
        raise ModelError(f"cannot read {quoted(text)}: unexpected {quoted(tokens[-1])}")
    return result
