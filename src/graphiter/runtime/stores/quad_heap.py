"""A 4-ary heap in one array, for native code. `Buckets` keeps in it what its buckets cannot take."""

from __future__ import annotations

from ctypes import addressof, c_char
from typing import Any

from graphiter.core.buffers import Buffer, buffer
from graphiter.core.primitives import grown, precedes
from graphiter.runtime.stores.store import Celled, unfilled

LAST = 2**63 - 1
_ROOT = 6  # the word of the root. With three idle entries before it, four siblings share a cache line.
_SLACK = 16


class QuadHeap(Celled):
    """An entry is two words, a rank and a tag, which are compared as one 128-bit number without a branch.

    The three entries after the last hold the greatest rank, so `pop` need not count children.
    """

    mutable = ("words", "end")
    growing = ("words",)
    _resident = ("end",)
    unchecked = ("words",)  # push leaves eight words beyond `end`, and nothing reads further
    words: Buffer

    def __init__(self, capacity: int) -> None:
        self.new_cells()
        self.allocate(capacity)

    def allocate(self, capacity: int) -> None:
        words = unfilled(_ROOT + 2 * capacity + _SLACK + 8, "int64").obj
        self.words = buffer(words[-addressof(c_char.from_buffer(words)) // 8 % 8 :][: len(words) - 8])
        self.clear()

    @property
    def capacity(self) -> int:
        return (len(self.words) - _ROOT - _SLACK) // 2

    def clear(self) -> None:
        self.end = _ROOT
        self.words.obj[_ROOT : _ROOT + 8].fill(LAST)

    def make_room(self) -> None:
        if self.end + _SLACK >= len(self.words):
            self.words = grown(self.words)

    def push(self, rank: int, tag: int) -> None:
        self.make_room()
        words, at = self.words, self.end
        self.end = at + 2
        words[at + 6] = words[at + 7] = LAST
        while at > _ROOT:
            parent = ((at >> 3) + 2) << 1
            if not precedes(rank, tag, words[parent], words[parent + 1]):
                break
            words[at], words[at + 1] = words[parent], words[parent + 1]
            at = parent
        words[at], words[at + 1] = rank, tag

    def leads(self, rank: int, tag: int) -> bool:
        """Whether the heap has an entry that precedes this one."""
        return precedes(self.words[_ROOT], self.words[_ROOT + 1], rank, tag)

    def pop(self) -> tuple[int, int]:
        words, end = self.words, self.end - 2
        if end < _ROOT:
            self.refuse()
        top = words[_ROOT], words[_ROOT + 1]
        self.end = end
        rank, tag = words[end], words[end + 1]
        words[end] = words[end + 1] = LAST
        at = _ROOT
        while 4 * at - 16 < end:
            a = 4 * at - 16
            b = a + 4
            a += 2 * precedes(words[a + 2], words[a + 3], words[a], words[a + 1])
            b += 2 * precedes(words[b + 2], words[b + 3], words[b], words[b + 1])
            a += (b - a) * precedes(words[b], words[b + 1], words[a], words[a + 1])
            if not precedes(words[a], words[a + 1], rank, tag):
                break
            words[at], words[at + 1] = words[a], words[a + 1]
            at = a
        if end > _ROOT:
            words[at], words[at + 1] = rank, tag
        return top

    def size(self) -> int:
        return (self.end - _ROOT) >> 1

    def entries(self) -> Any:
        """A row of rank and tag for each entry."""
        return self.words.obj[_ROOT : self.end].reshape(-1, 2)

    def tags(self) -> Any:
        return self.words.obj[_ROOT + 1 : self.end : 2]

    def load(self, ranks: Any, tags: Any) -> None:
        """Replace the entries. Being in order, they are a heap already."""
        self.end = _ROOT + 2 * len(ranks)
        self.entries()[:, 0], self.entries()[:, 1] = ranks, tags
        self.words.obj[self.end : self.end + 8] = LAST
