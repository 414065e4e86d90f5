"""A synchronous step as modules that synchronise: the parts that do not touch each other's new values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from quantum.errors import ModelError
from quantum.expressions import tree
from quantum.expressions.tree import FALSE, TRUE, Apply, Constant, Expression, Variable
from quantum.network.model import Assign, Body, Draw, Fault, If, Weighted, expressions_in, statements_in, with_rest
from quantum.prism_language.substitution import substituted

Updates = tuple[tuple[Variable, Expression], ...]

_MAX_PATHS = 100_000


@dataclass(frozen=True)
class Part:
    variables: tuple[Variable, ...]
    commands: list[tuple[Expression, list[tuple[Expression, Updates]]]]
    """The guard of each command, and its updates with their probabilities."""


@dataclass(frozen=True)
class _Path:
    pending: Body
    values: dict[Variable, Expression]
    conditions: tuple[Expression, ...] = ()
    guards: int | None = None
    """How many of the conditions came before the first draw. The others become a part of the probability."""
    chance: float = 1.0
    picks: tuple[int, ...] = ()

    def assuming(self, *conditions: Expression) -> _Path | None:
        known = tree.all_of(*self.conditions)
        terms = tree.conjuncts(tree.all_of(*(_given(condition, known) for condition in conditions)))
        if FALSE in terms or tree.ranges_in(tree.all_of(known, *terms))[1] == FALSE:
            return None
        return replace(self, conditions=(*self.conditions, *(term for term in terms if term != TRUE)))


def _given(condition: Expression, known: Expression) -> Expression:
    """The condition, simplified by taking `known` to be true."""
    facts, (ranges, _) = tree.conjuncts(known), tree.ranges_in(known)

    def simpler(term: Expression) -> Expression:
        if term in facts or tree.negation(term) in facts:
            return Constant(term in facts)
        if test := tree.as_range(term):
            variable, first, last = test
            lower, upper = ranges.get(variable, (variable.lower, variable.upper))
            if upper < first or last < lower or first <= lower <= upper <= last:
                return Constant(first <= lower <= last)
            return term
        match term:
            case Apply("and" | "or" as operator, terms):
                return (tree.all_of if operator == "and" else tree.any_of)(*map(simpler, terms))
            case Apply("not", (inner,)):
                return tree.negation(simpler(inner))
        return term

    return condition if isinstance(condition, Constant) else simpler(condition)


def parts(body: Body) -> Iterator[Part]:
    assignments = [statement for statement in body if isinstance(statement, Assign)]
    copies = {assignment.variable: assignment.value for assignment in assignments if assignment.variable.transient}
    groups: list[tuple[dict[Variable, None], list[int]]] = []
    for place, statement in enumerate(body):
        if isinstance(statement, Assign) and statement.variable in copies:
            continue
        written = dict.fromkeys(inner.variable for inner in statements_in((statement,)) if isinstance(inner, Assign))
        touched = {
            *written,
            *(variable for expression in expressions_in((statement,)) for variable in tree.variables_in(expression)),
        }
        joined = [group for group in groups if not touched.isdisjoint(group[0])]
        groups = [group for group in groups if touched.isdisjoint(group[0])]
        variables = {variable: None for assigned, _ in joined for variable in assigned} | written
        groups.append((variables, sorted([place, *(earlier for _, places in joined for earlier in places)])))
    for variables, places in groups:
        if lasting := tuple(variable for variable in variables if not variable.transient):
            yield Part(lasting, _commands(_Path(tuple(body[place] for place in places), copies), lasting))


def _commands(
    first: _Path, variables: tuple[Variable, ...]
) -> list[tuple[Expression, list[tuple[Expression, Updates]]]]:
    commands: defaultdict[tuple[Expression, tuple[int, ...]], list[tuple[Expression, Updates]]] = defaultdict(list)
    paths, count = [first], 0
    while paths:
        path, count = paths.pop(), count + 1
        if count > _MAX_PATHS:
            raise ModelError(f"the step of {variables[0].name} has too many cases to write as PRISM commands")
        if path.pending:
            paths += reversed(list(filter(None, _onwards(path))))
            continue
        guard, later = path.conditions[: path.guards], path.conditions[len(path.conditions[: path.guards]) :]
        ranges, rest = tree.ranges_in(tree.all_of(*guard))
        bounded = tree.all_of(*(tree.within(variable, *ends) for variable, ends in ranges.items()))
        if (whole := tree.all_of(bounded, _given(rest, bounded))) == FALSE:
            continue
        chance = tree.choice(tree.all_of(*later), Constant(path.chance), Constant(0))
        updates = tuple(
            (variable, path.values[variable])
            for variable in variables
            if path.values.get(variable, variable) is not variable
        )
        commands[whole, path.picks].append((chance, updates))
    return [(guard, updates) for (guard, _), updates in commands.items()]


def _onwards(path: _Path) -> Iterator[_Path | None]:
    """The paths that follow from the next statement. Those that end in an error are left out."""
    statement, path = path.pending[0], replace(path, pending=path.pending[1:])

    def then(body: Body, *conditions: Expression) -> _Path | None:
        return replace(path, pending=body + path.pending).assuming(*conditions)

    match statement:
        case Assign(variable, value):
            value = substituted(value, path.values)
            if not isinstance(value, Constant) or variable.lower <= value.value <= variable.upper:
                yield replace(path, values=path.values | {variable: value})
        case If(cases, otherwise):
            failed: list[Expression] = []
            for test, inner in (*cases, (TRUE, otherwise)):
                if inner and isinstance(inner[0], Fault):
                    continue
                holds = substituted(test, path.values)
                yield then(inner, *failed, holds)
                failed.append(tree.negation(holds))
        case Weighted(options):
            for number, (test, inner) in enumerate(options):
                picked = then(inner, substituted(test, path.values))
                yield picked and replace(picked, picks=(*path.picks, number))
        case Draw(branches, rest):
            chances = [substituted(chance, path.values) for chance, _ in branches]
            if open_ := next((chance for chance in chances if isinstance(chance, Apply)), None):
                for holds, chance in (
                    (open_.arguments[0], open_.arguments[1]),
                    (tree.negation(open_.arguments[0]), Constant(0)),
                ):
                    place = chances.index(open_)
                    decided = (*branches[:place], (chance, branches[place][1]), *branches[place + 1 :])
                    yield then((replace(statement, branches=decided),), holds)
                return
            numbers = with_rest([chance.value for chance in chances if isinstance(chance, Constant)])
            for value_, inner in zip(numbers, [*(inner for _, inner in branches), rest], strict=True):
                if value_ > 0 and numbers[-1] >= 0:
                    guards = len(path.conditions) if path.guards is None and value_ < 1 else path.guards
                    yield replace(path, pending=inner + path.pending, chance=path.chance * value_, guards=guards)
        case _ if not isinstance(statement, Fault):
            yield path
