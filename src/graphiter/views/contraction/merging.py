"""The edges of a graph whose nodes are in groups: those of all members, less the inner ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiter.core.compilable import python_only
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.graphs.wrapper import View
from graphiter.runtime.stores.groups import Groups

_PART_BITS = 56  # the views on top of this one take some of the rest


class Merging(View):
    """On an array graph each member's slots are parts. A part's low bits say which member, the rest which of its parts.

    The low bits are `member ^ v`, so that part 0 is the representative's own first part.
    """

    fields = ("base", "_groups", "_bits")
    _joins_parts = True

    def __init__(self, base: Any, groups: Groups, bits: int) -> None:
        self._groups, self._bits = groups, bits
        super().__init__(base)

    def _member_of(self, v: int, part: int) -> int:
        return v ^ (part & ((1 << self._bits) - 1))

    def span(self, v: int, part: int) -> Any:
        return self.base.span(self._member_of(v, part), part >> self._bits)

    def arc(self, v: int, part: int, slot: int) -> Any:
        w, e = self.base.arc(self._member_of(v, part), part >> self._bits, slot)
        if w != HOLE:
            w = self._groups.representative(w)
        return HOLE if w == v and self._groups.is_contracted(v) else w, e

    def next_part(self, v: int, part: int) -> Any:
        member = self._member_of(v, part)
        inner = self.base.next_part(member, part >> self._bits)
        if inner >= 0:
            if inner >> (_PART_BITS - self._bits):
                _needs_long_integers()
            return inner << self._bits | member ^ v
        member = self._groups.next_member(member)
        return -1 if member == v else member ^ v

    def _crossings(self, v: Node) -> Iterator[tuple[Node, Node, Node, Edge]]:
        """For each edge of the group: the member, the target, the target's representative, and the edge."""
        representative, alone = self._groups.representative, not self._groups.is_contracted(v)
        for member in self._groups.around(v):
            for w, e in self.base.out(member):
                target = representative(w)
                if alone or target != v:
                    yield member, w, target, e

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        return ((target, e) for _, _, target, e in self._crossings(v))


class MergingInEdges(Merging):
    """For object graphs, whose edges are `(source, target, edge)` of the graph beneath."""

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        return ((source, (u, member, e)) for member, u, source, e in self._crossings(v))


@python_only
def _needs_long_integers() -> None:
    """Contracted graphs are stacked so high that a part does not fit into a word."""
