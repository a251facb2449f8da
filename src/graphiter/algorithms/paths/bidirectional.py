"""Bidirectional Dijkstra: one search from the source and one backward from the target, a node each in turn.

Each node that both have reached gives a route. The best of these is a shortest path once the two radii add up
to its length. One step reads one edge. The bounds are Dijkstra's, and the graph needs in-edges.

>>> BidirectionalDijkstra({"a": {"b": 2, "c": 9}, "b": {"c": 3}}, "a", "c").run().path()
Path(nodes=['a', 'b', 'c'], length=5)
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from graphiter.accessors.binding import length_reader
from graphiter.accessors.wrappers import Flipped
from graphiter.algorithms.algorithm import Algorithm, Engine, Event, budget_of, handles_of
from graphiter.algorithms.paths.lengths import HUGE, bound_of, is_open, no_path
from graphiter.algorithms.paths.results import Path
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.primitives import plus
from graphiter.graphs import dispatch
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Composite
from graphiter.views.reversal import Reversed

KEPT, IMPROVED, BACKWARD = range(3)


def _meet(
    graph: Any,
    inward: Any,
    weight: Any,
    flipped: Any,
    ahead: Any,
    behind: Any,
    turn: Any,
    seen: Any,
    order: Any,
    best: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    while budget:
        before = turn.value
        if before:
            budget = _take_turn(inward, flipped, behind, ahead, turn, seen, order, best, goal, progress, budget)
        else:
            budget = _take_turn(graph, weight, ahead, behind, turn, seen, order, best, goal, progress, budget)
        if turn.value == before or goal.each:
            break
    return budget


def _take_turn(
    graph: Any,
    weight: Any,
    side: Any,
    other: Any,
    turn: Any,
    seen: Any,
    order: Any,
    best: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    """Read the rest of the side's current node, settle its next, and pass the turn; or stop short of that."""
    v, d = side.cursor.at(), side.radius()
    for w, e in side.cursor.rest():
        length = weight.get(v, w, e)
        outcome = KEPT
        if 0.0 <= length < HUGE or is_open(graph, v, w, e, d, length):
            candidate = plus(d, length)
            if candidate < side.distance.get(w):
                if other.distance.has(w):
                    best.offer(w, plus(candidate, other.distance.get(w)))
                side.distance.set(w, candidate)
                side.tree.link(w, v, e)
                side.queue.push(candidate, w)
                weight.prefetch(graph.prefetch(w))
                outcome = IMPROVED
        budget -= 1
        if not budget:
            progress.report(outcome + BACKWARD * turn.value, v, w, e)
            break
    while budget:
        if not side.queue.size():
            progress.finish()
            break
        reach = plus(side.queue.least(), other.radius())  # it may overflow, so nothing is popped before it
        d, v = side.queue.pop()
        if d <= side.distance.get(v):
            if reach >= best.length or reach > goal.limit:
                side.queue.restore(d, v)
                if reach >= best.length:
                    progress.finish()
                break
            if not seen.has(v):
                seen.add(v)
                order.append(v)
            side.cursor.hold(v)
            turn.value = 1 - turn.value
            break
    return budget


class _Side(Composite):
    """One of the two searches."""

    fields = ("distance", "tree", "queue", "cursor")

    def __init__(self, new: Storage, graph: Any, kind: str) -> None:
        self.distance, self.tree = new.lengths(kind), new.tree()
        self.queue, self.cursor = new.heap(kind), new.cursor(graph)

    def radius(self) -> Any:
        return 0 if self.cursor.at() == NOWHERE else self.distance.get(self.cursor.at())

    def start(self, nodes: list[Node]) -> None:
        for v in nodes:
            self.distance.set(v, 0)
        self.queue.fill([0] * len(nodes), nodes)


