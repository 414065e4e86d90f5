"""Properties as they are written. Operators become nodes of the expression tree, with their names unresolved."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.errors import Location, ModelError
from quantum.expressions.tree import TRUE, Apply, Constant, Expression, Name
from quantum.prism_language.declarations import Definition, definition
from quantum.prism_language.syntax import Parser

NOTHING = Name(())
"""Stands for a part that is left out."""

_RELATIONS = ("<", "<=", ">", ">=")
_OPERATORS = ("P", "Pmin", "Pmax", "R", "Rmin", "Rmax", "S", "T", "Tmin", "Tmax", "LRA")
_LTL = "a path formula that nests or combines temporal operators, as in LTL, is not supported; nest P operators instead"


@dataclass(frozen=True)
class Written:
    text: str
    name: str
    tree: Expression
    location: Location


class PropertyParser(Parser):
    """An operator's node holds its optimum, its relation, its threshold, its reward structure and its path."""

    def name(self) -> Name:
        """Reads a name, which can have the dots and indices of a UML model's names."""
        steps: list[str] = []
        while not steps or self.take("."):
            steps.append(self.word())
            if not self.in_bound and self.token.text == "[" and self.ahead().isdigit() and self.ahead(2) == "]":
                steps[-1] += f"[{self.ahead()}]"
                self.place += 3
        return Name(tuple(steps))

    def primary(self) -> Expression:
        word = self.token.text
        if self.token.kind == "text":
            return Apply("label", (Name((self.word("text"),)),))
        if word == "filter" and self.ahead() == "(":
            return self._filter()
        is_index = self.ahead(2).isdigit() and self.ahead(3) == "]"
        if word in ("E", "A") and self.ahead() == "[" and not is_index and not self.in_bound:
            raise ModelError(f"the path quantifier {word} is not supported; use P>0 or P>=1", self.location())
        if word == "multi" and self.ahead() == "(":
            raise ModelError("multi-objective properties are not supported", self.location())
        if word in _OPERATORS and not self.in_bound and (operator := self._operator()):
            return operator
        if word in ("F", "G", "X") and not self.in_bound and self._begins_path():
            raise ModelError(_LTL, self.location())
        return super().primary()

    def _filter(self) -> Expression:
        self.place += 2
        operator = {"&": "forall", "|": "exists", "+": "sum"}.get(self.take("&", "|", "+")) or self.word()
        self.expect(",")
        formula, states = self.expression(), self.expression() if self.take(",") else TRUE
        self.expect(")")
        return Apply("filter", (Name((operator,)), formula, states))

    def _operator(self) -> Expression | None:
        """Reads an operator, or gives None if the word is just a name: a component may well be called P or S."""
        start, word = self.place, self.word()
        kind, optimum = ("S", "") if word == "LRA" else (word[0], word[1:])
        structure: Expression = NOTHING
        if kind == "R" and self.take("{"):
            structure = self.primary()
            self.expect("}")
        optimum = optimum or self.take("min", "max")
        threshold: Expression = NOTHING
        if relation := self.take(*_RELATIONS):
            threshold = self._bound()
        if not (relation or (self.take("=") and self.take("?"))) or not self.take("["):
            if self.tokens[self.place - 1].text == "?":
                raise self.unexpected("'['")
            self.place = start
            return None
        path = self._operand(kind)
        result = Apply(kind, (Name((optimum,)), Name((relation,)), threshold, structure, path))
        if self.take("{"):
            states, operator = self.expression(), "forall" if relation else "state"
            self.expect("}")
            if self.take("{"):
                operator = self.expect("min", "max")
                self.expect("}")
            result = Apply("filter", (Name((operator,)), result, states))
        self.expect("]")
        return result

    def _operand(self, kind: str) -> Expression:
        """What stands in the operator's square brackets."""
        start = self.place
        try:
            if kind == "P":
                path = self._path()
            elif kind == "S":
                path = self.expression()
            else:
                path = self._reward_path()
            if self.token.text not in ("]", "{"):
                raise self.unexpected("']'")
        except ModelError as error:
            if error.problems[0].message.startswith("expected") and self._is_ltl(start, kind):
                raise ModelError(_LTL, self.location()) from None
            raise
        return path

    def _is_ltl(self, start: int, kind: str) -> bool:
        """Whether the operand that begins at `start` has a temporal operator anywhere but at its top."""
        squares, brackets, count = 0, 0, 0
        for place in range(start, len(self.tokens) - 1):
            before, text, after = (token.text for token in self.tokens[place - 1 : place + 2])
            squares += (text == "[") - (text == "]")
            brackets += (text == "(") - (text == ")")
            if squares < 0:
                break
            is_name = "." in (before, after) or after in (")", ",") or (text == "R" and after in ("{", "="))
            if squares or is_name or text not in ("X", "F", "G", "U", "W", "R"):
                continue
            count += 1
            is_at_top = place == start or (kind == "P" and not brackets and text in ("U", "W", "R"))
            if count > 1 or not is_at_top:
                return True
        return False

    def _bound(self) -> Expression:
        self.in_bound = True
        bound = self.sum()
        self.in_bound = False
        return bound

    def _interval(self) -> tuple[Expression, ...]:
        """Reads a time interval: its relation, and its one or two ends."""
        if self.token.text in ("^", "{"):
            raise ModelError("bounds on rewards or on steps in continuous time are not supported", self.location())
        if relation := self.take(*_RELATIONS, "="):
            return Name((relation,)), self._bound(), NOTHING
        if not self.take("["):
            return Name((">=",)), Constant(0), NOTHING
        start = self.expression()
        self.expect(",")
        end = self.expression()
        self.expect("]")
        return Name(("[",)), start, end

    def _begins_path(self) -> bool:
        following = self.tokens[self.place + 1]
        return following.kind in ("word", "text") or following.text in ("(", "!")

    def _is_bracketed(self) -> bool:
        """Whether one pair of brackets holds all of the path formula."""
        depth = 0
        for distance, token in enumerate(self.tokens[self.place :]):
            depth += (token.text == "(") - (token.text == ")")
            if depth <= 0:
                return distance > 0 and self.ahead(distance + 1) == "]"
        return False

    def _path(self) -> Expression:
        if self._is_bracketed():
            self.expect("(")
            path = self._path()
            self.expect(")")
            return path
        left: Expression = TRUE
        if self.token.text in ("X", "F", "G") and self.ahead() != ".":
            operator = self.word()
            interval = self._interval()
        else:
            left = self.expression()
            operator, interval = self.expect("U", "W", "R"), self._interval()
        right = self.expression()
        if self.token.text in ("U", "W", "R"):
            raise ModelError(_LTL, self.location())
        return Apply(operator, (*interval, left, right))

    def _reward_path(self) -> Expression:
        operator = self.expect("F", "C", "I", "S", "LRA")
        if operator == "F":
            if self.token.text in (*_RELATIONS, "["):
                raise ModelError("a reward with a bounded F is not supported; use C<=t", self.location())
            return Apply("F", (self.expression(),))
        has_time = self.expect("=") if operator == "I" else operator == "C" and self.take("<=")
        return Apply("S" if operator == "LRA" else operator, (self.expression(),) if has_time else ())


def parse_properties(text: str, origin: Location) -> tuple[list[Definition], list[Written]]:
    parser, definitions, properties = PropertyParser(text, origin), [], []
    while parser.token.kind != "end":
        if parser.token.text in ("const", "label", "formula") and (defined := definition(parser)):
            definitions.append(defined)
            continue
        location, name = parser.location(), ""
        if parser.token.kind == "text" and parser.ahead() == ":":
            name = parser.word("text")
            parser.expect(":")
        start, tree = parser.token.offset, parser.expression()
        last = parser.tokens[parser.place - 1]
        properties.append(Written(text[start : last.offset + len(last.text)], name, tree, location))
        if not parser.take(";") and parser.token.kind != "end" and parser.token.line == last.line:
            raise parser.unexpected("the end of the property")
    return definitions, properties
