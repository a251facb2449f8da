"""What all displays of a run share: its handles as the scene's numbers, its values as texts, and the present step."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Collection, Hashable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from numbers import Number

from graphiter.animation.film import NONE, Channel, Film, State, mention, text_of
from graphiter.animation.scene import Scene
from graphiter.core.handles import NOWHERE, Edge, EdgeNumber, Node, NodeNumber
from graphiter.runtime.stores.tables import Deque, Table
from graphiter.views.edge_keys import EdgeKey
from graphiter.views.handle_view import HandleView

COLOURS = (State.DONE, State.SECOND_DONE, State.THIRD_DONE)
"""Those of the first sets of nodes."""
_MOST_ITEMS = 6
_LONGEST_TEXT = 120


class Stage:
    def __init__(self, scene: Scene, film: Film, view: HandleView) -> None:
        self.scene, self.film, self.view = scene, film, view
        self.step, self.is_last = 0, False
        self.ends, self.crossed = (NONE, NONE), NONE
        """The step's nodes and its edge."""
        self.notes: list[str] = []
        """What the step has changed, in words."""
        self.loops: dict[int, int] = {}
        """For each list that a loop is reading, by its `id`, the position of the loop's item."""
        self._colours: dict[int, list[State]] = {}
        self._queued = Counter[int]()

    def node(self, handle: Node) -> int:
        """NONE if it is no node."""
        scene, graph = self.scene, self.scene.graph
        if handle is NOWHERE or (graph.size is not None and not (isinstance(handle, int) and 0 <= handle < graph.size)):
            return NONE
        return self.labelled(
            graph.labels.label(int(handle) if type(handle) is NodeNumber else handle), not scene.is_whole
        )

    def labelled(self, label: object, may_be_new: bool = False) -> int:
        try:
            return self.scene.node(label) if may_be_new or self.scene.has_node(label) else NONE
        except TypeError:  # it is not hashable
            return NONE

    def edge(self, handle: Edge) -> int:
        """NONE if it is no edge."""
        if type(handle) is EdgeKey and not self.scene.is_whole:
            return self._named(handle.v, handle.w, handle)
        return self._edges.get(handle, NONE) if isinstance(handle, int | EdgeKey) else NONE

    def _named(self, v: Node, w: Node, key: EdgeKey) -> int:
        return self.scene.link(self.node(v), self.node(w), key.name())

    @cached_property
    def _edges(self) -> dict[Edge, int]:
        if not self.scene.is_whole:
            return {}
        if self.view.numbers_edges:
            arcs = enumerate(self.scene.graph.arcs())
            return {self.view.edge(*arc): number for number, arc in arcs}
        return {key: self._named(v, w, key) for v, w, key in self.view.arcs()}

    def as_node(self, value: object) -> int:
        """The node that a value of unknown meaning is, or NONE."""
        if type(value) is NodeNumber:
            return self.node(value)
        is_open = self.scene.graph.size is None and value is not None and not isinstance(value, Number | EdgeKey)
        return self.labelled(value) if is_open else NONE

    def as_edge(self, value: object) -> int:
        return self.edge(value) if type(value) in (EdgeNumber, EdgeKey) else NONE

    def is_current(self, value: object) -> bool:
        """Whether it is one of the step's nodes, or its edge."""
        v, e = self.as_node(value), self.as_edge(value)
        return (v != NONE and v in self.ends) or e == self.crossed != NONE

    def tagged(self, v: Node) -> Node:
        """The handle of a built-in algorithm's node, as `as_node` knows it."""
        return NodeNumber(v) if type(v) is int else v

    def between(self, v: int, w: int) -> int:
        """An edge between two nodes, the step's own if that is one; or NONE."""
        if self.crossed != NONE and self.ends in ((v, w), (w, v)):
            return self.crossed
        return self.scene.link(v, w) if self.scene.joins(v, w) else NONE

    def name(self, v: int) -> str:
        """The page puts the node's label in its place."""
        return mention(v)

    def edge_name(self, e: int) -> str:
        scene = self.scene
        return f"{self.name(scene.tails[e])}{'→' if scene.graph.directed else '–'}{self.name(scene.heads[e])}"  # noqa: RUF001

    def text(self, value: object, depth: int = 2) -> str:
        """It reads only the first few items of a collection."""
        if type(value) in (int, float, bool):
            return text_of(value)
        if (v := self.as_node(value)) != NONE:
            return self.name(v)
        if (e := self.as_edge(value)) != NONE:
            return self.edge_name(e)
        if isinstance(value, Table | Deque):
            value = value.items
        if isinstance(value, tuple | list | deque | set | frozenset | Mapping):
            return self._collection(value, depth) if depth else "…"
        if isinstance(value, Iterator) or hasattr(value, "_is_store") or type(value).__repr__ is object.__repr__:
            return type(value).__name__
        return text_of(value)[:_LONGEST_TEXT].replace("\0", "")

    def _collection(self, items: Collection[object], depth: int) -> str:
        first = list(islice(items, _MOST_ITEMS))
        texts = [self.text(item, depth - 1) for item in first]
        if isinstance(items, Mapping):
            texts = [f"{text}: {self.text(items[key], depth - 1)}" for text, key in zip(texts, first, strict=True)]
        brackets = "()" if isinstance(items, tuple) else "[]" if isinstance(items, list | deque) else "{}"
        return brackets[0] + ", ".join(texts + ["…"] * (len(items) > _MOST_ITEMS)) + brackets[1]

    def colour(self, v: int, colour: State, is_member: bool) -> None:
        """A node in several sets has the colour of the one that it joined last."""
        colours = self._colours.setdefault(v, [])
        if is_member != (colour in colours):
            (colours.append if is_member else colours.remove)(colour)
            self.film.set(Channel.STATE, v, colours[-1] if colours else NONE)

    def ring(self, v: int, is_queued: bool) -> None:
        self._queued[v] += 1 if is_queued else -1
        self.film.set(Channel.QUEUED, v, 0 if self._queued[v] else NONE)

    def handles(self, of_edges: bool) -> Collection[Hashable]:
        """The keys that a map has, as far as the scene knows them."""
        return self._edges.keys() if of_edges else self._node_keys

    @cached_property
    def _node_keys(self) -> list[Hashable]:
        handles = map(self.scene.graph.labels.find, self.scene.nodes)
        return list(map(self.tagged, handles))
