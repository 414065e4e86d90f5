"""Repair jobs: the pieces of work that each take one crew."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from quantum.errors import Location
from quantum.expressions.tree import FALSE, Constant, Expression, Variable, any_of
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.chart import Node
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Body

Subject = Node | Variable | None
"""What a repair mends: the state that it leaves, a failure mode, or the whole unit."""


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    unit: Unit
    commands: list[int]
    """The places of its steps among the timed commands."""
    is_due: Expression
    """Whether a crew could work on it now."""


def add_repair_step(
    context: Context,
    unit: Unit,
    subject: Subject,
    guard: Expression,
    rate: Expression | float,
    body: Body,
    location: Location,
) -> None:
    """A timed step that also waits for a crew, once the unit's repair unit has made its queue."""
    if guard != FALSE:
        unit.repair_steps[len(context.timed_commands)] = subject
        context.timed(guard, rate, body, location)


def add_mode_repair(
    context: Context, unit: Unit, mode: Variable, rate: float, body: Body, location: Location, is_transient: bool
) -> None:
    """The end of a failure mode at its repairRate. A transient mode needs no crew."""
    unit.modes_with_repair_rate.add(mode)
    if is_transient:
        context.timed(mode, rate, body, location)
    else:
        add_repair_step(context, unit, mode, mode, rate, body, location)


def jobs_of(context: Context, unit: Unit) -> list[Job]:
    """One for each failure mode and each orthogonal region. The stages and outcomes of one repair share a job."""
    states = [subject for subject in unit.repair_steps.values() if isinstance(subject, Node)]
    groups: defaultdict[Variable | None, list[int]] = defaultdict(list)
    for command, subject in unit.repair_steps.items():
        if context.timed_commands[command].rate == Constant(0):
            continue
        if isinstance(subject, Node):
            has_rival = any(subject.is_orthogonal_to(state) for state in states)
            groups[subject.variable if has_rival else None].append(command)
        else:
            groups[subject].append(command)
    jobs = []
    for variable, commands in groups.items():
        is_due = any_of(*(context.timed_commands[command].guard for command in commands))
        if context.freedom:
            is_due = context.freedom.unknowns.possible(is_due)
        jobs.append(Job(variable.name if variable else unit.name, unit, commands, is_due))
    return jobs
