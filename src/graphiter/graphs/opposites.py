"""Which two entries of a symmetric array graph are one undirected edge."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from graphiter.core.buffers import buffer, index_type
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Column = NDArray[Any]


class Opposites(Native):
    """These are for a graph in which each edge has one entry."""

    def opposite(self, e: int) -> int:
        return e

    def first(self, e: int) -> int:
        """The entry that stands for both: the one that leaves the lower node."""
        return e


UNPAIRED = Opposites()


class Mirrored(Opposites):
    """The entry from `v` to `w` is `v * size + w`."""

    fields = ("size",)

    def __init__(self, size: int) -> None:
        self.size = size

    def opposite(self, e: int) -> int:
        v, w = divmod(e, self.size)
        return w * self.size + v

    def first(self, e: int) -> int:
        return min(e, self.opposite(e))


class _Listed(Opposites):
    fields = ("opposites", "firsts")

    def __init__(self, count: int, rising: Column, falling: Column) -> None:
        import numpy as np

        opposites = np.arange(count, dtype=index_type(count))
        opposites[falling] = rising
        firsts = opposites.copy()
        opposites[rising] = falling
        self.opposites, self.firsts = buffer(opposites), buffer(firsts)

    def opposite(self, e: int) -> int:
        entry: int = self.opposites[e]
        return entry

    def first(self, e: int) -> int:
        entry: int = self.firsts[e]
        return entry


def opposites_of(graph: Adapter) -> Opposites:
    """A graph that can compute them has `_opposites`. For any other they are listed once, and kept with it."""
    computed: Opposites | None = getattr(graph, "_opposites", lambda: None)()
    if computed is not None:
        return computed
    stamp = graph.refresh()
    if graph._pairs is None or graph._pairs[0] != stamp:
        graph._pairs = stamp, _paired(graph)
    assert isinstance(graph._pairs[1], Opposites)
    return graph._pairs[1]


def _paired(graph: Adapter) -> Opposites:
    import numpy as np

    if hasattr(graph, "slot_arrays"):
        sources, targets, edges = graph.slot_arrays()
    else:
        sources, targets, edges = np.fromiter(graph.arcs(), np.dtype((np.int64, 3))).T
    up, down = sources < targets, sources > targets
    ends, rising = _in_order(graph, sources[up], targets[up], edges[up], is_falling=False)
    other_ends, falling = _in_order(graph, targets[down], sources[down], edges[down], is_falling=True)
    if not np.array_equal(ends, other_ends):
        shared = min(len(ends), len(other_ends))
        at = next(iter(np.flatnonzero(ends[:shared] != other_ends[:shared])), shared)
        raise one_sided(graph, *divmod(int(min([*ends[at : at + 1], *other_ends[at : at + 1]])), graph.size or 1))
    return _Listed(graph.edge_count or 0, rising, falling)


def _in_order(graph: Adapter, low: Column, high: Column, edges: Column, is_falling: bool) -> tuple[Column, Column]:
    """The two ends as one number, and the edges, by those. Parallel ones are in the order of their lengths."""
    import numpy as np

    size = graph.size or 1
    ends = low.astype(np.int64) * size + high.astype(np.int64)
    order = np.argsort(ends, kind="stable")
    ends, edges = ends[order], edges[order]
    again = np.flatnonzero(ends[1:] == ends[:-1])
    if len(again):
        places = np.union1d(again, again + 1)
        v, w = np.divmod(ends[places], size)[:: -1 if is_falling else 1]
        lengths = np.array(lengths_of(graph, v.tolist(), w.tolist(), edges[places].tolist()))
        edges[places] = edges[places][np.lexsort((lengths, ends[places]))]
    return ends, edges


def lengths_of(graph: Adapter, sources: list[Node], targets: list[Node], edges: list[Edge]) -> list[float]:
    """The graph's own lengths, or zeros if these are not all numbers."""
    try:
        return list(map(float, map(graph.lengths().get, sources, targets, edges)))
    except (GraphError, TypeError, ValueError, OverflowError):
        return [0.0] * len(edges)


def one_sided(graph: Adapter, v: Node, w: Node) -> GraphError:
    a, b = graph.labels.many([v, w])
    return GraphError(f"the graph is declared symmetric, but it has not as many edges from {a!r} to {b!r} as back")
