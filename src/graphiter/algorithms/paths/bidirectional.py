"""Bidirectional Dijkstra: one search from the source and one backward from the target, a node each in turn.

Each node that both have reached gives a route. The best of these is a shortest path once the two radii add up
to its length. One step reads one edge. The bounds are Dijkstra's, and the graph needs in-edges.

>>> BidirectionalDijkstra({"a": {"b": 2, "c": 9}, "b": {"c": 3}}, "a", "c").run().path()
Path(nodes=['a', 'b', 'c'], length=5)
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from graphiter.accessors.binding import length_reader
from graphiter.accessors.wrappers import Flipped
from graphiter.algorithms.algorithm import Engine, Event, budget_of, handles_of
from graphiter.algorithms.built_in import BuiltIn, Steps
from graphiter.algorithms.path import Path
from graphiter.algorithms.paths.goal import Goal
from graphiter.algorithms.paths.lengths import Length, bound_of, no_path
from graphiter.algorithms.paths.relaxation import Front, nearest_first, relaxed
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.primitives import finite, plus
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike, N, Values
from graphiter.graphs import dispatch
from graphiter.runtime.rewriting.statements import HALT
from graphiter.runtime.stores.maps import NodeSet
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite, stores_in
from graphiter.runtime.stores.variables import Variable
from graphiter.views.reversal import Reversed


class Side(Front):
    """One of the two searches."""

    latest: Variable[tuple[Node, Length, bool]]
    """The node that it has settled last, that node's distance, and whether its edges are still to be read."""

    def __init__(self) -> None:
        super().__init__()
        self.latest = Variable((NOWHERE, 0, False))

    def start(self, nodes: list[Node]) -> None:
        for v in nodes:
            self.distance[v] = 0
        self.queue._fill([0] * len(nodes), nodes)


class Meeting(Composite):
    ahead: Side
    behind: Side
    is_backward: Variable[bool]
    best: Variable[tuple[Length, Node]]
    """The shortest route so far, and a node on it that both sides have reached."""
    seen: NodeSet
    order: NodeList
    goal: Goal

    def __init__(self) -> None:
        self.ahead, self.behind, self.is_backward = Side(), Side(), Variable(False)
        self.best, self.seen, self.order, self.goal = Variable((math.inf, NOWHERE)), NodeSet(), NodeList(), Goal()


def meet(graph: Adapter, inward: Adapter, weight: Reader, flipped: Reader, both: Meeting) -> Steps:
    while True:
        if not (yield from take_turn(graph, weight, both.ahead, both.behind, both, False)):
            return
        if not (yield from take_turn(inward, flipped, both.behind, both.ahead, both, True)):
            return


def take_turn(
    graph: Adapter, weight: Reader, side: Side, other: Side, both: Meeting, is_backward: bool
) -> Generator[Any, None, bool]:
    """Read the edges of the side's latest node, and settle its next. Returns False if the best route is proven."""
    v, d, is_unread = side.latest.get()
    if is_unread:
        for outcome, w, e, shorter in relaxed(graph, weight, side, v, d):
            if outcome == "improved":
                side.queue.push(shorter, w)
                rest = other.distance[w]
                if rest != math.inf and plus(shorter, finite(rest)) < both.best.get()[0]:
                    both.best.set((plus(shorter, finite(rest)), w))
            yield outcome, v, w, e, is_backward
        side.latest.set((v, d, False))
    for radius, u in nearest_first(side):
        reach = plus(radius, other.latest.get()[1])
        if reach >= both.best.get()[0] or both.goal.is_beyond_limit(reach):
            side.queue._restore(radius, u)
            if reach >= both.best.get()[0]:
                return False
            yield HALT
            continue
        if u not in both.seen:
            both.seen.add(u)
            both.order.append(u)
        side.latest.set((u, radius, True))
        both.is_backward.set(not is_backward)
        if both.goal.stops_at(u):
            yield HALT
        return True
    return False


