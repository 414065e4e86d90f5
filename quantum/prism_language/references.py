"""Properties that use other properties by their names."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from quantum.errors import ModelError
from quantum.expressions.tree import Apply, Expression, Name
from quantum.prism_language.property_syntax import Written
from quantum.prism_language.syntax import MAX_DEPTH, TOO_DEEP

_MAX_REFERENCES = 1000
_STRUCTURE = 3
"""The place of the reward structure among the arguments of an R operator."""


def written_out(asked: Written, properties: Sequence[Written], labels: Collection[str]) -> Expression:
    """The asked property, with each property that it names put in. As in PRISM, a label of that name comes first."""
    references = 0

    def expanded(tree: Expression, users: tuple[str, ...], depth: int) -> Expression:
        nonlocal references
        if users and depth > MAX_DEPTH:
            raise ModelError(TOO_DEEP)
        match tree:
            case Apply("label", (Name((name,)),)):
                named = [other for other in properties if name and other.name == name]
                if not named or name in labels or name in ("init", "deadlock"):
                    return tree
                if len(named) > 1:
                    raise ModelError(f'{len(named)} properties are named "{name}"; rename all but one')
                if name in users:
                    raise ModelError(f'the property "{name}" is defined by itself: {" uses ".join([*users, name])}')
                references += 1
                if references > _MAX_REFERENCES:
                    raise ModelError(f"the property uses others more than {_MAX_REFERENCES:,} times")
                return expanded(named[0].tree, (*users, name), depth + 1)
            case Apply(operator, arguments):
                parts = [
                    argument if (operator, place) == ("R", _STRUCTURE) else expanded(argument, users, depth + 1)
                    for place, argument in enumerate(arguments)
                ]
                return Apply(operator, tuple(parts))
        return tree

    return expanded(asked.tree, (), 0)
