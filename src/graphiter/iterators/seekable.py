"""Access by position to a sequence that can only be read from its start."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from graphiter.core.handles import NOWHERE

_WINDOW = 4096


class Tape:
    """Reads no further than it is asked to, and forgets what lies far behind, until it is once asked to go back."""

    def __init__(self, read: Callable[[], Iterable[Any]]) -> None:
        self.read = read
        self.start, self.keeps_all = 0, False
        self.items: Any = []
        self.rest: Iterator[Any] | None = None

    def get(self, position: int) -> Any:
        """The item, or NOWHERE."""
        if position < 0:
            return NOWHERE
        if position < self.start:
            self.start, self.keeps_all, self.items, self.rest = 0, True, [], None
        while position >= self.start + len(self.items):
            if not self.extend():
                return NOWHERE
        return self.items[position - self.start]

    def length(self) -> int:
        while self.extend():
            pass
        return self.start + len(self.items)

    def extend(self) -> bool:
        """Read on. False at the end."""
        rest, self.rest = self.rest, None  # a generator that raises is spent, so then the reading starts anew
        if rest is None:
            whole, passed = self.read(), self.start + len(self.items)
            if isinstance(whole, Sequence) and not passed:
                self.items, self.rest = whole, iter(())
                return len(whole) > 0
            rest = islice(whole, passed, None)
        item = next(rest, NOWHERE)
        self.rest = rest
        if item is NOWHERE:
            return False
        if len(self.items) == 2 * _WINDOW and not self.keeps_all:
            del self.items[:_WINDOW]
            self.start += _WINDOW
        self.items.append(item)
        return True
