"""Queues and stacks in a film. Each is a linked list, so that a change costs the same however long the line is."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import Any

from graphiter.animation.film import NONE, Channel, Film

_LENGTH, _FIRST, _NEXT = range(3)
"""The entries of a line's channel. The node behind `v` is at `_NEXT + v`, and so the first is that behind NONE."""


class Line:
    """Distinct nodes, the next to be taken first. The page lists each with its text in the channel `shows`."""

    names: int | None = None
    """If the entries are not nodes, the channel of their texts."""

    def __init__(self, film: Film, title: str, shows: int = Channel.VALUE, channel: int = Channel.LINE) -> None:
        self.film, self.title, self.shows, self.channel = film, title, shows, channel
        self._before = {NONE: NONE}  # a ring: the last node stands before NONE

    def __contains__(self, v: int) -> bool:
        return v in self._before

    def __len__(self) -> int:
        return len(self._before) - 1

    @property
    def first(self) -> int:
        return self.film.get(self.channel, _FIRST)

    def push(self, v: int) -> None:
        """As on a stack."""
        self._insert(v, NONE)

    def append(self, v: int) -> None:
        """As in a queue."""
        self._insert(v, self._before[NONE])

    def remove(self, v: int) -> None:
        if v in self:
            self._link(self._before.pop(v), self.film.get(self.channel, _NEXT + v))
            self._count()

    def replace(self, nodes: Iterable[int]) -> None:
        self._before.clear()
        for v, w in pairwise([NONE, *dict.fromkeys(nodes), NONE]):
            self._link(v, w)
        self._count()

    def _insert(self, v: int, behind: int) -> None:
        self._link(v, self.film.get(self.channel, _NEXT + behind))
        self._link(behind, v)
        self._count()

    def _link(self, v: int, w: int) -> None:
        self.film.set(self.channel, _NEXT + v, w)
        self._before[w] = v

    def _count(self) -> None:
        self.film.set(self.channel, _LENGTH, len(self))


class Excerpt(Line):
    """The first entries of a line of anything. Entries count from 1, and `names` has at 0 the one to highlight."""

    names: int

    def __init__(self, film: Film, title: str) -> None:
        super().__init__(film, title, film.new_channel(), film.new_channel())
        self.names, self._length = film.new_channel(), 0
        self._numbers: dict[tuple[str, str, int], int] = {}

    def __len__(self) -> int:
        return self._length

    def show(self, rows: Sequence[tuple[str, str]], length: int, is_at_first: bool) -> None:
        """Each row is a text and a key. Unless a loop `is_at_first`, a row that a push has added is highlighted."""
        known, self._numbers, times, newest = self._numbers, {}, Counter[tuple[str, str]](), NONE
        for row in rows:
            times[row] += 1
            self._numbers[*row, times[row]] = known.get((*row, times[row]), NONE)
        used = set(known.values())
        free = (number for number in count(1) if number not in used)
        for entry, number in self._numbers.items():
            if number == NONE:
                newest = self._numbers[entry] = next(free)
                self.film.write(self.names, newest, entry[0])
                self.film.write(self.shows, newest, entry[1] or None)
        if is_at_first or length < self._length:
            newest = next(iter(self._numbers.values()), NONE) if is_at_first else NONE
        self.film.set(self.names, 0, newest)
        if list(known) != list(self._numbers) or length != self._length:
            self._length = length
            self.replace(self._numbers.values())


class PriorityLine(Line):
    """Least key first, and equal keys in the order of their arrival."""

    def __init__(self, film: Film, title: str, shows: Channel = Channel.VALUE, channel: Channel = Channel.LINE) -> None:
        super().__init__(film, title, shows, channel)
        self._entries: dict[int, tuple[Any, int, int]] = {}
        self._sorted: list[tuple[Any, int, int]] = []
        self._tickets = count()

    def key(self, v: int) -> Any:
        return self._entries[v][0]

    def offer(self, v: int, key: Any) -> None:
        """Add a node, or move it to its new key."""
        self.remove(v)
        entry = self._entries[v] = key, next(self._tickets), v
        at = bisect_left(self._sorted, entry)
        self._sorted.insert(at, entry)
        self._insert(v, self._sorted[at - 1][2] if at else NONE)

    def remove(self, v: int) -> None:
        if v in self:
            del self._sorted[bisect_left(self._sorted, self._entries.pop(v))]
            super().remove(v)
