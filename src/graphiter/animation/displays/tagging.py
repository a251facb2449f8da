"""A twin of a user's run in which a node or an edge can be told from a number, also where labels are integers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from graphiter.algorithms.authored.run import Run
from graphiter.core.handles import Edge, EdgeNumber, Node, NodeNumber
from graphiter.views.handle_view import HandleView, _Tagging


class _TaggingView(HandleView):
    def follow(self) -> None:
        super().follow()
        if self.size is not None:
            self.labels = _Tagging()

    def node(self, v: Node) -> Node:
        return NodeNumber(v) if type(v) is int else super().node(v)

    def edge(self, v: Node, w: Node, e: Edge) -> Edge:
        return self._tagged(super().edge(v, w, e))

    def _tagged(self, e: Edge) -> Edge:
        return EdgeNumber(e) if self.numbers_edges else e

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return ((self.node(w), self._tagged(e)) for w, e in super().out(v))

    def neighbours(self, v: Node) -> Iterable[Node]:
        return map(self.node, super().neighbours(v))

    def handles(self) -> Iterable[Node]:
        return list(map(self.node, super().handles()))

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return ((self.node(v), self.node(w), self._tagged(e)) for v, w, e in super().arcs())


class _TaggedRun(Run[object]):
    _view_class = _TaggingView


def tagged_twin(run: Run[object]) -> Run[object]:
    """It is made from the run's arguments, so the run itself need not be one that can be copied."""
    return _TaggedRun(run.graph, engine="python", **run._copy_options())
