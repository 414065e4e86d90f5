"""Cuts a foreign action into its statements, and finds which of them run for certain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from quantum.expressions.code.tokens import (
    CLOSING,
    OPENING,
    Token,
    Tokens,
    check_depth,
    closing,
    is_prose,
    spelt,
    split_at,
    tokens_of,
)

_LOOPS = ("while", "for", "foreach", "do", "repeat", "loop", "goto")
_SELECTIONS = ("switch", "try", "catch", "finally")
_UNCLEAR = ("if", "else", "elif", "elsif", "when", "unless", "match", "#", "def")
_LABELS = ("case", "default")
# A line that ends or begins with one of these goes on.
_JOINING = frozenset((
    ".", "->", "::", ",", "=", ":=", "+=", "-=", "+", "-", "/", "&&", "||", "<<", ">>", "==", "!=", "<", ">", "<=",
    ">=", "?", "and", "or",
))  # fmt: skip


@dataclass(frozen=True)
class Simple:
    text: str


@dataclass(frozen=True)
class Branch:
    condition: str
    then: Statements
    otherwise: Statements


@dataclass(frozen=True)
class Uncertain:
    """Statements of which it is not known which run, or in what order."""

    statements: Statements
    repeats: bool


@dataclass(frozen=True)
class Return:
    value: str


Statements = tuple[Simple | Branch | Uncertain | Return, ...]


@lru_cache(maxsize=4096)
def statements_of(text: str) -> Statements:
    """Nothing follows a `Return`, so a reader of the result may take it for a statement that does nothing."""
    tokens = tokens_of(text)
    is_effect = bool(tokens) and tokens[0].text == "/"
    return _with_returns_last(_Cutter(tokens[is_effect:], 0).all(), 0)


def leaves(statements: Statements) -> Iterator[Simple | Branch]:
    """The simple statements at any depth, and the branches for the sake of their conditions."""
    for statement in statements:
        match statement:
            case Simple():
                yield statement
            case Branch(_, then, otherwise):
                yield statement
                yield from leaves(then + otherwise)
            case Uncertain(inner):
                yield from leaves(inner)
            case Return(value) if value:
                yield Simple(value)


def _may_return(statements: Statements) -> bool:
    return any(
        isinstance(statement, Return)
        or (isinstance(statement, Branch) and _may_return(statement.then + statement.otherwise))
        or (isinstance(statement, Uncertain) and _may_return(statement.statements))
        for statement in statements
    )


def _always_returns(statements: Statements) -> bool:
    return any(
        isinstance(statement, Return)
        or (isinstance(statement, Branch) and _always_returns(statement.then) and _always_returns(statement.otherwise))
        for statement in statements
    )


def _with_returns_last(statements: Statements, depth: int) -> Statements:
    check_depth(depth)
    for place, statement in enumerate(statements):
        if not _may_return((statement,)):
            continue
        before, rest = statements[:place], statements[place + 1 :]
        if isinstance(statement, Return):
            return (*before, statement)
        if isinstance(statement, Branch) and (
            not rest or _always_returns(statement.then) or _always_returns(statement.otherwise)
        ):
            then, otherwise = (
                _with_returns_last(way + rest, depth + 1) for way in (statement.then, statement.otherwise)
            )
            return (*before, Branch(statement.condition, then, otherwise))
        return (*before, Uncertain((statement, *rest), repeats=False))
    return statements


def _is_multiple_assignment(pieces: Sequence[Tokens]) -> bool:
    """Whether the pieces are one assignment, as Python's `a, b = 1, 2`."""
    first_signs = {token.text for token in pieces[0]}
    return first_signs.isdisjoint(("=", "(", ":=", "++", "--", "+=", "-=")) and any(
        token.text == "=" for piece in pieces[1:] for token in piece
    )


