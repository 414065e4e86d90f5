"""The ways in which CASE tools' code sends an event, respelt in QuantUM's action language."""

from __future__ import annotations

import re
from typing import NamedTuple

from quantum.expressions.code.tokens import DOTS, Tokens, closing, dotted_names, spelt, tokens_of

_NAME = r"[^\W\d]\w*"
_PATH = rf"{_NAME}(?:\.{_NAME})*"
# Each is matched against a statement whose arguments have been left out, and whose dots are all `.`.
_FORMS = (
    (re.compile(rf"(?:this\.)?({_NAME})\.({_NAME})\(\)\.(?:send|invoke)\(\)"), r"send `\2` via `\1`"),
    (re.compile(rf"(?:\^|raise )({_NAME})(?:\(\))?"), r"send `\1`"),
    (re.compile(rf"\^({_PATH})\.({_NAME})(?:\(\))?"), r"send `\2` to \1"),
)
_TO_ONE_PEER = re.compile(rf"(?:this\.)?({_NAME})\.({_NAME})\(\)\.(?:sendAt|invokeAt|reply)\(\)")
_LAST_ARGUMENTS = re.compile(r"\b(sendAt|invokeAt|reply)\s*\(([^,]*)(?:,.*)?\)\s*$")
_GENERATED = re.compile(rf"(?:(?:OUT_PORT\((\w+)\)|({_PATH}))\.)?C?GEN\(({_NAME})(?:\(.*\))?\)", re.DOTALL)
_SAP_INDEX = re.compile(r"\s*(\w+(\(\))?\s*(->|\.)\s*)?sapIndex0_?(\(\))?\s*")
_SIGNALLED = re.compile(rf'ALH\.sendSignal\("([^"`]+)"(?:, ?({_PATH}))?\)')


def without_arguments(statement: str) -> str:
    """The statement without its arguments, and with `.` for every kind of dot."""
    tokens, kept, place = _dotted(tokens_of(statement)), [], 0
    while place < len(tokens):
        kept.append(tokens[place])
        is_call = tokens[place].text == "(" and place > 0 and tokens[place - 1].kind == "word"
        place = max(closing(tokens, place), place + 1) if is_call else place + 1
    return _tight(kept)


class InnerCall(NamedTuple):
    text: str
    bare: str
    """The call without its arguments, and without `this`."""
    is_certain: bool
    """False if an operator before it can skip it."""


def calls_in(statement: str) -> list[InnerCall]:
    """The calls of a statement in the order in which they end, so an argument's comes first."""
    tokens, found = tokens_of(statement), []
    skipping = [place for place, token in enumerate(tokens) if token.text in ("&&", "||", "and", "or", "?", "if")]
    for start, end, path in dotted_names(tokens):
        if end < len(tokens) and tokens[end].text == "(" and not (start and tokens[start - 1].text in DOTS):
            last, name = closing(tokens, end), ".".join(path[path[0] in ("this", "self") and len(path) > 1 :])
            is_certain = not skipping or (start < skipping[0] and tokens[skipping[0]].text != "if")
            found.append((last, InnerCall(spelt(tokens[start : last + 1]), f"{name}()", is_certain)))
    return [call for _, call in sorted(found)]


def _dotted(tokens: Tokens) -> Tokens:
    return [token._replace(text=".") if token.text in DOTS else token for token in tokens]


def _tight(tokens: Tokens) -> str:
    """The tokens as text, with a space only between two words."""
    kinds = ["sign", *(token.kind for token in tokens)]
    return spelt([token._replace(is_spaced="sign" not in kinds[at : at + 2]) for at, token in enumerate(tokens)])


def as_send(statement: str) -> str | None:
    """UML-RT's `port.message(data).send()`, Rhapsody's `GEN`, Cameo's `ALH.sendSignal`, and `^event`."""
    bare, whole = without_arguments(statement), _tight(_dotted(tokens_of(statement)))
    for form, send in _FORMS:
        if match := form.fullmatch(bare):
            return match.expand(send)
    if match := _GENERATED.fullmatch(whole):
        return f"send `{match[3]}` " + (f"via `{match[1]}`" if match[1] else f"to {match[2] or 'this'}")
    if match := _SIGNALLED.fullmatch(whole):
        return f"send `{match[1]}` to {match[2] or 'this'}"
    return None


def sent_to_one_peer(statement: str) -> tuple[str, str] | None:
    """The port and the message of UML-RT's `sendAt` and `reply`, which reach just one of the port's peers."""
    match = _TO_ONE_PEER.fullmatch(without_arguments(statement))
    return (match[1], match[2]) if match else None


def is_reply(statement: str, action: str) -> bool:
    """Whether a send to one peer answers the message in hand: by `reply`, or at that message's `sapIndex`."""
    index = _LAST_ARGUMENTS.search(statement)
    if index is None or _SAP_INDEX.fullmatch(index[2]) or index[1] == "reply":
        return index is not None
    name = index[2].strip()
    values = re.findall(rf"\b{name}\s*(?:[-+*]?=(?!=)|\+\+|--)([^;\n]*)", action) if name.isidentifier() else []
    return len(values) == 1 and bool(_SAP_INDEX.fullmatch(values[0]))


def with_plain_sends(action: str) -> str:
    """An action in which each statement that is a foreign send is respelt, and all else is as it was."""
    tokens = tokens_of(action)
    if not any(path[-1] in ("send", "invoke", "GEN", "sendSignal") for _, _, path in dotted_names(tokens)):
        return action
    return _respelt(tokens) if any(map(as_send, _statements(tokens))) else action


def _pieces(tokens: Tokens) -> list[Tokens]:
    """Statements, and the braces, conditions and `else` round them."""
    cuts, place = [0], 0
    while place < len(tokens):
        text = tokens[place].text
        if text == "(":
            is_condition = place > 0 and tokens[place - 1].text == "if"
            place = closing(tokens, place)
            cuts += [place + 1] if is_condition else []
        elif text in (";", "\n", "{", "}", "else"):
            cuts += [place, place + 1]
        place += 1
    return [tokens[start:end] for start, end in zip(cuts, [*cuts[1:], len(tokens)], strict=True)]


def _statements(tokens: Tokens) -> list[str]:
    return list(map(spelt, _pieces(tokens)))


def _respelt(tokens: Tokens) -> str:
    return " ".join(as_send(piece) or piece for piece in _statements(tokens))
