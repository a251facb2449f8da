"""What the searches that settle nodes from given sources have in common: where they stop, and what they tell."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, MutableMapping
from typing import Any, Self, TypeVar

from graphiter.accessors.binding import length_reader, node_reader
from graphiter.algorithms.algorithm import Engine, Event, budget_of, handles_of
from graphiter.algorithms.built_in import BuiltIn
from graphiter.algorithms.path import Path
from graphiter.algorithms.paths.distances import Distances
from graphiter.algorithms.paths.goal import Goal
from graphiter.algorithms.paths.lengths import Length, bound_of, no_path
from graphiter.algorithms.paths.relaxation import Front
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Accessor, Queue
from graphiter.core.user_types import DistanceStorage, GraphLike, N
from graphiter.graphs import dispatch
from graphiter.runtime.encoding import Column
from graphiter.runtime.stores.node_lists import NodeList


class Search(Front):
    order: NodeList
    """The settled nodes."""
    goal: Goal

    def __init__(self, keeps_paths: bool = True) -> None:
        super().__init__(keeps_paths)
        self.order, self.goal = NodeList(), Goal()


S = TypeVar("S", bound=Search)


class PathSearch(BuiltIn[S, N]):
    events = ("kept", "improved")
    _has_stops = True

    def __init__(
        self,
        graph: GraphLike[N],
        source: N,
        sources: Iterable[N] | None,
        queue: Queue | None,
        distance: DistanceStorage[N] | None,
        engine: Engine | None,
        **options: Any,
    ) -> None:
        graph = dispatch.graph(graph)
        starts = handles_of(graph, source, sources, "source")
        if starts is None:
            raise GraphError("give a source, or several as sources")
        if queue is not None and hasattr(queue, "__len__") and len(queue):
            raise GraphError("the queue must be empty: a search that shared it would take entries from another")
        if distance is not None:
            _check_storage(distance)
        super().__init__(graph, engine=engine, sources=starts, queue=queue, distance=distance, **options)

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph)}

    def _with_supplied(self, search: S) -> S:
        storage, queue = self.options["distance"], self.options["queue"]
        if storage is None and queue is None:
            return search
        from graphiter.algorithms import supplied

        stores: Any = search
        if queue is not None:
            stores.queue = supplied.SuppliedQueue(queue, self.graph.labels)
        if isinstance(storage, Accessor):
            stores.distance = supplied.MirroredLengths(node_reader(storage, self.graph))
        elif isinstance(storage, MutableMapping):
            stores.distance = supplied.SuppliedLengths(storage, self.graph.labels)
        elif storage is not None:
            stores.distance = supplied.SuppliedArray(storage, self.graph, has_infinity=True)
        return search

    def start(self) -> None:
        storage = self.options["distance"]
        if isinstance(storage, MutableMapping):
            storage.clear()
        elif hasattr(storage, "dtype"):
            storage.fill(math.inf if storage.dtype.kind == "f" else 2**63 - 1)
        sources = as_list(self.options["sources"])
        for v in sources:
            self._stores.distance[v] = 0
        self._enqueue(sources)

    def _enqueue(self, sources: list[Node]) -> None:
        self._stores.queue._fill([0] * len(sources), sources)

    def _touched(self) -> Column | None:
        order, queue = self._stores.order, self._stores.queue
        few = self.options["queue"] is None and 0 < len(order) + len(queue) < len(order.items) // 32
        return queue.nodes_with(order.part()) if few else None  # type: ignore[attr-defined]

    def step(self) -> Event:
        """Read one edge, after settling the nearest node if the current one has no edge left."""
        self._stores.goal.clear()
        return super().step()

    def run(
        self,
        steps: int | None = None,
        until: Callable[[Self], object] | None = None,
        *,
        target: N = NOWHERE,
        targets: Iterable[N] | None = None,
        limit: Length = None,
    ) -> Self:
        """Go on to the end, or to the first of these stops. A later call goes on from there.

        `target`, or all of `targets`, is settled; the next node is farther than `limit`; `steps` edges have
        been read; `until(self)` is true, which is asked after each edge and after each node is settled.
        """
        left, bound = budget_of(steps), bound_of(limit)
        self._resume()
        wanted = self._targets(target, targets)
        if wanted is None:
            self._seek(NOWHERE, bound, left, until)
            return self
        for v in as_list(wanted):  # a search that stops at each in turn stops when the last is settled
            if not self._is_proven(v):
                left = self._seek(v, bound, left, until)
                if not left or not self._is_proven(v):
                    break
            else:
                self._recall(v)
        return self

    def _recall(self, target: Node) -> None:
        """The run is asked for a target that it has proven before."""

    def _seek(self, target: Node, limit: Length, steps: float, until: Callable[[Self], object] | None) -> float:
        """Returns the steps that are left, and none if `until` came true."""
        self._stores.goal.aim(target, until is not None, limit)
        if until is None:
            return self._advance(steps, to_the_end=target is NOWHERE and steps == limit == math.inf)
        settled = self._mark()
        while steps:
            has_halted = self._next_stop(1)
            if not has_halted:
                steps -= 1
            elif settled == (settled := self._mark()):
                break
            if until(self):
                return 0
            if has_halted and settled[1] == target:
                break
        return steps

    def _mark(self) -> tuple[int, Node]:
        """What changes whenever a node is settled."""
        return len(self._stores.order), self._current()

    def _current(self) -> Node:
        order = self._stores.order
        return order.last() if order else NOWHERE

    def _extend_listing(self) -> None:
        goal = self._stores.goal
        if not goal.each or goal.limit != math.inf:
            goal.aim(NOWHERE, True, math.inf)
        self._next_stop(math.inf)

    def _is_settled(self, v: Node) -> bool:
        order = self._stores.order
        return bool(order) and (self._current() == v or order.holds(v))

    def _is_proven(self, v: Node) -> bool:
        """Whether the distance of `v` is known to be final."""
        return self._is_settled(v)

    def _is_exhausted(self) -> bool:
        """Whether everything that can be reached is settled."""
        return self.finished

    def reset(self, source: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Self:
        """Start again, from the same sources or from new ones, in the same storage."""
        self._choose_sources(source, sources)
        return super().reset()

    def _copy_options(self) -> dict[str, Any]:
        options = dict(self.options)
        storage = options["distance"]
        options["distance"] = None if isinstance(storage, Accessor) else copy.copy(storage)
        options["queue"] = self._copy_of_queue()
        return options

    def _copy_of_queue(self) -> Any:
        """The caller's queue, copied down to the nodes but not into them."""
        if self.options["queue"] is None:
            return None
        storage = self.options["distance"]
        is_known = storage is None or isinstance(storage, Accessor)
        labels = (
            self.graph.labels.many(self._stores.distance.export()[0])
            if is_known
            else storage
            if isinstance(storage, MutableMapping)
            else ()
        )
        return copy.deepcopy(self.options["queue"], {id(label): label for label in labels})

    def _queue_entries(self) -> list[Node]:
        """The nodes in the queue, next first, once each."""
        if self.options["queue"] is None:
            return list(dict.fromkeys(as_list(self._stores.queue.export()[1])))
        queue = self._copy_of_queue()
        return list(dict.fromkeys(self.graph.labels.find(queue.pop()[1]) for _ in range(len(queue))))

    def _queued(self) -> list[Node]:
        return [v for v in self._queue_entries() if not self._is_settled(v)]

    @property
    def distances(self) -> Distances[N]:
        """The distances of the settled nodes, in the order of settling. This is a view that follows the run."""
        return Distances(self)

    @property
    def queue(self) -> dict[N, Length]:
        """The nodes that are reached but not settled, next first, each with the best distance found so far."""
        nodes = self._queued()
        return dict(zip(self.graph.labels.many(nodes), self._stores.distance.take(nodes), strict=True))

    def tentative(self, node: N) -> Length | None:
        """The best distance to `node` found so far, whether it is settled or not; None if it is not reached."""
        known = self._stores.distance[self.graph.handle(node)]
        return None if known == math.inf else known

    def path(self, target: N) -> Path[N]:
        """A shortest path from the nearest source to a settled node."""
        v = self.graph.handle(target)
        if not self._is_proven(v):
            if not self._is_exhausted():
                raise NoPath(f"the search has not reached {target!r} yet: go on with run(target=...)")
            raise NoPath(no_path(self.graph, self.options["sources"], v))
        nodes, edges = self._stores.tree.route(v)
        return Path(self.graph, nodes, edges, self._stores.distance[v])

    def check(self) -> Self:
        """Read every edge's length, and raise `InvalidWeight` for a bad one.

        A search that stops early vouches only for the edges that it has read.
        """
        from graphiter.algorithms.paths.length_check import check_lengths

        check_lengths(self.graph, self.options["weight"])
        return self


def _check_storage(storage: Any) -> None:
    if isinstance(storage, MutableMapping | Accessor):
        return
    if getattr(storage, "dtype", None) not in ("float64", "int64") or not storage.flags.writeable:
        raise GraphError("distance must be a mutable mapping, an accessor, or a writable array of float64 or int64")
