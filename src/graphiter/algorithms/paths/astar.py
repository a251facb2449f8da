"""A*: Dijkstra's algorithm, with the queue ordered by distance plus an estimate of what remains to the target.

Any heuristic that never overestimates gives a shortest path, because a node that is improved after it was
expanded is expanded again. One step reads one edge. With a consistent heuristic the cost is at most Dijkstra's.

>>> line = {0: [1, -1], 1: [2], -1: [-2]}
>>> search = AStar(line, 0, 2, heuristic=lambda node, target: abs(target - node)).run()
>>> search.path(2).nodes, list(search.distances)
([0, 1, 2], [0, 1, 2])
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Self

from graphiter.accessors.binding import heuristic_reader
from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.paths.lengths import HUGE, is_open
from graphiter.algorithms.paths.path_search import IMPROVED, KEPT, PathSearch
from graphiter.algorithms.paths.results import Path
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.primitives import plus
from graphiter.core.protocols import Constant, Queue, Reader
from graphiter.graphs import dispatch
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.stores.storage import Storage


def _astar(
    graph: Any,
    weight: Any,
    estimate: Any,
    target: Any,
    distance: Any,
    tree: Any,
    queue: Any,
    waiting: Any,
    expanded: Any,
    order: Any,
    cursor: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    v, edges = cursor.at(), cursor.rest()
    d = distance.get(v) if order.size() else 0
    while True:
        for w, e in edges:
            length = weight.get(v, w, e)
            outcome = KEPT
            if 0.0 <= length < HUGE or is_open(graph, v, w, e, d, length):
                candidate = plus(d, length)
                if candidate < distance.get(w):
                    key = _key(candidate, estimate, w, target)
                    distance.set(w, candidate)
                    tree.link(w, v, e)
                    waiting.add(w)
                    queue.push(key, w)
                    weight.prefetch(graph.prefetch(w))
                    outcome = IMPROVED
            budget -= 1
            if not budget:
                progress.report(outcome, v, w, e)
                return 0
        while True:
            if not queue.size():
                progress.finish()
                return budget
            least, v = queue.pop()
            if waiting.has(v):
                break
        if least > goal.limit:
            queue.restore(least, v)
            return budget
        waiting.discard(v)
        d = distance.get(v)
        if not expanded.has(v):
            expanded.add(v)
            order.append(v)
        if goal.each or v == target:
            cursor.hold(v)
            return budget
        edges = cursor.open(v)


def _key(distance: Any, estimate: Any, v: Node, target: Node) -> Any:
    rest = estimate.get(v, target, NOWHERE)
    return (
        plus(distance, rest) if rest > 0 else distance
    )  # an estimate below 0 at the target would end the search early


class AStar(PathSearch):
    """A shortest path to `target`, found with the help of `heuristic`. The other arguments are as for `Dijkstra`.

    `heuristic` is a function `(node, target)` or a value for each node, and must never overestimate. Without
    one, the graph's own is used if it has one. The run is finished when the target is settled; `run(target=...)`
    aims it at another and keeps what it has found. `limit` bounds the length of the route to the target.
    `distances` holds the nodes that have been expanded, whose distances are exact if the heuristic is consistent.
    """

    loop = _astar

    def __init__(
        self,
        graph: Any,
        source: Any = NOWHERE,
        target: Any = NOWHERE,
        weight: Any = None,
        heuristic: Any = None,
        *,
        sources: Iterable[Any] | None = None,
        queue: Queue | None = None,
        distance: Any = None,
        engine: Engine | None = None,
    ) -> None:
        graph = dispatch.graph(graph)
        aim = NOWHERE if target is NOWHERE else graph.handle(target)
        super().__init__(
            graph, source, sources, queue, distance, engine, weight=weight, heuristic=heuristic, target=aim
        )

    def bind(self) -> dict[str, Any]:
        target, heuristic = self.options["target"], self.options["heuristic"]
        estimate: Reader | None = None
        if target is not NOWHERE and heuristic is not None:
            estimate = heuristic_reader(heuristic, self.graph)
        elif target is not NOWHERE and self.options["weight"] is None:
            estimate = self.graph.heuristic()
        return super().bind() | {"estimate": estimate or Constant(0), "target": target}

    def allocate(self, new: Storage) -> dict[str, Any]:
        marks = {name: new.marks() for name in ("waiting", "expanded", "proven")}
        return self._common_stores(new, new.tree(), self.inputs["estimate"]) | marks

    def start(self) -> None:
        self._recall(NOWHERE)
        super().start()

    def _recall(self, target: Node) -> None:
        self.options["recalled"] = target

    def _enqueue(self, nodes: list[Node]) -> None:
        distance, estimate, target = self.stores["distance"], self.inputs["estimate"], self.inputs["target"]
        keys = [_key(distance.get(v), estimate, v, target) for v in nodes]
        ranked = sorted(range(len(nodes)), key=keys.__getitem__)
        self.stores["queue"].clear()
        self.stores["queue"].fill([keys[at] for at in ranked], [nodes[at] for at in ranked])
        for v in nodes:
            self.stores["waiting"].add(v)

    def _aim(self, target: Node) -> None:
        if self._native and self.options["target"] is NOWHERE:  # the estimate may need another type of key
            self._to_python()
        nodes = self._queued()
        if self.stores["distance"].has(target) and target not in nodes:  # its distance is proven when it is popped
            nodes.append(target)
        before = self.options["target"], self.inputs
        with Interrupts() as interrupts:
            interrupts.held = True
            try:
                self.options["target"] = target
                self._resume()
                self._enqueue(nodes)
            except BaseException:  # the queue is still ordered for the earlier target
                self.options["target"], self.inputs = before
                raise
            self.stores["progress"].finished = False

    def _queued(self) -> list[Node]:
        return [v for v in self._queue_entries() if self.stores["waiting"].has(v)]

    def _seek(self, target: Node, limit: Any, steps: float, until: Callable[[Self], object] | None) -> float:
        self._recall(NOWHERE)
        if target is not NOWHERE and target != self.options["target"]:
            self._aim(target)
        return super()._seek(self.options["target"], limit, steps, until)

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        target = self.options["target"]
        try:
            return super()._advance(steps, to_the_end and target is NOWHERE)
        finally:
            stores = self.stores
            if target is not NOWHERE and self._stopped_at() == target and not stores["waiting"].has(target):
                stores["proven"].add(target)
                stores["progress"].finish()

    def _is_proven(self, v: Node) -> bool:
        if self.stores["proven"].has(v):
            return True
        return self._is_settled(v) and (self.options["target"] is NOWHERE or self._is_exhausted())

    def _is_exhausted(self) -> bool:
        target = self.options["target"]
        return self.finished and (target is NOWHERE or not self.stores["proven"].has(target))

    def priority(self, node: Any) -> Any:
        """What orders a node in the queue: its tentative distance plus its estimate. None if it is not reached."""
        v, known = self.graph.handle(node), self.tentative(node)
        return None if known is None else _key(known, self.inputs["estimate"], v, self.inputs["target"])

    def path(self, target: Any = NOWHERE) -> Path:
        """A shortest path to a target that the search has settled; by default, to the one last asked for."""
        if target is NOWHERE:
            recalled = self.options.get("recalled", NOWHERE)
            v = self.options["target"] if recalled is NOWHERE else recalled
            if v is NOWHERE:
                raise GraphError("this search has no target: give one to run or to path")
            target = self.graph.labels.label(v)
        return super().path(target)

    def reset(self, source: Any = NOWHERE, target: Any = NOWHERE, *, sources: Iterable[Any] | None = None) -> Self:
        """Start again, with the same ends or with new ones, in the same storage."""
        if target is not NOWHERE and self._native and self.options["target"] is NOWHERE:
            self._to_python()
        self._choose_ends(source, sources, target)
        return Algorithm.reset(self)
