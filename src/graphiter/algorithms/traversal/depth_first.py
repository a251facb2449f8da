"""The skeleton of every depth-first search."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import Any

from graphiter.core.buffers import as_list
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.tables import ArrayStack, Stack


class Ancestors(Stack[tuple[Node, Iterable[tuple[Node, Edge]]]]):
    """The nodes above the one in hand, each with the edges that it has yet to read."""


class ArrayAncestors(ArrayStack[tuple[Node, Iterable[tuple[Node, Edge]]]], Ancestors, form_of=Ancestors):
    def first_room(self, room: Room) -> int:
        """Growing would copy them. Pages that the search does not reach cost nothing."""
        return room.size or 1


def depth_first(
    graph: Adapter, roots: Iterable[Node], entered: Container[Node], path: Ancestors
) -> Iterator[tuple[str, Node, Node, Edge]]:
    """Gives each move as `(move, v, w, e)`. Whoever takes them must put each node into `entered` as it is entered.

    root    `v` is entered as a root
    down    `w` is entered over the edge `e` of `v`
    across  the edge `e` of `v` leads to `w`, which has been entered before
    up      `v` is left
    """
    for v in roots:
        if v in entered:
            continue
        edges = graph.out(v)
        yield "root", v, NOWHERE, NOWHERE
        while True:
            for w, e in edges:
                if w in entered:
                    yield "across", v, w, e
                else:
                    path.append((v, edges))
                    edges = graph.out(w)
                    graph.prefetch_around(w)
                    yield "down", v, w, e
                    v = w
                    break
            else:
                yield "up", v, NOWHERE, NOWHERE
                if not path:
                    break
                v, edges = path.pop()


def open_nodes(path: Ancestors, event: Any, entering: str, crossing: str) -> list[Node]:
    """The nodes that are entered and not left, from the root on, after an event whose kinds have these names."""
    on_top = (
        [event[2 if event[0] == entering and len(event) > 2 else 1]]
        if event and event[0] in (entering, crossing)
        else []
    )
    return as_list(path._firsts()) + on_top
