"""Places among a node's edges, in the interpreter: iterators that can be copied, saved, and resumed after an error."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import compress, islice, repeat
from operator import length_hint
from typing import Any, Generic, TypeVar, cast

from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent

T = TypeVar("T")

NUMBERS = range(2**62)
"""What to zip a row with to number its edges. Unlike `itertools.count`, its iterator can be copied."""
_EMPTY: tuple[Iterable[object], ...] = [], (), set(), {}, {}.items(), {}.values(), range(0)
PLAIN = frozenset(type(iter(each)) for each in _EMPTY)
"""The iterators that cannot fail half way, and that Python can copy."""

_TICKS = range(1, 2**62)


class Cursor(Persistent, Generic[T]):
    """Reads `read(node)`, which may be a generator. It counts the items, since an error ends a generator for good."""

    def __init__(self, read: Callable[[Node], Iterable[T]], node: Node, items: Iterator[T]) -> None:
        self.read, self.node = read, node
        self.ticks = iter(_TICKS)
        self.items: Iterator[T] | None = compress(items, self.ticks)
        self.ahead: list[T] = []

    def __iter__(self) -> Iterator[T]:
        """A loop runs at the speed of this, and whoever runs the loop calls `reopen` after an error."""
        if self.items is None:
            done = len(_TICKS) - length_hint(self.ticks)
            self.items = compress(islice(self.read(self.node), done, None), self.ticks)
        return self.items

    def __next__(self) -> T:
        try:
            return next(iter(self))
        except StopIteration:
            raise
        except BaseException:
            self.reopen()
            raise

    def reopen(self) -> None:
        if type(self.items) is compress:
            self.items = None

    def rest(self) -> list[T]:
        """The items that remain. They are read now, and kept."""
        if type(self.items) not in PLAIN:
            try:
                self.ahead.extend(iter(self))
            except BaseException:
                self.ticks = iter(_TICKS[len(_TICKS) - length_hint(self.ticks) - len(self.ahead) :])
                self.items, self.ahead = None, []
                raise
            self.items = iter(self.ahead)
        return self.ahead[len(self.ahead) - length_hint(self.items) :]

    def _saved(self) -> tuple[object, ...]:
        return self.node, self.rest()

    @classmethod
    def _restored(cls, *saved: object) -> Cursor[T]:
        return cursor_over(*saved)  # type: ignore[arg-type]


class Row(zip):  # type: ignore[type-arg]
    """The edges of a node of an array graph, as a zip of plain iterators. Native code needs to know the `node`."""

    __slots__ = ("node",)
    node: Node


def cursor_over(node: Node, rest: list[T]) -> Cursor[T]:
    cursor = Cursor(lambda _: rest, node, iter(()))
    cursor.ahead, cursor.items = rest, iter(rest)
    return cursor


def iterator_of(items: Iterable[T]) -> Iterable[T]:
    """`iter`, except that a cursor stays itself."""
    return items if type(items) is Cursor else iter(items)  # type: ignore[comparison-overlap]


def users_iter(source: Any, *sentinel: object) -> Iterable[Any]:
    """The same with both forms of `iter`."""
    return iter(source, *sentinel) if sentinel else iterator_of(source)


def twin_of(iterator: object) -> object:
    """An iterator that gives the same items independently, or None if this is none of the kinds above."""
    if type(iterator) is Cursor:
        return cursor_over(iterator.node, iterator.rest())
    if type(iterator) is repeat:
        return iterator
    if type(iterator) in PLAIN:
        make, arguments, *position = cast("tuple[Any, ...]", iterator.__reduce__())
        twin = make(*arguments)
        if position and position[0] is not None:
            twin.__setstate__(position[0])
        return twin
    if isinstance(iterator, zip):
        columns = [twin_of(each) for each in iterator.__reduce__()[1]]
        if None not in columns:
            rest: list[tuple[Node, Edge]] = list(zip(*columns, strict=False))
            return cursor_over(getattr(iterator, "node", None), rest)
    return None
