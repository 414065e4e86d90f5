"""What a statement that cannot be read may still do: the names that it may write, and the words that it mentions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from quantum.expressions.code.tokens import Tokens, closing, dotted_names, is_prose, outermost, tokens_of

_ASSIGNING = frozenset(("=", ":=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "++", "--"))
_TYPE = re.compile(r"bool(ean)?|char|short|int|long|unsigned|signed|float|double|auto|var|let|const|static|\w+_t")
_PRINTING = re.compile(
    r"(f|s|sn)?print(f|ln|k)?|puts|log\w*|trace|debug|info|warn(ing)?|assert|cout|cerr", re.IGNORECASE
)
_SETTER = re.compile(r"(?:set|reset|clear|toggle|inc|dec|increment|decrement|update)_?(\w+)", re.IGNORECASE)
_LONGEST_NAME = 6


def assigns(statement: str) -> bool:
    return any(token.text in _ASSIGNING for token in tokens_of(statement))


def declared(statement: str) -> set[str]:
    """The local variables that a statement declares. They hide attributes of the same name."""
    tokens = tokens_of(statement)
    if len(tokens) < 2 or not _TYPE.fullmatch(tokens[0].text) or not tokens[1].is_spaced:
        return set()
    names = (token.text for token in tokens if token.kind == "word" and not _TYPE.fullmatch(token.text))
    return {next(names, "")}


def declared_first(action: str) -> set[str]:
    """The local variables that are declared outside any block, before anything else mentions their names."""
    tokens = tokens_of(action)
    firsts = {token.text: place for place, token in reversed(list(enumerate(tokens)))}
    outer = (place for place, token in outermost(tokens) if place and firsts[token.text] == place)
    return {tokens[place].text for place in outer if _TYPE.fullmatch(tokens[place - 1].text)}


def prints(statement: str) -> bool:
    """Whether a statement only writes to a console or a log."""
    tokens = tokens_of(statement)
    if assigns(statement) or is_prose(tokens):
        return False
    _, end, path = next(dotted_names(tokens), (0, 0, ("",)))
    following = tokens[end].text if end < len(tokens) else ""
    is_output = following == "<<" or (following == "(" and not _has_inner_call(tokens[end:]))
    return is_output and bool(_PRINTING.fullmatch(path[-1]))


def _has_inner_call(tokens: Tokens) -> bool:
    return any(end < len(tokens) and tokens[end].text == "(" for _, end, _ in dotted_names(tokens))


def surely_written(statement: str) -> set[tuple[str, ...]]:
    """The names that stand before an assignment's sign, or after `++` or `--`."""
    tokens = tokens_of(statement)
    signs = ["", *(token.text for token in tokens), ""]
    names = () if declared(statement) else dotted_names(tokens)
    return {path for start, end, path in names if signs[end + 1] in _ASSIGNING or signs[start] in ("++", "--")}


def maybe_written(statement: str) -> set[tuple[str, ...]]:
    """The names that may be written. They include arguments, which may be references, and any name in prose."""
    tokens = tokens_of(statement)
    if prints(statement):
        return set()
    names = list(dotted_names(tokens))
    found: set[tuple[str, ...]] = set()
    if is_prose(tokens) and not declared(statement):
        found = {path for _, _, path in names} | {(words,) for words in _runs_of_words(tokens)}
    signs = [token.text for token in tokens]
    if names and (signs[names[0][1] :][:2] == ["<", "-"] or signs[names[0][1] :][:1] == ["\N{LEFTWARDS ARROW}"]):
        found.add(names[0][2])
    if "=" in signs and "&" in signs[: signs.index("=")][-2:]:  # a reference, through which they can be written
        found |= {path for start, _, path in names if start > signs.index("=")}
    arguments_end = 0
    for start, end, path in names:
        before, after = tokens[start - 1].text if start else "", tokens[end].text if end < len(tokens) else ""
        if after == "[":
            after = "".join(token.text for token in tokens[closing(tokens, end) + 1 :][:1])
        is_argument = start < arguments_end and before in ("(", ",") and after in (")", ",")
        is_target = after == "," and start >= arguments_end and assigns(statement)
        if after in _ASSIGNING or before in ("++", "--", "&", ">>") or is_argument or is_target:
            found.add(path)
        if after == "(" or len(tokens) == end - start:
            if after == "(" and start >= arguments_end:
                arguments_end = closing(tokens, end)
            found |= {path[:-1]} if len(path) > 1 else set()
            if setter := _SETTER.fullmatch(path[-1]):
                found.add((*path[:-1], setter[1]))
    return found


def mentioned(statement: str) -> set[str]:
    """A statement's words and short runs of words, in lower case with nothing between them.

    A string counts only as a whole.
    """
    tokens = tokens_of(statement)
    if prints(statement):
        return set()
    strings = [token.text for token in tokens if token.kind == "string"]
    names = ["".join(path) for _, _, path in dotted_names(tokens)]
    return set(map(letters, [*strings, *names, *_runs_of_words(tokens)]))


def letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def _runs_of_words(tokens: Tokens) -> Iterator[str]:
    for start in range(len(tokens)):
        words = ""
        for token in tokens[start : start + _LONGEST_NAME]:
            if token.kind not in ("word", "number"):
                break
            words += token.text.strip("`")
            yield words
