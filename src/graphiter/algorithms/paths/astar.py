"""A*: Dijkstra's algorithm, with the queue ordered by distance plus an estimate of what remains to the target.

Any heuristic that never overestimates gives a shortest path, because a node that is improved after it was
expanded is expanded again. One step reads one edge. With a consistent heuristic the cost is at most Dijkstra's.

>>> line = {0: [1, -1], 1: [2], -1: [-2]}
>>> search = AStar(line, 0, 2, heuristic=lambda node, target: abs(target - node)).run()
>>> search.path(2).nodes, list(search.distances)
([0, 1, 2], [0, 1, 2])
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, Self

from graphiter.accessors.binding import heuristic_reader
from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.path import Path
from graphiter.algorithms.paths.lengths import Length
from graphiter.algorithms.paths.path_search import PathSearch, Search
from graphiter.algorithms.paths.relaxation import relaxed
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.primitives import finite, plus
from graphiter.core.protocols import Adapter, Constant, Queue, Reader
from graphiter.core.user_types import DistanceStorage, GraphLike, N, Values
from graphiter.graphs import dispatch
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.rewriting.statements import HALT
from graphiter.runtime.stores.maps import NodeSet
from graphiter.runtime.stores.variables import Variable


class GuidedSearch(Search):
    waiting: NodeSet
    expanded: NodeSet
    proven: NodeSet
    """The targets that it has come to."""
    current: Variable[Node]

    def __init__(self) -> None:
        super().__init__()
        self.waiting, self.expanded, self.proven, self.current = NodeSet(), NodeSet(), NodeSet(), Variable(NOWHERE)


def astar(graph: Adapter, weight: Reader, estimate: Reader, target: Node, search: GuidedSearch) -> Steps:
    queue, waiting, goal = search.queue, search.waiting, search.goal
    while queue:
        least, v = queue.pop()
        if v not in waiting:
            continue
        if goal.is_beyond_limit(least):
            queue._restore(least, v)
            yield HALT
            continue
        waiting.discard(v)
        search.current.set(v)
        if v not in search.expanded:
            search.expanded.add(v)
            search.order.append(v)
        if v == target:
            search.proven.add(v)
        if v == target or goal.stops_at(v):
            yield HALT
        for outcome, w, e, shorter in relaxed(graph, weight, search, v, finite(search.distance[v])):
            if outcome == "improved":
                waiting.add(w)
                queue.push(_key(shorter, estimate, w, target), w)
            yield outcome, v, w, e


def _key(distance: Length, estimate: Reader, v: Node, target: Node) -> Length:
    rest = estimate(v, target, NOWHERE)
    return plus(distance, rest) if rest > 0 else distance  # one below 0 at the target would end the search early


class AStar(PathSearch[GuidedSearch, N]):
    """A shortest path to `target`, found with the help of `heuristic`. The other arguments are as for `Dijkstra`.

    `heuristic` is a function `(node, target)` or a value for each node, and must never overestimate. Without
    one, the graph's own is used if it has one. The run is finished when the target is settled; `run(target=...)`
    aims it at another and keeps what it has found. `limit` bounds the length of the route to the target.
    `distances` holds the nodes that have been expanded, whose distances are exact if the heuristic is consistent.
    """

    _text = astar

    def __init__(
        self,
        graph: GraphLike[N],
        source: N = NOWHERE,
        target: N = NOWHERE,
        weight: Values | None = None,
        heuristic: Values | None = None,
        *,
        sources: Iterable[N] | None = None,
        queue: Queue | None = None,
        distance: DistanceStorage[N] | None = None,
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

    def _new_stores(self) -> GuidedSearch:
        return self._with_supplied(GuidedSearch())

    def start(self) -> None:
        self._recall(NOWHERE)
        super().start()

    def _recall(self, target: Node) -> None:
        self.options["recalled"] = target

    def _enqueue(self, nodes: list[Node]) -> None:
        search, estimate, target = self._stores, self.inputs["estimate"], self.inputs["target"]
        keys = [_key(search.distance[v], estimate, v, target) for v in nodes]
        ranked = sorted(range(len(nodes)), key=keys.__getitem__)
        entries = [keys[at] for at in ranked], [nodes[at] for at in ranked]
        try:
            search.queue._fill(*entries)
        except NotNative:  # the estimate needs another type of key
            self._machine.to_python()
            search.queue._fill(*entries)
        for v in nodes:
            search.waiting.add(v)

    def _aim(self, target: Node) -> None:
        nodes = self._queued()
        if self._stores.distance[target] != math.inf and target not in nodes:  # it is proven when it is popped
            nodes.append(target)
        before = self.options["target"]
        with Interrupts() as interrupts:
            interrupts.held = True
            try:
                self.options["target"] = target
                self._resume()
                self._enqueue(nodes)
            except BaseException:  # the queue is still ordered for the earlier target
                self.options["target"] = before
                self._resume()
                raise
            if self._machine.finished:
                self._machine.rewind()

    def _queued(self) -> list[Node]:
        return [v for v in self._queue_entries() if v in self._stores.waiting]

    def _seek(self, target: Node, limit: Length, steps: float, until: Callable[[Self], object] | None) -> float:
        self._recall(NOWHERE)
        if target is not NOWHERE and target != self.options["target"]:
            self._aim(target)
        return super()._seek(self.options["target"], limit, steps, until)

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        return steps if self.finished else super()._advance(steps, to_the_end and self.options["target"] is NOWHERE)

    def _next_stop(self, steps: float) -> bool:
        return self.finished or super()._next_stop(steps)

    @property
    def finished(self) -> bool:
        """Whether the target is settled, or nothing is left to search."""
        return self._has_arrived() or self._machine.finished

    def _has_arrived(self) -> bool:
        return self.options["target"] is not NOWHERE and self.options["target"] in self._stores.proven

    def _current(self) -> Node:
        return self._stores.current.get()

    def _is_proven(self, v: Node) -> bool:
        if v in self._stores.proven:
            return True
        return self._is_settled(v) and (self.options["target"] is NOWHERE or self._is_exhausted())

    def _is_exhausted(self) -> bool:
        return self._machine.finished and not self._has_arrived()

    def priority(self, node: N) -> Length | None:
        """What orders a node in the queue: its tentative distance plus its estimate. None if it is not reached."""
        v, known = self.graph.handle(node), self.tentative(node)
        return None if known is None else _key(known, self.inputs["estimate"], v, self.inputs["target"])

    def path(self, target: N = NOWHERE) -> Path[N]:
        """A shortest path to a target that the search has settled; by default, to the one last asked for."""
        if target is NOWHERE:
            recalled = self.options.get("recalled", NOWHERE)
            v = self.options["target"] if recalled is NOWHERE else recalled
            if v is NOWHERE:
                raise GraphError("this search has no target: give one to run or to path")
            target = self.graph.labels.label(v)
        return super().path(target)

    def reset(self, source: N = NOWHERE, target: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Self:
        """Start again, with the same ends or with new ones, in the same storage."""
        self._choose_ends(source, sources, target)
        return Algorithm.reset(self)


class _AStarPathOnly(AStar[N]):
    _is_silent = True
