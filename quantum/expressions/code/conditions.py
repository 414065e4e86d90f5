"""Cuts a foreign guard at its `and`, `or` and `not`, so that each test in it can be read or left open by itself."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from quantum.expressions.code.statements import Branch, Return, Simple, Statements, statements_of
from quantum.expressions.code.tokens import (
    Tokens,
    check_depth,
    closing,
    is_prose,
    outermost,
    spelt,
    split_at,
    tokens_of,
)
from quantum.expressions.code.writes import assigns
from quantum.expressions.parser import guard_text

_COMPARISONS = {sign: sign for sign in ("==", "!=", "<", "<=", ">", ">=")}
_COMPARISONS |= {"=": "==", "===": "==", "<>": "!=", "!==": "!="}
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_MIRRORED = str.maketrans("<>", "><")
# Operators that bind more loosely than `or`, or whose rank differs between languages.
_UNRANKED = ("?", "implies", "=>", "xor", "if", ",", ";")


@dataclass(frozen=True)
class Condition:
    """A test if it has no operator. The operator `?` has a condition and its two outcomes as terms."""

    text: str
    operator: str = ""
    terms: tuple[Condition, ...] = ()

    def tests(self) -> list[Condition]:
        return [test for term in self.terms for test in term.tests()] if self.operator else [self]

    def rewordings(self) -> list[str]:
        """Its text, then the same comparison from the other side."""
        comparison = None if self.operator else comparison_in(self)
        return [self.text, str(comparison.mirrored())] if comparison else [self.text]

    def negations(self) -> list[str]:
        """The ways to write that it does not hold."""
        comparison = None if self.operator else comparison_in(self)
        opposites = (comparison.opposite(), comparison.opposite().mirrored()) if comparison else ()
        is_plain = not (self.operator or comparison)
        return [
            f"!({self.text})",
            f"not ({self.text})",
            *([f"!{self.text}", f"not {self.text}"] if is_plain else []),
            *map(str, opposites),
        ]


@dataclass(frozen=True)
class Comparison:
    left: str
    operator: str
    right: str

    def mirrored(self) -> Comparison:
        return Comparison(self.right, self.operator.translate(_MIRRORED), self.left)

    def opposite(self) -> Comparison:
        return Comparison(self.left, _OPPOSITES[self.operator], self.right)

    def __str__(self) -> str:
        return f"{self.left} {self.operator} {self.right}"


@lru_cache(maxsize=4096)
def condition_of(text: str) -> Condition:
    tokens = [token for token in tokens_of(guard_text(text)) if token.text != "\n"]
    if not any(token.text == "return" for token in tokens):
        return _cut(tokens, 0)
    whole, returned = Condition(spelt(tokens)), _returned(statements_of(guard_text(text)))
    if returned and returned.operator == "?":
        return Condition(whole.text, "?", returned.terms)
    return returned or whole


def comparison_in(test: Condition) -> Comparison | None:
    tokens = tokens_of(test.text)
    signs = [(place, token.text) for place, token in outermost(tokens) if token.text in _COMPARISONS]
    looser = (*_UNRANKED, "&", "|", "^", "&&", "||", "and", "or", "not")
    if len(signs) != 1 or any(token.text.lower() in looser for _, token in outermost(tokens)):
        return None
    place, sign = signs[0]
    return Comparison(spelt(_bare(tokens[:place])), _COMPARISONS[sign], spelt(_bare(tokens[place + 1 :])))


def _returned(statements: Statements) -> Condition | None:
    """What a guard that is a function's body returns, unless it changes something on the way."""
    for statement in statements:
        match statement:
            case Return(value) if value:
                return _cut(tokens_of(value), 0)
            case Branch(condition, then, otherwise):
                outcomes = _returned(then), _returned(otherwise)
                if outcomes[0] is None or outcomes[1] is None:
                    return None
                return Condition("", "?", (_cut(tokens_of(condition), 0), outcomes[0], outcomes[1]))
            case Simple(text) if not assigns(text):
                continue
        return None
    return None


def _bare(tokens: Tokens) -> Tokens:
    depth = 0
    while len(tokens) > 2 and tokens[0].text == "(" and closing(tokens, 0) == len(tokens) - 1:
        tokens, depth = tokens[1:-1], depth + 1
        check_depth(depth)
    return tokens


def _cut(tokens: Tokens, depth: int) -> Condition:
    check_depth(depth)
    tokens = _bare(tokens)
    text, outer = spelt(tokens), [token.text.lower() for _, token in outermost(tokens)]
    if not tokens or any(sign in _UNRANKED for sign in outer):
        return Condition(text)
    for operator, signs in (("or", ("||", "or")), ("and", ("&&", "and"))):
        pieces = split_at(tokens, signs)
        if len(pieces) > 1:
            # In "between 1 and 5" or "mode is 1 or 2" the word joins no conditions.
            is_number = any(all(token.kind == "number" for token in piece) for piece in pieces)
            if is_number or (operator in outer and is_prose(tokens)):
                return Condition(text)
            return Condition(text, operator, tuple(_cut(piece, depth + 1) for piece in pieces))
    has_operator = any(sign in (*_COMPARISONS, "&", "|", "^", "+", "-", "*") for sign in outer)
    if len(tokens) > 1 and (outer[0] == "not" or (outer[0] == "!" and not has_operator)):
        return Condition(text, "not", (_cut(tokens[1:], depth + 1),))
    return Condition(text)
