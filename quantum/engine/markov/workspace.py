"""The arrays that the exploration's kernels work on, grouped by job, and the meaning of their places.

`Explorer` holds the arrays and grows them. It groups them anew for each call, as a grown array is another one.
"""

from __future__ import annotations

from typing import NamedTuple

from quantum.engine.kernels import Flags, Floats, Indices, Ints

# counts: how much of each array is in use, the state to expand next, the work done, sizes, and whether loops are kept.
# In a partial exploration also the states that have been solved, and up to how many states any may be added.
STATES, EDGES, LABELS, RACES, CURRENT, WORK, HAZARDS, QUEUE, LOOPS, SOLVED, MOST, MOST_FORCED = range(12)

# flows, in a partial exploration: the least that earns a new state, the mission time, and then the sums and the
# numbers of those that escaped, by their halvings from 1.
THRESHOLD, TIME, SUMS = range(3)
BINS = 512
NUMBERS = SUMS + BINS

# Why `expand` returned, apart from the interpreter's statuses.
PAUSED, STATES_FULL, EDGES_FULL, LABELS_FULL, RACES_FULL = range(-1, -6, -1)


class Graph(NamedTuple):
    """The chain so far. States and labels are hash tables, and the edges of state s are starts[s] to starts[s + 1]."""

    state_slots: Indices
    states: Ints
    holds: Flags
    """For each state and condition, whether it holds. The hazards are the first conditions."""
    label_slots: Indices
    labels: Ints
    starts: Ints
    targets: Indices
    rates: Floats
    edge_labels: Indices


class Findings(NamedTuple):
    """What happens within steps and may deserve a warning."""

    races: Ints
    """Where two immediate commands conflict: a state, a label, a number of events and the interpreter's words."""
    glimpses: Ints
    """For each hazard, the state and the label of the first step in which it holds only on the way."""
    glimpsed: Flags
    """For each hazard, whether it has held within the current step."""


class Relevance(NamedTuple):
    """What a partial exploration judges new states by. In a full one, `weights` and `failures` are empty."""

    weights: Floats
    """For a solved state the time spent in it, and for a new one the flow into it."""
    failures: Indices
    """For each state, the number of failures on the way to it."""
    is_failure: Flags
    """For each event, whether it is a failure."""
    flows: Floats


class Scratch(NamedTuple):
    """The working memory of `expand`."""

    source: Ints
    """The interpreter's words in the state that is being expanded."""
    work: Ints
    """The words as the current step changes them."""
    earlier: Ints
    """The words at an earlier point of the step, to detect a loop."""
    key: Ints
    """The row to look up among the labels."""
    ready: Ints
    """The enabled timed commands."""
    ready_rates: Floats
    known_labels: Ints
    """For each command that needs no interpreter, its label once it has run. NONE for the others."""
    run_work: Ints
    """For each command, the work that is counted for running it."""
    trail: Ints
    stack: Floats
