"""What the two matchings have in common: one step is one search for an augmenting path (thesis, section 4.7).

A search may read the whole graph, so the loops spend their budget on the nodes whose edges they read, and can be
interrupted in mid-search. The matching changes only at a search's end, and `goal` says after which to stop.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple, Self

from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.matching.alternating_tree import AlternatingTree
from graphiter.algorithms.matching.greedy import KarpSipser, NoStart
from graphiter.algorithms.matching.results import Matching, Pairs
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import hidden_top_level
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.stores.groups import require_equal_to_themselves
from graphiter.runtime.stores.registers import Counter
from graphiter.runtime.stores.sequences import AllNodes
from graphiter.runtime.stores.storage import Storage

AUGMENTED, FAILED = range(2)

_EDGES_IN_A_SLICE = 1 << 22  # counting degrees costs next to nothing, so its pace says little about what follows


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


class _Goal(Counter):
    """After how many searches the loop stops. It outlasts the restart with which the engine repeats a failed step."""

    def __init__(self) -> None:
        self.value = 0

    def clear(self) -> None:
        pass


class Augmenting(Algorithm):
    """The store `order` lists the roots of the searches that have ended."""

    events = ("augmented", "failed")

    def __init__(self, graph: Adapter, start: Pairs | None, engine: Engine | None, **options: Any) -> None:
        super().__init__(graph, engine=engine, start=self._given(graph, start), **options)

    def _given(self, graph: Adapter, start: Pairs | None) -> list[tuple[Node, Node]]:
        graph.refresh()
        return [] if start is None else self._result_type(graph)._checked(graph, start)

    def allocate(self, new: Storage) -> dict[str, Any]:
        roots = new.all_nodes()
        return {
            "greedy": self._greedy_start(new, roots) if self.options["greedy"] else NoStart(),
            "roots": roots,
            "mate": new.nodes(),
            "tree": AlternatingTree(new),
            "order": new.sequence(),
            "goal": _Goal(),
        }

    def _greedy_start(self, new: Storage, nodes: AllNodes) -> NoStart:
        return KarpSipser(new, nodes)

    def start(self) -> None:
        if self.graph.size is None:
            require_equal_to_themselves(self.stores["roots"].items)
        for v, w in self.options["start"]:
            self.stores["mate"].set(v, w)
            self.stores["mate"].set(w, v)

    def reset(self, start: Pairs | None = None) -> Self:
        """Start again in the same storage, from the same matching as before or from `start`."""
        if start is None and self.options["start"]:  # the graph may have lost one of its edges
            start = [self.graph.labels.many(pair) for pair in self.options["start"]]  # type: ignore[misc]
        self.options["start"] = self._given(self.graph, start)
        return super().reset()

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        if self._due > self._steps:  # an error has put the run back to its start
            self._search_until(math.inf, 0)
        goal = self.stores["order"].size() + steps
        self._search_until(goal, math.inf)
        return goal - self.stores["order"].size()  # type: ignore[no-any-return]

    def _search_until(self, searches: float, budget: float) -> None:
        self.stores["goal"].value = min(searches, 2**62)
        super()._advance(budget, to_the_end=True)

    def _prepare(self, budget: int, interrupts: Interrupts) -> int:
        size, edges = self.graph.size, self.graph.edge_count
        if size and edges:
            if not (self._native or self._steps):  # the interpreter would match a node to a target outside the arrays
                self.graph.check()
            budget = min(budget, 1 + _EDGES_IN_A_SLICE * size // edges)
        return super()._prepare(budget, interrupts)

    def step(self) -> MatchingEvent:  # type: ignore[override]
        """Search from the next free node, and say what happened. The first step also makes the greedy start."""
        self._resume()
        if self._advance(1):
            return MatchingEvent("finished")
        _, kind, root, end, _ = self.stores["progress"].export()
        label, parent = self.graph.labels.label, self.stores["tree"].parent
        former = self.stores["tree"].former_mates()
        tree = [edge for odd, even in former.items() for edge in ((parent.get(odd), odd), (odd, even))]
        path = []
        if end is not NOWHERE:
            tree.append((parent.get(end), end))
            path = self._path(root, former | {even: odd for odd, even in former.items()})
        return MatchingEvent(
            self.events[kind],
            label(root),
            None if end is NOWHERE else label(end),
            path=tuple(map(label, path)),
            blossoms=self._blossoms(),
            tree=tuple((label(v), label(w)) for v, w in tree),
        )

    def _path(self, root: Node, former: dict[Node, Node]) -> list[Node]:
        """The path alternates between the present matching and the former."""
        mate = self.stores["mate"]
        path = [root, mate.get(root)]
        while path[-1] in former:
            path += former[path[-1]], mate.get(former[path[-1]])
        return path

    def _blossoms(self) -> tuple[Blossom, ...]:
        return ()

    @staticmethod
    def _result_type(graph: Adapter) -> type[Matching]:
        return Matching

    def _result_fields(self) -> tuple[Any, ...]:
        nodes, mates = self.stores["roots"].items, self.stores["mate"].values
        odd = self.stores["tree"].odd_nodes() if self.finished else None
        return self.graph, getattr(nodes, "obj", nodes), getattr(mates, "obj", mates).copy(), odd

    @property
    def matching(self) -> Matching:
        """The matching so far. It is valid between any two steps, and has its proof once the run has finished."""
        return self._result_type(self.graph)(*self._result_fields())

    def __repr__(self) -> str:
        state = "finished" if self.finished else "paused"
        return f"<{type(self).__name__}, {state} after {self.stores['order'].size()} steps, {self.engine} engine>"