class BidirectionalDijkstra(Algorithm):
    """A shortest path from `source`, or the nearest of `sources`, to `target`, searched from both ends.

    The run is finished when the path is known; `run(target=...)` aims it at another target, and keeps the
    forward search. `limit` bounds the length of the route. Iteration yields the nodes that either side settles.
    """

    loop = _meet
    events = ("kept", "improved", "kept_backward", "improved_backward")

    def __init__(
        self,
        graph: Any,
        source: Any = NOWHERE,
        target: Any = NOWHERE,
        weight: Any = None,
        *,
        sources: Iterable[Any] | None = None,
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

    def allocate(self, new: Storage) -> dict[str, Any]:
        kind = new.kind(self.inputs["weight"])
        return {
            "ahead": _Side(new, self.graph, kind),
            "behind": _Side(new, self.inputs["inward"], kind),
            "turn": new.counter(),
            "seen": new.marks(),
            "order": new.sequence(),
            "best": new.best(kind),
            "goal": new.goal(kind),
        }

    def start(self) -> None:
        self.options["found"], self.options["recalled"] = {}, NOWHERE
        self.stores["ahead"].start(as_list(self.options["sources"]))
        if self.options["target"] is not NOWHERE:
            self._aim(self.options["target"])

    def _aim(self, target: Node) -> None:
        stores = self.stores
        self.options["target"] = target
        for name in ("behind", "best", "turn", "progress"):
            stores[name].clear()
        stores["behind"].start([target])
        stores["best"].offer(target, stores["ahead"].distance.get(target))

    def recover(self) -> bool:
        self.stores["behind" if self.stores["turn"].value else "ahead"].cursor.rewind()
        return True

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        if self.options["target"] is NOWHERE:
            raise GraphError("a bidirectional search needs a target")
        return super()._advance(steps)

    def _edge_label(self, v: Node, w: Node, e: Any) -> Any:
        backward = self.stores["progress"].kind >= BACKWARD
        return self.inputs["inward" if backward else "graph"].edge_label(v, w, e)

    def step(self) -> Event:
        """Read one edge, on the side whose turn it is."""
        self.stores["goal"].clear()
        return super().step()

    def _extend_order(self) -> None:
        self.stores["goal"].aim(NOWHERE, True, math.inf)
        self._advance(math.inf)

    def run(
        self,
        steps: int | None = None,
        until: Callable[[Self], object] | None = None,
        *,
        target: Any = NOWHERE,
        targets: Iterable[Any] | None = None,
        limit: Any = None,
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
            self.stores["goal"].aim(NOWHERE, False, bound)
            super().run(None if steps is None else int(end - self._steps), until)
            if not self.finished:
                break
        return self

    def _route(self) -> tuple[list[Node], list[Any], Any] | None:
        best, weight = self.stores["best"].export(), self.inputs["weight"]
        if best is None:
            return None
        nodes, edges = self.stores["ahead"].tree.route(best[0])
        back_nodes, back_edges = (each[::-1] for each in self.stores["behind"].tree.route(best[0]))
        length = self.stores["ahead"].distance.get(best[0])
        for (v, w), e in zip(pairwise(back_nodes), back_edges, strict=True):
            if self.inputs["inward"] is self.graph:  # it was the opposite edge that was read
                e = min((e for x, e in self.graph.out(v) if x == w), key=lambda e: weight.get(v, w, e), default=NOWHERE)
                if e is NOWHERE:
                    raise GraphError(f"the graph is not symmetric: {self.graph.labels.label(v)!r} lacks an edge back")
            nodes.append(w)
            edges.append(e)
            length += weight.get(v, w, e)  # added in Dijkstra's order, so that floats round alike
        return nodes, edges, length

    def path(self, target: Any = NOWHERE) -> Path:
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

    @property
    def current(self) -> Any:
        """The node whose edges are being read, on the side whose turn it is; None until that side has one."""
        v = self.stores["behind" if self.stores["turn"].value else "ahead"].cursor.at()
        return None if v is NOWHERE or (self._native and v < 0) else self.graph.labels.label(v)

    @property
    def distances(self) -> tuple[dict[Any, Any], dict[Any, Any]]:
        """The best distances found so far: from the source, and to the target."""
        ahead, behind = (self.stores[side].distance.export() for side in ("ahead", "behind"))
        many = self.graph.labels.many
        return dict(zip(many(ahead[0]), as_list(ahead[1]), strict=True)), dict(
            zip(many(behind[0]), as_list(behind[1]), strict=True)
        )

    def tentative(self, node: Any) -> tuple[Any, Any]:
        """The same for one node, each None if that side has not reached it."""
        v = self.graph.handle(node)
        return self.stores["ahead"].distance.find(v), self.stores["behind"].distance.find(v)

    def reset(self, source: Any = NOWHERE, target: Any = NOWHERE, *, sources: Iterable[Any] | None = None) -> Self:
        """Start again, with the same ends or with new ones, in the same storage."""
        self._choose_ends(source, sources, target)
        return super().reset()
