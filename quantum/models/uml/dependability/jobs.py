"""Repair jobs: the pieces of work that each take one crew."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from quantum.errors import Location
from quantum.expressions.tree import FALSE, Constant, Expression, Variable, any_of
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.drawn_repairs import split_into_jobs
from quantum.models.uml.structure.components import DrawnRepair, Unit
from quantum.network.model import Body

Subject = DrawnRepair | Variable | None
"""What a step works on: a drawn repair, a failure mode, or the whole unit."""


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    unit: Unit
    commands: list[int]
    """The places of the job's steps among the timed commands."""
    is_due: Expression
    """Whether a crew could work on the job now."""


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


def jobs_of(context: Context, unit: Unit, has_queue: bool) -> list[Job]:
    """The repair jobs of a unit: one for each failure mode, and one or more for each orthogonal region."""
    states = [subject.state for subject in unit.repair_steps.values() if isinstance(subject, DrawnRepair)]
    groups: defaultdict[Variable | None, dict[int, Subject]] = defaultdict(dict)
    for command, subject in unit.repair_steps.items():
        if context.timed_commands[command].rate == Constant(0):
            continue
        if isinstance(subject, DrawnRepair):
            has_rival = any(subject.state.is_orthogonal_to(state) for state in states)
            groups[subject.state.variable if has_rival else None][command] = subject
        else:
            groups[subject][command] = subject
    jobs = []
    for variable, steps in groups.items():
        name = variable.name if variable else unit.name
        drawn = [subject for subject in dict.fromkeys(steps.values()) if isinstance(subject, DrawnRepair)]
        parts = split_into_jobs(context, unit, drawn) if has_queue else []
        if len(parts) <= 1:
            jobs.append(_job(context, name, unit, list(steps)))
            continue
        for number, part in enumerate(parts, 1):
            commands = [command for command, subject in steps.items() if subject in part]
            jobs.append(_job(context, f"{name}.job{number}", unit, commands))
    return jobs


def _job(context: Context, name: str, unit: Unit, commands: list[int]) -> Job:
    is_due = any_of(*(context.timed_commands[command].guard for command in commands))
    if context.freedom:
        is_due = context.freedom.unknowns.possible(is_due)
    return Job(name, unit, commands, is_due)
