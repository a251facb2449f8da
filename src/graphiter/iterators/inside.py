"""An iterator inside an algorithm moves along the user's own graph, and tells what it finds in the view's handles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.iterators.sequences import Place, Track
from graphiter.views.edge_keys import EdgeKey
from graphiter.views.handle_view import HandleView


def beneath(graph: Adapter) -> Adapter:
    """The graph in the user's labels."""
    return graph.base if isinstance(graph, HandleView) else graph


def arc_in(graph: Adapter, arc: tuple[Node, Node, Edge]) -> tuple[Node, Node, Edge]:
    """An item of the graph `beneath` this one, as one of its own."""
    v, w, e = arc
    return (v, w, graph.edge(v, w, e)) if isinstance(graph, HandleView) and e is not NOWHERE else arc


def find_edge(graph: Adapter, track: Track, edge: object) -> Place:
    """The place of an edge as `graph` names it, on a track of the graph `beneath`."""
    if not isinstance(graph, HandleView):
        return track.find(edge)
    if graph.numbers_edges == isinstance(edge, EdgeKey):
        return None
    return track.search(lambda arc: bool(graph.edge(*arc) == edge))


@contextmanager
def own_edit(graph: Adapter) -> Iterator[None]:
    """Lets a run tell the changes that its text makes from those that others make in a pause."""
    before = graph.refresh()
    try:
        yield
    finally:
        if isinstance(graph, HandleView):
            first, last = graph.edited or (before, before)
            graph.edited = first if last == before else before, graph.refresh()
