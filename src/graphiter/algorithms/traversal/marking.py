"""What the searches that mark nodes have in common."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Self, TypeVar

from graphiter.algorithms.algorithm import Engine, handles_of
from graphiter.algorithms.built_in import BuiltIn
from graphiter.algorithms.order import Order
from graphiter.algorithms.path import Path
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Accessor
from graphiter.core.user_types import GraphLike, Marks, N
from graphiter.graphs import dispatch
from graphiter.runtime.stores.maps import Links, NodeSet
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite


class Marking(Composite):
    marks: NodeSet
    parent: Links
    order: NodeList


S = TypeVar("S", bound=Marking)


class Traversal(BuiltIn[S, N]):
    """The option `container` is the caller's queue or stack.

    A silent one serves a function that wants only the order. It stops once every node is marked, which skips most
    edges of a dense graph.
    """

    def __init__(
        self,
        graph: GraphLike[N],
        source: N,
        sources: Iterable[N] | None,
        marks: Marks[N] | None,
        container: object,
        engine: Engine | None,
    ) -> None:
        graph = dispatch.graph(graph)
        if container is not None and hasattr(container, "__len__") and len(container):
            raise GraphError(f"the {type(container).__name__} for the search must be empty")
        starts = handles_of(graph, source, sources, "source")
        super().__init__(graph, engine=engine, sources=starts, marks=marks, container=container)

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "enough": (self._is_silent and self.graph.size) or -1}

    def _new_marks(self) -> Any:
        if self.options["marks"] is None:
            return NodeSet()
        from graphiter.algorithms.supplied import supplied_marks

        return supplied_marks(self.options["marks"], self.graph)

    def reset(self, source: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Self:
        """Start again, from the same sources or from new ones, in the same storage."""
        self._choose_sources(source, sources)
        self._unmark()
        return super().reset()

    def _restart(self) -> None:
        self._unmark()
        super()._restart()

    def _unmark(self) -> None:
        """The caller's marks lose only what this run has added, and the caller's container is emptied."""
        if self.options["marks"] is not None:
            for v in self._reached():
                self._stores.marks.discard(v)
        if self.options["container"] is not None:
            self.options["container"].clear()

    def _reached(self) -> list[Node]:
        return as_list(self._stores.order.part())

    def _copy_options(self) -> dict[str, Any]:
        if isinstance(self.options["marks"], Accessor):
            raise GraphError(
                "a run whose marks are written through an accessor cannot be copied: both would share them"
            )
        return self.options | {name: copy.copy(self.options[name]) for name in ("marks", "container")}

    @property
    def order(self) -> Order[N]:
        """The nodes visited so far."""
        return self._order_of(self._stores.order)

    def marked(self, node: N) -> bool:
        """Whether the search has reached `node`."""
        return bool(self.graph.handle(node) in self._stores.marks)

    def parent(self, node: N) -> N | None:
        """The node from which `node` was reached; None for a source, and for a node that is not reached."""
        v, parents = self.graph.handle(node), self._stores.parent
        return self.graph.labels.label(parents[v]) if parents.has(v) else None

    def path(self, target: N) -> Path[N]:
        """The way by which `target` was reached. Its length is the number of its edges."""
        nodes, parents = [self.graph.handle(target)], self._stores.parent
        if not parents.has(nodes[0]) and nodes[0] not in self._reached():
            raise NoPath(f"the search has not reached {target!r}" + ("" if self.finished else " yet"))
        while parents.has(nodes[-1]):
            nodes.append(parents[nodes[-1]])
        nodes.reverse()
        edges = [next((e for x, e in self.graph.out(v) if x == w), NOWHERE) for v, w in pairwise(nodes)]
        if any(e is NOWHERE for e in edges):
            raise GraphError(f"the graph has changed: an edge on the way to {target!r} is gone")
        return Path(self.graph, nodes, edges, len(edges))
