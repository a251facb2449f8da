"""The base of graphs that lie in arrays, and the index of in-edges that they get by default."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar

from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.labels import POSITIONS, Labels
from graphiter.core.primitives import prefetch
from graphiter.core.protocols import Adapter


class ArrayAdapter(Adapter, Native):
    """A graph on the nodes 0 to `size - 1` that native code can walk.

    A node's edges lie in numbered slots, which `span` gives and `arc` reads. A slot may be a hole: a zero of
    a dense matrix, a wall, an edge that a filter hides. A view that joins several runs of slots, as an
    undirected or contracted graph does, numbers them as parts; for all other graphs `part` is always 0.
    """

    fields: ClassVar[tuple[str, ...]] = ("size",)
    size: int
    labels: Labels = POSITIONS

    def span(self, v: int, part: int) -> tuple[int, int]:
        """The first slot, and the one after the last."""
        raise NotImplementedError

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        """`(target, edge)`, with HOLE as the target if the slot holds no edge."""
        raise NotImplementedError

    def next_part(self, v: int, part: int) -> int:
        """The part that follows, or -1."""
        return -1

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        part = 0
        while part >= 0:
            for slot in range(*self.span(v, part)):
                w, e = self.arc(v, part, slot)
                if w != HOLE:
                    if not 0 <= w < self.size:
                        raise GraphError(f"an edge of node {v} leads to {w}, outside the graph's {self.size} nodes")
                    yield int(w), int(e)
            part = self.next_part(v, part)

    def handles(self) -> Iterable[Node]:
        return range(self.size)

    def has_node(self, v: Node) -> bool:
        return bool(0 <= v < self.size)

    def index_in_edges(self) -> Adapter:
        import numpy as np

        from graphiter.graphs.row_index import row_index

        sources, targets, edges = np.fromiter(self.arcs(), np.dtype((np.int64, 3))).T
        return _InEdgeRows(*row_index(self.size, targets, sources, edges))


class _InEdgeRows(ArrayAdapter):
    """The edges into `v` are the slots from `offsets[v]` to `offsets[v + 1]`."""

    fields = steady = ("offsets", "sources", "positions")
    extents = (("offsets", "nodes", 1, 1), ("sources", "slots", 1, 0), ("positions", "slots", 1, 0))

    def __init__(self, offsets: Any, sources: Any, positions: Any) -> None:
        self.offsets, self.sources, self.positions = buffer(offsets), buffer(sources), buffer(positions)
        self.size, self.edge_count = len(offsets) - 1, len(sources)

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.offsets[v], self.offsets[v + 1]

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.sources[slot], self.positions[slot]

    def prefetch(self, v: Node) -> int:
        prefetch(self.sources, self.offsets[v])
        prefetch(self.positions, self.offsets[v])
        return 0

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        slots = slice(self.offsets[v], self.offsets[v + 1])
        return zip(self.sources[slots], self.positions[slots])  # noqa: B905
