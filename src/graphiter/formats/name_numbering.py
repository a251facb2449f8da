"""Numbers the names in a file, a block at a time.

A dict of a million texts misses the processor's cache several times for each look-up, one after the other. This hash
table lies in two arrays, so NumPy looks a whole block up at once, and only a new name becomes a Python object.
"""

from __future__ import annotations

import os
from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from graphiter.core.buffers import index_type
from graphiter.formats.text_cells import Cells

_LONGEST = 128
"""With a name of more bytes, the padded rows would be too large, and a dict does all the work."""


class NameTable:
    """`names` lists the names in the order in which they first appear. `most` bounds their number."""

    def __init__(self, longest: int, most: int) -> None:
        self.names: list[str] = []
        self.width = -(-longest // 8) if longest <= _LONGEST else 0
        self.rows = np.zeros((1, self.width), np.uint64)  # of each name, its bytes
        self.slots = np.full(2, -1, index_type(most))  # linear probing, at most a quarter full
        self.factors = np.frombuffer(os.urandom(8 * self.width), np.uint64) | 1  # so that no file collides by design
        self.known: dict[str, int] = defaultdict(count().__next__)

    def positions(self, cells: Cells) -> Any:
        if not self.width:
            return self._number(cells, self.known)
        rows = cells.padded(self.width)
        found, old = self._find(rows), len(self.names)
        if len(missing := np.flatnonzero(found < 0)):
            found[missing] = self._number(cells[missing], defaultdict(count(old).__next__))
            if len(self.names) > len(self.rows):
                capacity = 1 << len(self.names).bit_length()
                self.rows = np.concatenate([self.rows, np.zeros((capacity - len(self.rows), self.width), np.uint64)])
                self.slots, old = np.full(4 * capacity, -1, self.slots.dtype), 0
            self.rows[found[missing]] = rows[missing]
            self._insert(np.arange(old, len(self.names)))
        return found

    def _number(self, cells: Cells, known: dict[str, int]) -> Any:
        texts, old = cells.texts(), len(self.names)
        found = np.fromiter(map(known.__getitem__, texts), self.slots.dtype, len(texts))
        highest = np.maximum.accumulate(np.maximum(found, old - 1))  # it rises where a name first appears
        self.names += [texts[at] for at in np.flatnonzero(np.diff(highest, prepend=old - 1)).tolist()]
        return found

    def _homes(self, rows: Any) -> Any:
        mixed = np.zeros(len(rows), np.uint64)
        for words, factor in zip(rows.T, self.factors, strict=True):
            mixed ^= words
            for _ in range(2):
                mixed ^= mixed >> 32
                mixed *= factor
        return (mixed >> (65 - len(self.slots).bit_length())).view(np.int64)

    def _find(self, rows: Any) -> Any:
        """The position of each name, or -1."""
        found = np.empty(len(rows), self.slots.dtype)
        pending, at = np.arange(len(rows)), self._homes(rows)
        while len(pending):
            found[pending] = held = self.slots.take(at, mode="wrap")
            differs = np.logical_or.reduce([*(self.rows.take(held, axis=0) != rows).T]) & (held >= 0)
            others = np.flatnonzero(differs)
            pending, at, rows = pending[others], at[others] + 1, rows.take(others, axis=0)
        return found

    def _insert(self, positions: Any) -> None:
        at = self._homes(self.rows.take(positions, axis=0))
        while len(positions):
            free = self.slots[at] < 0
            self.slots[at[free]] = positions[free]  # of several that want one slot, one gets it
            lost = self.slots[at] != positions
            positions, at = positions[lost], (at[lost] + 1) % len(self.slots)
