"""A graph whose iterators survive deletions (thesis, section 2.3.1)."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator

from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.editing import EDGES, NODES, Mutable
from graphiter.graphs.editors import editor_of
from graphiter.graphs.wrapper import View


class SafeGraph(Mutable, View):
    """A `Graph`, a NetworkX graph or a dict, to be changed in place while iterators and loops go through it.

    An iterator whose item is deleted escapes to the nearest survivor. Make all changes through this object.

    >>> links = {1: [2, 3], 2: [3], 3: [1], 4: []}
    >>> safe = SafeGraph(links)
    >>> for node in safe.nodes:
    ...     if node % 2 == 0:
    ...         safe.remove_node(node)
    >>> links
    {1: [3], 3: [1]}
    """

    _shows_all = True

    def __init__(self, graph: GraphLike) -> None:
        self._editor = editor_of(dispatch.graph(graph))
        super().__init__(self._editor.graph)

    def _saved(self) -> tuple[object, ...]:
        return (self.base,)

    def refresh(self) -> Hashable:
        return self._editor.stamp()

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.base.neighbours(v)

    def handles(self) -> Collection[Node]:
        return self._editor.chain(NODES)

    def has_node(self, v: Node) -> bool:
        self.refresh()
        return self._editor.has_node(v)

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return ((entry[0], entry[1], self._editor.handle(entry)) for entry in self._editor.chain(EDGES))

    def count_edges(self) -> int:
        return self.base.count_edges()

    def transposed(self, exact: bool = False) -> Adapter:
        """The stamp of a dict misses changes of its edges, so the index is kept here, under the editor's."""
        return (View if isinstance(self.base, Mutable) else Adapter).transposed(self, exact)

    def index_in_edges(self) -> Adapter:
        return self.base.index_in_edges()