class BidirectionalDijkstra(BuiltIn[Meeting, N]):
    """A shortest path from `source`, or the nearest of `sources`, to `target`, searched from both ends.

    The run is finished when the path is known; `run(target=...)` aims it at another target, and keeps the
    forward search. `limit` bounds the length of the route. Iteration yields the nodes that either side settles.
    """

    _text = meet
    events = ("kept", "improved", "kept_backward", "improved_backward")
    _has_stops = True

    def __init__(
        self,
        graph: GraphLike[N],
        source: N = NOWHERE,
        target: N = NOWHERE,
        weight: Values | None = None,
        *,
        sources: Iterable[N] | None = None,
        engine: Engine | None = None,
    ) -> None:
        graph = dispatch.graph(graph)
        starts = handles_of(graph, source, sources, "source")
        if starts is None:
            raise GraphError("give a source, or several as sources")
        aim = NOWHERE if target is NOWHERE else graph.handle(target)
        super().__init__(graph, engine=engine, sources=starts, target=aim, weight=weight, found={})

    @cached_property
    def _inward(self) -> Reversed:
        return Reversed(self.graph, exact=self.options["weight"] is not None)

    def bind(self) -> dict[str, Any]:
        self._inward.refresh()
        weight = length_reader(self.options["weight"], self.graph)
        mirrored = self._inward.inward is self.graph  # then each edge stands for its opposite
        backward = {"inward": self.graph, "flipped": weight}
        if not mirrored or (self.options["weight"] is not None and not self.graph.directed):
            backward = {"inward": self._inward, "flipped": Flipped(weight)}
        return {"graph": self.graph, "weight": weight, **backward}

    def _new_stores(self) -> Meeting:
        return Meeting()

    def start(self) -> None:
        self.options["found"], self.options["recalled"] = {}, NOWHERE
        self._stores.ahead.start(as_list(self.options["sources"]))
        if self.options["target"] is not NOWHERE:
            self._begin_backward()

    def _aim(self, target: Node) -> None:
        self.options["target"], both = target, self._stores
        for store in (*(store for _, store in stores_in(both.behind, ())), both.best, both.is_backward):
            store.clear()
        self._machine.rewind()
        self._begin_backward()

    def _begin_backward(self) -> None:
        target, both = self.options["target"], self._stores
        both.behind.start([target])
        if both.ahead.distance[target] != math.inf:
            both.best.set((both.ahead.distance[target], target))

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        if self.options["target"] is NOWHERE:
            raise GraphError("a bidirectional search needs a target")
        return super()._advance(steps)

    def _event(
        self, kind: str, v: Node = NOWHERE, w: Node = NOWHERE, e: Edge = NOWHERE, backward: bool = False
    ) -> Event:
        label, graph = self.graph.labels.label, self.inputs["inward" if backward else "graph"]
        return Event(self._kind(kind + "_backward" * backward), label(v), label(w), graph.edge_label(v, w, e))

    def step(self) -> Event:
        """Read one edge, on the side whose turn it is."""
        self._stores.goal.clear()
        return super().step()

    def _extend_listing(self) -> None:
        self._stores.goal.aim(NOWHERE, True, math.inf)
        self._next_stop(math.inf)

    def run(
        self,
        steps: int | None = None,
        until: Callable[[Self], object] | None = None,
        *,
        target: N = NOWHERE,
        targets: Iterable[N] | None = None,
        limit: Length = None,
    ) -> Self:
        """Go on until the path to the target, or to each of `targets` in turn, is known; or stop as `Dijkstra` does."""
        end, bound = self._steps + budget_of(steps), bound_of(limit)
        self._resume()
        wanted = self._targets(target, targets)
        for v in [self.options["target"]] if wanted is None else as_list(wanted):
            self.options["recalled"] = NOWHERE
            if v != self.options["target"]:
                if v in self.options["found"]:
                    self.options["recalled"] = v
                    continue
                if self.finished:
                    self.options["found"] = self.options["found"] | {self.options["target"]: self._route()}
                self._aim(v)
            self._stores.goal.aim(NOWHERE, False, bound)
            super().run(None if steps is None else int(end - self._steps), until)
            if not self.finished:
                break
        return self

    def _route(self) -> tuple[list[Node], list[Edge], Length] | None:
        (_, middle), weight = self._stores.best.get(), self.inputs["weight"]
        if middle is NOWHERE:
            return None
        nodes, edges = self._stores.ahead.tree.route(middle)
        back_nodes, back_edges = (each[::-1] for each in self._stores.behind.tree.route(middle))
        length = self._stores.ahead.distance[middle]
        for (v, w), e in zip(pairwise(back_nodes), back_edges, strict=True):
            if self.inputs["inward"] is self.graph:  # it was the opposite edge that was read
                e = min((e for x, e in self.graph.out(v) if x == w), key=lambda e: weight.get(v, w, e), default=NOWHERE)
                if e is NOWHERE:
                    raise GraphError(f"the graph is not symmetric: {self.graph.labels.label(v)!r} lacks an edge back")
            nodes.append(w)
            edges.append(e)
            length += weight.get(v, w, e)  # added in Dijkstra's order, so that floats round alike
        return nodes, edges, length

    def path(self, target: N = NOWHERE) -> Path[N]:
        """A shortest path to a target for which the search has finished; by default, to the one last asked for."""
        v = self.options.get("recalled", NOWHERE) if target is NOWHERE else self.graph.handle(target)
        if v is NOWHERE:
            v = self.options["target"]
        if v in self.options["found"]:
            route = self.options["found"][v]
        elif self.finished and v == self.options["target"]:
            route = self._route()
        else:
            raise NoPath("the search has not reached the target yet: go on with run(target=...)")
        if route is None:
            raise NoPath(no_path(self.graph, self.options["sources"], v))
        return Path(self.graph, *route)

    def _current(self) -> Node:
        """The node whose edges are being read, on the side whose turn it is."""
        both = self._stores
        return (both.behind if both.is_backward.get() else both.ahead).latest.get()[0]

    @property
    def distances(self) -> tuple[dict[N, Length], dict[N, Length]]:
        """The best distances found so far: from the source, and to the target."""
        exported = (side.distance.export() for side in (self._stores.ahead, self._stores.behind))
        ahead, behind = (dict(zip(self.graph.labels.many(v), as_list(d), strict=True)) for v, d in exported)
        return ahead, behind

    def tentative(self, node: N) -> tuple[Length | None, Length | None]:
        """The same for one node, each None if that side has not reached it."""
        v = self.graph.handle(node)
        ahead, behind = (side.distance[v] for side in (self._stores.ahead, self._stores.behind))
        return None if ahead == math.inf else ahead, None if behind == math.inf else behind

    def reset(self, source: N = NOWHERE, target: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Self:
        """Start again, with the same ends or with new ones, in the same storage."""
        self._choose_ends(source, sources, target)
        return super().reset()
