"""A place among a node's edges on a filtered object graph, whose filter the algorithm may change."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Self

from graphiter.core.cursors import Cursor
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.runtime.machine import uncounted

Arc = tuple[Node, Edge]


class SiftedCursor(Persistent):
    """`view.out(node)`, or without `edges` its neighbours.

    Saving it has to read the remaining edges. From then on it asks the view again at each move, and passes over those
    that are hidden by then. An edge that was hidden and has come into view has no known place, so that is an error.
    """

    _follows_a_view = True

    def __init__(self, view: Adapter, edges: bool, node: Node) -> None:
        self.view, self.edges, self.node = view, edges, node
        self.reading: Cursor[Arc] | None = None
        self.ahead: list[Arc] = []
        self.known: list[Arc] | None = None
        """All that the view showed when `ahead` was read."""

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Node | Arc:
        arc = next(self._unsaved()) if self.known is None else self._next_ahead(self.known)
        return arc if self.edges else arc[0]

    def _unsaved(self) -> Cursor[Arc]:
        if self.reading is None:
            self.reading = Cursor(self.view.out, self.node, iter(self.view.out(self.node)))
        return self.reading

    def _shown(self) -> list[Arc]:
        with uncounted([self.view]):
            return list(self.view.out(self.node))

    def _next_ahead(self, known: list[Arc]) -> Arc:
        shown = set(self._shown())
        if not shown.issubset(known):
            raise GraphError(
                "the filter has let in an edge of a node at which this run was copied or pickled, "
                "and the run cannot tell whether it has passed that edge: freeze the graph beneath the filter"
            )
        while self.ahead:
            if (arc := self.ahead.pop()) in shown:
                return arc
        raise StopIteration

    def reopen(self) -> None:
        """An error leaves it where it was."""

    def _state(self) -> tuple[list[Arc], list[Arc]]:
        if self.known is None:
            self.ahead, self.known = self._unsaved().rest()[::-1], self._shown()
        return self.ahead.copy(), self.known

    def along(self, view: Adapter) -> SiftedCursor:
        twin = SiftedCursor(view, self.edges, self.node)
        twin.ahead, twin.known = self._state()
        return twin

    def _outward(self, translate: Callable[[object], object]) -> Iterator[object]:
        return iter([translate(item) for item in self.along(self.view)])

    def _saved(self) -> tuple[object, ...]:
        return getattr(self.view, "input", ""), self.view, self.edges, self.node, *self._state()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        saved[1].input = saved[0]
        self = cls(*saved[1:4])
        self.ahead, self.known = saved[4:]
        return self
