"""The edges of a graph whose nodes are in groups: those of all members, less the inner ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import ClassVar

from graphiter.core.compilable import python_only
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.wrapper import View
from graphiter.runtime.stores.groups import Groups

_PART_BITS = 56  # the views on top of this one take some of the rest


class Merging(View):
    """On an array graph each member's slots are parts. A part's low bits say which member, the rest which of its parts.

    The low bits are `member ^ v`, so that part 0 is the representative's own first part.
    """

    fields: ClassVar[tuple[str, ...]] = ("base", "_groups", "_bits")
    _joins_parts = True

    def __init__(self, base: Adapter, groups: Groups, bits: int) -> None:
        self._groups, self._bits = groups, bits
        super().__init__(base)

    def _member_of(self, v: int, part: int) -> int:
        return v ^ (part & ((1 << self._bits) - 1))

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.base.span(self._member_of(v, part), part >> self._bits)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        w, e = self.base.arc(self._member_of(v, part), part >> self._bits, slot)
        if w != HOLE:
            w = self._groups.representative(w)
        return HOLE if w == v and self._groups.is_contracted(v) else w, e

    def next_part(self, v: int, part: int) -> int:
        member = self._member_of(v, part)
        inner = self.base.next_part(member, part >> self._bits)
        if inner >= 0:
            if inner >> (_PART_BITS - self._bits):
                _needs_long_integers()
            return inner << self._bits | member ^ v
        member = self._groups.next_member(member)
        return -1 if member == v else member ^ v

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        representative, alone = self._groups.representative, not self._groups.is_contracted(v)
        for member in self._groups.around(v):
            for w, e in self.base.out(member):
                target = representative(w)
                if alone or target != v:
                    yield target, e


@python_only
def _needs_long_integers() -> None:
    """Contracted graphs are stacked so high that a part does not fit into a word."""
