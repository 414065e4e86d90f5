"""Tokens and expressions. The parser is written by hand, as `F<=T (x=1)` and `p : (x'=1) + q` need context."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from quantum.errors import Location, ModelError, quoted
from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.prism_language.arithmetic import decimal

FUNCTIONS = ("min", "max", "floor", "ceil", "round", "pow", "mod", "log", "func")

MAX_DEPTH = 150
TOO_DEEP = "the expression is nested more than is supported, 150 operators or 36 brackets deep; flatten it"

_LEVELS_PER_BRACKET = 4
_TOKEN = re.compile(
    r"""(?P<space>[\s\ufeff\u200b]+|//[^\n]*|/\*.*?\*/)|(?P<number>(?:[0-9]+\.(?!\.)[0-9]*|\.?[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<word>[^\W\d]\w*)|(?P<text>"[^"\n]*")|(?P<sign>/\*.*|<=>|\.\.|->|=>|[<>!=]=|&&|\|\||.)""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {"&&": "&", "||": "|", "==": "="}


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    offset: int


def tokens(text: str) -> list[Token]:
    found, line = [], 1
    for match in _TOKEN.finditer(text):
        if match.lastgroup != "space":
            found.append(Token(match.lastgroup or "", _SPELLINGS.get(match[0], match[0]), line, match.start()))
        line += match[0].count("\n")
    return [*found, *[Token("end", "", found[-1].line if found else 1, len(text))] * 3]


class Parser:
    """Parses PRISM's expressions, and leaves their names unresolved."""

    def __init__(self, text: str, origin: Location) -> None:
        self.text, self.origin, self.tokens, self.place = text, origin, tokens(text), 0
        self.in_bound = False
        self._depth = 0

    @property
    def token(self) -> Token:
        return self.tokens[self.place]

    def ahead(self, distance: int = 1) -> str:
        return self.tokens[min(self.place + distance, len(self.tokens) - 1)].text

    def location(self, element: str = "") -> Location:
        return Location(self.origin.file, self.token.line if self.origin.file else 0, element or self.origin.element)

    def take(self, *texts: str) -> str:
        """The next token if it is one of these, and otherwise nothing."""
        if self.token.text not in texts:
            return ""
        self.place += 1
        return self.tokens[self.place - 1].text

    def unexpected(self, wanted: str) -> ModelError:
        found = "the text ends" if self.token.kind == "end" else f"found {quoted(self.token.text)}"
        return ModelError(f"expected {wanted}, but {found}", self.location())

    def expect(self, *texts: str) -> str:
        if taken := self.take(*texts):
            return taken
        raise self.unexpected(" or ".join(f"'{text}'" for text in texts))

    def word(self, kind: str = "word") -> str:
        if self.token.kind != kind:
            raise self.unexpected("a name" if kind == "word" else "a name in double quotes")
        self.place += 1
        return self.tokens[self.place - 1].text.strip('"')

    def expression(self) -> Expression:
        in_bound, self.in_bound = self.in_bound, False
        depth = self._deeper(_LEVELS_PER_BRACKET)
        cases = [self._implication()]
        while self.take("?"):
            self._deeper(1)
            cases.append(self.expression())
            self.expect(":")
            cases.append(self._implication())
        result = cases.pop()
        while cases:
            then, condition = cases.pop(), cases.pop()
            result = Apply("?", (condition, then, result))
        self._depth, self.in_bound = depth, in_bound
        return result

    def _deeper(self, levels: int) -> int:
        """Adds to the depth of nesting and returns the depth before. Later stages recurse, so it is limited here."""
        self._depth += levels
        if self._depth > MAX_DEPTH:
            raise ModelError(TOO_DEEP, self.location())
        return self._depth - levels

    def _implication(self) -> Expression:
        terms = [self._series(self._disjunction, "<=>")]
        while self.take("=>"):
            terms.append(self._series(self._disjunction, "<=>"))
        return Apply("or", (*(Apply("not", (term,)) for term in terms[:-1]), terms[-1])) if terms[1:] else terms[0]

    def _disjunction(self) -> Expression:
        terms = [[self._negation()]]
        while sign := self.take("&", "|"):
            if sign == "|":
                terms.append([])
            terms[-1].append(self._negation())
        joined = tuple(Apply("and", tuple(group)) if group[1:] else group[0] for group in terms)
        return Apply("or", joined) if joined[1:] else joined[0]

    def _negation(self) -> Expression:
        count = 0
        while self.take("!"):
            count += 1
        term = self._series(lambda: self._series(self.sum, "<", "<=", ">", ">="), "=", "!=")
        if count == 0:
            return term
        return Apply("not", (term if count % 2 else Apply("not", (term,)),))

    def _series(self, operand: Callable[[], Expression], *signs: str) -> Expression:
        result, last, depth = operand(), "", self._depth
        while sign := self.take(*signs):
            self._deeper(not sign == last == "+")
            earlier = result.arguments if sign == last == "+" and isinstance(result, Apply) else (result,)
            result, last = Apply({"=": "==", "<=>": "=="}.get(sign, sign), (*earlier, operand())), sign
        self._depth = depth
        return result

    def sum(self) -> Expression:
        return self._series(lambda: self._series(self._power, "*", "/"), "+", "-")

    def _power(self) -> Expression:
        base = self._signed()
        if not self.take("^"):
            return base
        power = Apply("^", (base, self._signed()))
        if self.token.text == "^":
            message = "PRISM and its manual disagree on what a^b^c means; add brackets, as in (a^b)^c or a^(b^c)"
            raise ModelError(message, self.location())
        return power

    def _signed(self) -> Expression:
        count = 0
        while self.take("-"):
            count += 1
        return Apply("*", (Constant(-1), self.primary())) if count % 2 else self.primary()

    def primary(self) -> Expression:
        token = self.token
        if self.take("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if token.kind == "number":
            value = float(token.text)
            if not math.isfinite(value) or (value == 0 and token.text.lower().partition("e")[0].strip("0.")):
                raise ModelError(f"the number {quoted(token.text)} cannot be represented", self.location())
            self.place += 1
            return Constant(int(token.text.lstrip("0") or 0) if token.text.isdigit() else decimal(token.text))
        if self.take("true", "false"):
            return Constant(token.text == "true")
        if token.kind != "word":
            raise self.unexpected("an expression")
        if self.ahead() != "(" or (self.in_bound and token.text not in FUNCTIONS):
            return self.name()
        function = self.word()
        self.expect("(")
        if function == "func":
            function = self.word()
            self.expect(",")
        arguments = [self.expression()]
        while self.take(","):
            arguments.append(self.expression())
        self.expect(")")
        return Apply(f"{function}()", tuple(arguments))

    def name(self) -> Name:
        return Name((self.word(),))