class _Cutter:
    def __init__(self, tokens: Tokens, depth: int) -> None:
        check_depth(depth)
        self._tokens, self._place, self._depth = tokens, 0, depth

    def _peek(self) -> str:
        while self._place < len(self._tokens) and self._tokens[self._place].text == "\n":
            self._place += 1
        return self._tokens[self._place].text.lower() if self._place < len(self._tokens) else ""

    def _bracketed(self) -> Tokens:
        start, end = self._place, closing(self._tokens, self._place)
        self._place = end + 1
        return self._tokens[start + 1 : end]

    def all(self) -> Statements:
        found: list[Simple | Branch | Uncertain | Return] = []
        while self._peek():
            found += self._statement()
        return tuple(found)

    def _nested(self) -> Statements:
        self._depth += 1
        check_depth(self._depth)
        statements = self._statement() if self._peek() else ()
        self._depth -= 1
        return statements

    def _statement(self) -> Statements:
        word = self._peek()
        if word == "{":
            return _Cutter(self._bracketed(), self._depth + 1).all()
        if word == ";" or word in CLOSING:
            self._place += 1
            return ()
        if word in ("return", "throw"):
            self._place += 1
            return (Return(spelt(self._line())),)
        if word in _LABELS and any(token.text == ":" for token in self._tokens[self._place : self._place + 8]):
            while self._tokens[self._place].text != ":":
                self._place += 1
            self._place += 1
            return ()
        following = self._tokens[self._place + 1].text if self._place + 1 < len(self._tokens) else ""
        is_name = following in ("", ".", "->", "=", ":=", ";")
        if word in (*_LOOPS, *_SELECTIONS, *_UNCLEAR) and not is_name:
            return self._control(word)
        return self._simple()

    def _control(self, word: str) -> Statements:
        self._place += 1
        start = self._place
        header = self._bracketed() if self._peek() == "(" else None
        is_like_c = self._peek() == "{" or (header is not None and self._peek() not in (*_JOINING, "then", ":"))
        if word == "if" and header is not None and is_like_c:
            then = self._nested()
            otherwise: Statements = ()
            if self._peek() == "else":
                self._place += 1
                otherwise = self._nested()
            return (Branch(spelt(header), then, otherwise),)
        if is_like_c and word not in _UNCLEAR:
            has_effect = any(token.text in ("(", "=", "++", "--") for token in header or ())
            setup = _Cutter(header, self._depth + 1).all() if header and has_effect else ()
            return (Uncertain(setup + self._nested(), repeats=word in _LOOPS),)
        # Where the block ends is a matter of indentation or of prose, so all that follows is in doubt.
        rest = [token for token in self._tokens[start:] if token.text.lower() not in (*_UNCLEAR, *_LOOPS)]
        repeats = any(token.text.lower() in _LOOPS for token in self._tokens[start - 1 :])
        self._place = len(self._tokens)
        lines = [Token("sign", ";", False) if token.text.lower() in (":", "then") else token for token in rest]
        return (Uncertain(_Cutter(lines, self._depth + 1).all(), repeats),)

    def _line(self) -> Tokens:
        """The tokens up to a semicolon, or a line's end that nothing carries over."""
        tokens, start = self._tokens, self._place
        while self._place < len(tokens):
            text = tokens[self._place].text
            if text in OPENING:
                self._place = closing(tokens, self._place)
            elif text == ";":
                self._place += 1
                return tokens[start : self._place - 1]
            elif self._place > start and (text == "else" or (text == "\n" and not self._carries_over())):
                break
            self._place += 1
        return tokens[start : self._place]

    def _carries_over(self) -> bool:
        return any(token.text in _JOINING for token in self._tokens[self._place - 1 : self._place + 2 : 2])

    def _simple(self) -> Statements:
        line = self._line()
        pieces: Sequence[Tokens] = split_at(line, (",",))
        is_one_sentence = any(map(is_prose, pieces)) and not all(
            spelt(piece).lower().startswith("send ") for piece in pieces
        )
        if is_one_sentence or _is_multiple_assignment(pieces):
            pieces = [line]
        return tuple(Simple(spelt(piece)) for piece in pieces if spelt(piece))
