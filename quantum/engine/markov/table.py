"""An open-addressing hash table that numbers rows of words.

`rows` holds the keys in the order of their arrival. `slots`, whose length is a power of two, holds a row's number plus
one, or 0 where it is free. A search begins at the key's hash and goes on slot by slot.
"""

from __future__ import annotations

import numpy as np

from quantum.engine.kernels import Indices, Ints, doubled, kernel


@kernel
def find_or_add(slots: Indices, rows: Ints, count: int, key: Ints) -> int:
    """The number of the row that starts `key`. If that is `count`, the row is new; a negative one is not added."""
    width = rows.shape[1]
    mixed = np.uint64(0)
    for word in range(width):
        mixed = (mixed ^ np.uint64(key[word])) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    mask = len(slots) - 1
    slot = np.int64(mixed >> np.uint64(1)) & mask
    while slots[slot]:
        row = slots[slot] - 1
        word = 0
        while word < width and rows[row, word] == key[word]:
            word += 1
        if word == width:
            return row  # type: ignore[no-any-return]
        slot = (slot + 1) & mask
    if count < 0:
        return count
    slots[slot] = count + 1
    for word in range(width):
        rows[count, word] = key[word]
    return count


@kernel
def _rehash(slots: Indices, rows: Ints, first: int, count: int) -> None:
    for row in range(first, count):
        find_or_add(slots, rows, row, rows[row])


class Table:
    """The arrays behind `find_or_add`. Rows before `first` are never found, so they can stand for special cases."""

    def __init__(self, width: int, first: int = 0, capacity: int = 1024) -> None:
        self._first = first
        self.rows: Ints = np.zeros((capacity, width), np.int64)
        self.slots: Indices = np.zeros(2 * capacity, np.int32)

    def grow(self, count: int) -> None:
        self.rows = doubled(self.rows)
        self.slots = np.zeros(2 * len(self.rows), np.int32)
        _rehash(self.slots, self.rows, self._first, count)
