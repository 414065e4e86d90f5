"""Foreign text as tokens that remember where they stood."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from quantum.errors import ModelError
from quantum.expressions.parser import MAX_DEPTH, plain

_TOKEN = re.compile(
    r"""(?P<comment>//[^\n]*|/\*.*?(?:\*/|\Z)|(?<!\S)\#(?!\s*(?:if|el|endif))[^\n]*)
    |(?P<string>"(?:[^"\\\n]|\\.)*+"|(?<!\w)'[^'\n]*+'(?!\w))
    |(?P<number>0[xX][0-9a-fA-F]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?\w*+)
    |(?P<word>`[^`\n]++`|[^\W\d]\w*+(?:\#(?:[0-9]++|all\b))?)
    |(?P<sign>\n|<<=|>>=|===|!==|->|::|:=|\+\+|--|&&|\|\||<<|>>|=>|<>|[-+*/%&|^<>=!]=|\S)""",
    re.DOTALL | re.VERBOSE,
)
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")
DOTS = (".", "->", "::")
_KEYWORDS = frozenset((
    "and", "or", "not", "xor", "implies", "mod", "is", "in", "new", "const", "unsigned", "return", "if", "else",
))  # fmt: skip


class Token(NamedTuple):
    kind: str
    text: str
    is_spaced: bool
    """Whether a space or a comment stands before it."""


Tokens = Sequence[Token]


@lru_cache(maxsize=8192)
def tokens_of(text: str) -> tuple[Token, ...]:
    found, end = [], 0
    for match in _TOKEN.finditer(plain(text)):
        if match.lastgroup != "comment":
            found.append(Token(match.lastgroup or "", match[0], match.start() > end))
            end = match.end()
    return tuple(found)


def spelt(tokens: Tokens) -> str:
    """The tokens as text on one line, with the author's spacing."""
    return "".join((" " if token.is_spaced else "") + token.text.replace("\n", " ") for token in tokens).strip()


def squeezed(text: str) -> str:
    """A form that is equal for two texts that differ only in spaces, comments and a last semicolon."""
    return "".join(token.text for token in tokens_of(text)).replace("\n", "").rstrip(";")


def outermost(tokens: Tokens) -> Iterator[tuple[int, Token]]:
    """The tokens that lie in no brackets, and the outermost brackets themselves, with their places."""
    depth = 0
    for place, token in enumerate(tokens):
        if token.text in CLOSING:
            depth = max(depth - 1, 0)
        if depth == 0:
            yield place, token
        if token.text in OPENING:
            depth += 1


def closing(tokens: Tokens, start: int) -> int:
    """The place of the bracket that closes the one at `start`, or the end if none does."""
    depth = 0
    for place in range(start, len(tokens)):
        depth += (tokens[place].text in OPENING) - (tokens[place].text in CLOSING)
        if depth == 0:
            return place
    return len(tokens)


def split_at(tokens: Tokens, signs: Collection[str]) -> list[Tokens]:
    cuts = [place for place, token in outermost(tokens) if token.text.lower() in signs]
    return [tokens[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(tokens)], strict=True)]


def is_prose(tokens: Tokens) -> bool:
    """Whether the tokens are prose. Code has a sign or a keyword between any two names or values."""
    is_operand = [token.kind != "sign" and token.text.lower() not in _KEYWORDS for token in tokens]
    outer = {place for place, _ in outermost(tokens)}
    return any(is_operand[place] and is_operand[place - 1] for place in outer if place)


def dotted_names(tokens: Tokens) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each longest name such as `this->pump.isOn`, with the places of its first token and of the one after it."""
    place = 0
    while place < len(tokens):
        start, place = place, place + 1
        if tokens[start].kind == "word":
            while place + 1 < len(tokens) and tokens[place].text in DOTS and tokens[place + 1].kind == "word":
                place += 2
            yield start, place, tuple(token.text.strip("`") for token in tokens[start:place:2])


def differs_by_language(text: str) -> bool:
    """Whether it has `^`, a `/` that may round, or a `%` that may meet a negative number."""
    tokens = tokens_of(text)
    signs = {token.text.removesuffix("=") for token in tokens[1:] if token.kind == "sign"}
    is_real = any(token.text in ("floor", "ceil") or (token.kind == "number" and "." in token.text) for token in tokens)
    return "^" in signs or ("/" in signs and not is_real) or {"%", "-"} <= signs


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise ModelError(f"the text is nested more than {MAX_DEPTH} deep")
