"""What the two matchings have in common: one step is one search for an augmenting path (thesis, section 4.7).

The matching changes only at a search's end, so it is valid wherever Ctrl-C stops a run.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Self, TypeVar

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import BuiltIn
from graphiter.algorithms.matching.alternating_tree import AlternatingTree
from graphiter.algorithms.matching.results import Matching, Pairs
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import hidden_top_level
from graphiter.core.user_types import N
from graphiter.runtime.stores.groups import require_equal_to_themselves
from graphiter.runtime.stores.maps import Links
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList
from graphiter.runtime.stores.store import Composite


@hidden_top_level
class Blossom(NamedTuple):
    """An odd cycle that a search contracted."""

    cycle: tuple[Any, ...]
    """Its nodes in order, from its base, which then stands for them all: here, and in the cycles of later blossoms."""
    bridge: tuple[Any, Any]
    """The edge that closed the cycle. Its ends may lie within earlier blossoms."""
    grown: int
    """How many edges of the event's `tree` there were at the time."""


@hidden_top_level
class MatchingEvent(NamedTuple):
    """What one search did. The first four fields are those of `Event`."""

    kind: str
    """Either "augmented" or "failed", or "finished" if no search was left."""
    node: Any = None
    """The free node at which it began."""
    neighbour: Any = None
    """The free node at which the augmenting path ends."""
    edge: Any = None
    """Always None."""
    path: tuple[Any, ...] = ()
    """The nodes of the augmenting path, with all blossoms open. Its first, third, ... edges are now matched."""
    blossoms: tuple[Blossom, ...] = ()
    """The blossoms in the order in which they shrank. After an augmentation they open in the reverse order."""
    tree: tuple[tuple[Any, Any], ...] = ()
    """The edges `(parent, child)` of the alternating tree, in the order of growth. Every second one was matched."""


class Pairing(Composite):
    nodes: GivenNodes
    mate: Links
    tree: AlternatingTree
    order: NodeList
    """The roots of the searches that have ended."""

    def __init__(self, graph: Adapter) -> None:
        self.nodes, self.mate, self.tree, self.order = (
            GivenNodes(graph.handles()),
            Links(),
            AlternatingTree(),
            NodeList(),
        )


S = TypeVar("S", bound=Pairing)


class Augmenting(BuiltIn[S, N]):
    _reads_all = True
    events = ("augmented", "failed")

    def __init__(self, graph: Adapter, start: Pairs | None, engine: Engine | None, **options: Any) -> None:
        super().__init__(graph, engine=engine, start=self._given(graph, start), **options)

    def _given(self, graph: Adapter, start: Pairs | None) -> list[tuple[Node, Node]]:
        graph.refresh()
        return [] if start is None else self._result_type(graph)._checked(graph, start)

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "greedy": bool(self.options["greedy"])}

    def start(self) -> None:
        if self.graph.size is None:
            require_equal_to_themselves(self._stores.nodes.items)
        for v, w in self.options["start"]:
            self._stores.mate[v] = w
            self._stores.mate[w] = v

    def reset(self, start: Pairs | None = None) -> Self:
        """Start again in the same storage, from the same matching as before or from `start`."""
        if start is None and self.options["start"]:  # the graph may have lost one of its edges
            start = [self.graph.labels.many(pair) for pair in self.options["start"]]  # type: ignore[misc]
        self.options["start"] = self._given(self.graph, start)
        return super().reset()

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        return super()._advance(steps, to_the_end=True)  # one search may read the whole graph

    def step(self) -> MatchingEvent:  # type: ignore[override]
        """Search from the next free node, and say what happened. The first step also makes the greedy start."""
        self._resume()
        if self._advance(1):
            return MatchingEvent("finished")
        kind, root, end = self._machine.event
        label, parent = self.graph.labels.label, self._stores.tree.parent
        former = self._stores.tree.former_mates()
        tree = [edge for odd, even in former.items() for edge in ((parent[odd], odd), (odd, even))]
        path = []
        if end is not NOWHERE:
            tree.append((parent[end], end))
            path = self._path(root, former | {even: odd for odd, even in former.items()})
        return MatchingEvent(
            self._kind(kind),
            label(root),
            None if end is NOWHERE else label(end),
            path=tuple(map(label, path)),
            blossoms=self._blossoms(),
            tree=tuple((label(v), label(w)) for v, w in tree),
        )

    def _path(self, root: Node, former: dict[Node, Node]) -> list[Node]:
        """The path alternates between the present matching and the former."""
        mate = self._stores.mate
        path = [root, mate[root]]
        while path[-1] in former:
            path += former[path[-1]], mate[former[path[-1]]]
        return path

    def _blossoms(self) -> tuple[Blossom, ...]:
        return ()

    @staticmethod
    def _result_type(graph: Adapter) -> type[Matching]:
        return Matching

    def _result_fields(self) -> tuple[Any, ...]:
        nodes, mates = self._stores.nodes.items, self._stores.mate.values
        odd = self._stores.tree.odd_nodes() if self.finished else None
        return self.graph, nodes, getattr(mates, "obj", mates).copy(), odd

    @property
    def matching(self) -> Matching[N]:
        """The matching so far. It is valid between any two steps, and has its proof once the run has finished."""
        return self._result_type(self.graph)(*self._result_fields())
