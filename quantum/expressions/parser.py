"""Text to expression and action trees."""

from __future__ import annotations

import math
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken, v_args

from quantum.errors import ModelError, quoted
from quantum.expressions.tree import (
    Action,
    Apply,
    Assignment,
    Call,
    Conditional,
    Constant,
    Expression,
    Name,
    SendSignal,
)

MAX_DEPTH = 100
MAX_LENGTH = 250_000

# What word processors and other keyboards put in place of ASCII.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}", "-")
    | dict.fromkeys("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}", "*")
    | dict.fromkeys("\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}", "'")
    | dict.fromkeys("\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}", '"')
    | dict.fromkeys("\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}", "")
    | {"≤": "<=", "≥": ">=", "≠": "!=", "¬": "!", "\N{LOGICAL AND}": "&&", "\N{LOGICAL OR}": "||"}
)
_SPELLINGS = {"=": "==", "<>": "!=", "mod": "%"}

Actions = tuple[Action, ...]


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def actions(self, *blocks: Actions) -> Actions:
        return tuple(action for block in blocks for action in block)

    block = actions

    def conditional(self, condition: Expression, then: Actions, otherwise: Actions | None) -> Actions:
        return (Conditional(condition, then, otherwise or ()),)

    def worded_conditional(
        self, condition: Expression, then: Actions, otherwise: Actions | None, end: Token | None
    ) -> Actions:
        if end is None and len(then if otherwise is None else otherwise) > 1:
            raise ModelError("it is not clear where 'if ... then' ends; close it with 'endif'")
        return (Conditional(condition, then, otherwise or ()),)

    def assignment(self, target: Name, sign: Token, value: Expression) -> Actions:
        if sign == "=" and isinstance(value, Apply) and value.operator == "=":
            raise ModelError("'a = b = c' is ambiguous; write two assignments, or '==' to compare")
        return (Assignment(target, Apply(sign[0], (target, value)) if sign in ("+=", "-=") else value),)

    def step_after(self, target: Name, sign: Token) -> Actions:
        return (Assignment(target, Apply(sign[0], (target, Constant(1)))),)

    def step_before(self, sign: Token, target: Name) -> Actions:
        return self.step_after(target, sign)

    def call(self, operation: Name, arguments: tuple[Expression, ...]) -> Actions:
        if arguments:
            raise ModelError(f"calls with arguments are not supported; set an attribute before calling {operation}()")
        return (Call(operation),)

    def send(self, signal: Name, receiver: Name | None, port: Name | None) -> Actions:
        return (SendSignal(str(signal), receiver, port),)

    def choice(self, *arguments: Expression) -> Expression:
        return Apply("?", arguments)

    def implies(self, premise: Expression, conclusion: Expression) -> Expression:
        return Apply("or", (Apply("not", (premise,)), conclusion))

    def disjunction(self, *terms: Expression) -> Expression:
        return Apply("or", terms)

    def xor(self, *terms: Expression) -> Expression:
        return Apply("!=", tuple(Apply("not", (term,)) for term in terms))

    def conjunction(self, *terms: Expression) -> Expression:
        return Apply("and", terms)

    def negation(self, term: Expression) -> Expression:
        return Apply("not", (term,))

    def comparison(self, left: Expression, sign: Token, right: Expression) -> Expression:
        return Apply(str(sign), (left, right))

    def binary(self, left: Expression, sign: Token, right: Expression) -> Expression:
        return Apply(sign.lower(), (left, right))

    def sum(self, first: Expression, *rest: Any) -> Expression:
        return Apply("+", (first, *map(self.signed, rest[::2], rest[1::2])))

    def signed(self, sign: Token, term: Expression) -> Expression:
        return term if sign == "+" else Apply("*", (Constant(-1), term))

    def power(self, *arguments: Expression) -> Expression:
        return Apply("^", arguments)

    def number(self, digits: Token) -> Expression:
        value = float(digits)
        if not math.isfinite(value) or (value == 0 and digits.lower().partition("e")[0].strip("0.")):
            raise ModelError(f"the number {digits[:30]} is outside the range that can be represented")
        return Constant(int(value) if digits.isdigit() else value)

    def truth(self, word: Token) -> Expression:
        return Constant(word.lower() == "true")

    def function(self, name: Name, arguments: tuple[Expression, ...]) -> Expression:
        return Apply(f"{name}()", arguments)

    def group(self, inner: Expression) -> Expression:
        return Apply("==", inner.arguments) if isinstance(inner, Apply) and inner.operator == "=" else inner

    def arguments(self, *arguments: Expression) -> tuple[Expression, ...]:
        return arguments

    def name(self, *steps: str) -> Name:
        return Name(steps)

    def step(self, word: Token, index: Token | None) -> str:
        return (word[1:-1] if word.type == "QUOTED" else str(word)) + (f"[{index}]" if index else "")


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["expression", "actions"], transformer=_Builder())


def plain(text: str) -> str:
    """The text with typographic signs as ASCII and no space around it."""
    if len(text) > MAX_LENGTH:
        raise ModelError(f"the text is longer than {MAX_LENGTH:,} characters")
    return text.translate(_TYPOGRAPHY).strip()


def _normal(node: Any, depth: int = 0) -> Any:
    """One spelling for each operator. Later stages recurse, so the depth is limited here."""
    if depth > MAX_DEPTH:
        raise ModelError(f"the text is nested more than {MAX_DEPTH} deep")
    match node:
        case tuple():
            return tuple(_normal(item, depth + 1) for item in node)
        case Apply(operator, arguments):
            return Apply(_SPELLINGS.get(operator, operator), _normal(arguments, depth))
        case Assignment(target, value):
            return Assignment(target, _normal(value, depth))
        case Conditional(condition, then, otherwise):
            return Conditional(_normal(condition, depth), _normal(then, depth), _normal(otherwise, depth))
    return node


@lru_cache(maxsize=4096)
def _parse(text: str, start: str) -> Any:
    try:
        return _normal(_parser().parse(text, start))
    except UnexpectedInput as error:
        if start == "actions" and re.fullmatch(r"[^\W\d][\w.]*;?", text):
            name = text.rstrip(";")
            raise ModelError(f"{quoted(name)} is only a name; write {name}() to call it, or 'send {name}'") from None
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise ModelError(f"cannot read {quoted(text)}: it ends too early") from None
        rest = text[error.pos_in_stream or 0 :]
        raise ModelError(f"cannot read {quoted(text)}: unexpected {quoted(rest[:20])}") from None


def guard_text(text: str) -> str:
    """A guard without the brackets, the `return` and the semicolon that people type round it."""
    text = plain(text).rstrip(";").strip()
    if ";" not in text:
        text = re.sub(r"^return\b\s*(?=[\w(!])", "", text)
    return text[1:-1].strip() if text.startswith("[") and text.endswith("]") else text


def parse_expression(text: str) -> Expression:
    return cast(Expression, _parse(guard_text(text), "expression"))


def parse_actions(text: str) -> Actions:
    text = plain(text)
    leading_slash = text.startswith("/") and not text.startswith(("//", "/*"))
    return cast(Actions, _parse(text[leading_slash:], "actions"))
