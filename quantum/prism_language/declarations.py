"""A PRISM file as it is written."""

from __future__ import annotations

from dataclasses import dataclass, field

from quantum.errors import Location, ModelError
from quantum.expressions.tree import Constant, Expression
from quantum.network.model import Kind, Reward
from quantum.prism_language.syntax import Parser

KINDS = {
    "ctmc": Kind.CTMC, "stochastic": Kind.CTMC, "dtmc": Kind.DTMC, "probabilistic": Kind.DTMC,
    "mdp": Kind.MDP, "nondeterministic": Kind.MDP,
}  # fmt: skip
UNSUPPORTED = {
    "system": "a system ... endsystem block", "clock": "a clock", "invariant": "an invariant",
    "observables": "partial observation", "observable": "partial observation", "player": "a game's player",
    **{kind: f"the model type {kind}" for kind in ("pta", "pomdp", "popta", "smg", "ma", "ctmdp", "lts", "csg")},
}  # fmt: skip


@dataclass(frozen=True)
class Definition:
    """A constant, formula or label."""

    keyword: str
    name: str
    value: Expression | None
    location: Location
    type: str = "int"


@dataclass(frozen=True)
class Declared:
    """A variable. One with no range is a Boolean."""

    name: str
    range: tuple[Expression, Expression] | None
    initial: Expression | None
    location: Location


@dataclass(frozen=True)
class Command:
    action: str
    guard: Expression
    updates: list[tuple[Expression, list[tuple[str, Expression]]]]
    location: Location


@dataclass(frozen=True)
class Module:
    name: str
    location: Location
    variables: list[Declared] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
    original: str = ""
    renaming: dict[str, str] = field(default_factory=dict)


@dataclass
class Declarations:
    kind: Kind | None = None
    definitions: list[Definition] = field(default_factory=list)
    globals: list[Declared] = field(default_factory=list)
    modules: list[Module] = field(default_factory=list)
    rewards: list[tuple[str, list[Reward]]] = field(default_factory=list)
    initial: tuple[Expression, Location] | None = None


def definition(parser: Parser) -> Definition | None:
    keyword = parser.take("const", "formula", "label", "rate", "prob")
    if not keyword:
        return None
    kind = "double" if keyword in ("rate", "prob") else "int"
    if keyword == "const":
        kind = {"rate": "double", "prob": "double", "": "int"}.get(
            word := parser.take("int", "double", "bool", "rate", "prob"), word
        )
    keyword = keyword if keyword in ("formula", "label") else "constant"
    location = parser.location(f"{keyword} {parser.token.text}")
    name = parser.word("text" if keyword == "label" else "word")
    has_value = parser.take("=") if keyword == "constant" else parser.expect("=")
    value = parser.expression() if has_value else None
    parser.expect(";")
    return Definition(keyword, name, value, location, kind)


def parse_model(text: str, file: str) -> Declarations:
    parser, found = Parser(text, Location(file)), Declarations()
    while parser.token.kind != "end":
        location = parser.location()
        if keyword := parser.take(*KINDS):
            if found.kind is not None:
                raise ModelError("the model type is given twice", location)
            found.kind = KINDS[keyword]
        elif defined := definition(parser):
            found.definitions.append(defined)
        elif parser.take("global"):
            found.globals.append(_variable(parser))
        elif parser.take("module"):
            found.modules.append(_module(parser))
        elif parser.take("rewards"):
            found.rewards.append(_rewards(parser))
        elif parser.take("init"):
            if found.initial is not None:
                raise ModelError("there are two init blocks; join them", location)
            found.initial = parser.expression(), Location(file, location.line, "init block")
            parser.expect("endinit")
        else:
            _refuse(parser)
            raise parser.unexpected("a model type, const, formula, label, global, module, rewards or init")
    return found


def _refuse(parser: Parser) -> None:
    if parser.token.text in UNSUPPORTED:
        raise ModelError(f"{UNSUPPORTED[parser.token.text]} is not supported", parser.location())


def _variable(parser: Parser) -> Declared:
    location = parser.location(f"variable {parser.token.text}")
    name, ends = parser.word(), None
    parser.expect(":")
    _refuse(parser)
    if parser.take("int"):
        raise ModelError("an unbounded integer is not supported; give it a range, such as [0..100]", location)
    if parser.expect("bool", "[") == "[":
        lower = parser.expression()
        parser.expect("..")
        ends = lower, parser.expression()
        parser.expect("]")
    initial = parser.expression() if parser.take("init") else None
    parser.expect(";")
    return Declared(name, ends, initial, location)


def _module(parser: Parser) -> Module:
    location = parser.location(f"module {parser.token.text}")
    name = parser.word()
    if parser.take("="):
        module = Module(name, location, original=parser.word())
        parser.expect("[")
        while True:
            old = parser.word()
            parser.expect("=")
            if old in module.renaming:
                raise ModelError(f"'{old}' is renamed twice", location)
            module.renaming[old] = parser.word()
            if parser.expect(",", "]") == "]":
                parser.expect("endmodule")
                return module
    module = Module(name, location)
    while not parser.take("endmodule"):
        if parser.token.text == "[":
            module.commands.append(_command(parser, parser.location(location.element)))
        elif parser.ahead() == ":":
            module.variables.append(_variable(parser))
        else:
            _refuse(parser)
            raise parser.unexpected("a variable, a command or 'endmodule'")
    return module


def _action(parser: Parser) -> str:
    parser.expect("[")
    action = "" if parser.token.text == "]" else parser.word()
    parser.expect("]")
    return action


def _command(parser: Parser, location: Location) -> Command:
    command = Command(_action(parser), parser.expression(), [], location)
    parser.expect("->")
    while True:
        weight: Expression = Constant(1)
        is_bare = (
            parser.ahead(2) == "'" if parser.token.text == "(" else (parser.token.text, parser.ahead()) == ("true", ";")
        )
        if not is_bare or command.updates:
            if parser.token.text == "[":
                raise ModelError("interval probabilities are not supported", location)
            weight = parser.expression()
            parser.expect(":")
        command.updates.append((weight, [] if parser.take("true") else _assignments(parser)))
        if parser.expect(";", *(() if is_bare else ("+",))) == ";":
            return command


def _assignments(parser: Parser) -> list[tuple[str, Expression]]:
    assignments: list[tuple[str, Expression]] = []
    while not assignments or parser.take("&"):
        parser.expect("(")
        name = parser.word()
        parser.expect("'")
        parser.expect("=")
        assignments.append((name, parser.expression()))
        parser.expect(")")
    return assignments


def _rewards(parser: Parser) -> tuple[str, list[Reward]]:
    name, items = parser.word("text") if parser.token.kind == "text" else "", []
    while not parser.take("endrewards"):
        location = parser.location(f"rewards {name}".strip())
        action = _action(parser) if parser.token.text == "[" else None
        guard = parser.expression()
        parser.expect(":")
        items.append(Reward(guard, parser.expression(), action, location))
        parser.expect(";")
    return name, items
