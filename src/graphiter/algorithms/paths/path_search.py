"""What the searches that settle nodes from given sources have in common: where they stop, and what they tell."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, MutableMapping
from typing import Any, Self

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.algorithm import Algorithm, Engine, Event, budget_of, handles_of
from graphiter.algorithms.paths.lengths import bound_of, no_path
from graphiter.algorithms.paths.results import Distances, Path
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Accessor, Queue, Reader
from graphiter.graphs import dispatch
from graphiter.runtime.stores.storage import Storage

KEPT, IMPROVED = range(2)


class PathSearch(Algorithm):
    """Its stores are `distance`, `tree`, `queue`, `order` (the settled nodes), `cursor` and `goal`."""

    events = ("kept", "improved")

    def __init__(
        self,
        graph: Any,
        source: Any,
        sources: Iterable[Any] | None,
        queue: Queue | None,
        distance: Any,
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

    def _common_stores(self, new: Storage, tree: Any, *in_keys: Reader) -> dict[str, Any]:
        """`in_keys` are the readers besides the weight whose values are added into the queue's keys."""
        storage, weight = self.options["distance"], self.inputs["weight"]
        keys = new.kind(weight, *in_keys, storage=storage)
        return {
            "distance": new.lengths(new.kind(weight, storage=storage) if in_keys else keys, storage),
            "tree": tree,
            "queue": new.heap(keys, self.options["queue"]),
            "order": new.sequence(),
            "cursor": new.cursor(self.graph),
            "goal": new.goal(keys),
        }

    def start(self) -> None:
        storage = self.options["distance"]
        if isinstance(storage, MutableMapping):
            storage.clear()
        elif hasattr(storage, "dtype"):
            storage.fill(math.inf if storage.dtype.kind == "f" else 2**63 - 1)
        sources = as_list(self.options["sources"])
        for v in sources:
            self.stores["distance"].set(v, 0)
        self._enqueue(sources)

    def _enqueue(self, sources: list[Node]) -> None:
        self.stores["queue"].fill([0] * len(sources), sources)

    def _touched(self) -> Any:
        order, queue = self.stores["order"], self.stores["queue"]
        few = 0 < order.size() + queue.size() < len(order.items) // 32
        return queue.nodes_with(order.part()) if few else None

    def recover(self) -> bool:
        self.stores["cursor"].rewind()  # reading an edge twice does no harm
        return True

    def step(self) -> Event:
        """Read one edge, after settling the nearest node if the current one has no edge left."""
        self.stores["goal"].clear()
        return super().step()

    def run(
        self,
        steps: int | None = None,
        until: Callable[[Self], object] | None = None,
        *,
        target: Any = NOWHERE,
        targets: Iterable[Any] | None = None,
        limit: Any = None,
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

    def _seek(self, target: Node, limit: Any, steps: float, until: Callable[[Self], object] | None) -> float:
        """Returns the steps that are left, and none if `until` came true."""
        self.stores["goal"].aim(target, until is not None, limit)
        if until is None:
            return self._advance(steps, to_the_end=target is NOWHERE and steps == limit == math.inf)
        while steps:
            settled = self.stores["order"].size(), self._stopped_at()
            unspent = self._advance(1)
            steps -= 1 - unspent
            if unspent and (self.stores["order"].size(), self._stopped_at()) == settled:
                break
            if until(self):
                return 0
            if unspent and self._stopped_at() == target:
                break
        return steps

    def _stopped_at(self) -> Node:
        return self.stores["cursor"].at()

    def _extend_order(self) -> None:
        self.stores["goal"].aim(NOWHERE, True, math.inf)
        self._advance(math.inf)

    def _is_settled(self, v: Node) -> bool:
        order = self.stores["order"]
        return bool(order.size()) and (self._stopped_at() == v or order.holds(v))

    def _is_proven(self, v: Node) -> bool:
        """Whether the distance of `v` is known to be final."""
        return self._is_settled(v)

    def _is_exhausted(self) -> bool:
        """Whether everything that can be reached is settled."""
        return self.finished

    def reset(self, source: Any = NOWHERE, *, sources: Iterable[Any] | None = None) -> Self:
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
        labels = self.graph.labels.many(self.stores["distance"].export()[0])
        return copy.deepcopy(self.options["queue"], {id(label): label for label in labels})

    def _queue_entries(self) -> list[Node]:
        """The nodes in the queue, next first, once each."""
        if self.options["queue"] is None:
            return list(dict.fromkeys(as_list(self.stores["queue"].export()[1])))
        queue = self._copy_of_queue()
        return list(dict.fromkeys(self.graph.labels.find(queue.pop()[1]) for _ in range(len(queue))))

    def _queued(self) -> list[Node]:
        return [v for v in self._queue_entries() if not self._is_settled(v)]

    @property
    def current(self) -> Any:
        """The node that was settled last, whose edges are being read; None before the first step."""
        return self.graph.labels.label(self._stopped_at()) if self.stores["order"].size() else None

    @property
    def distances(self) -> Distances:
        """The distances of the settled nodes, in the order of settling. This is a view that follows the run."""
        return Distances(self)

    @property
    def queue(self) -> dict[Any, Any]:
        """The nodes that are reached but not settled, next first, each with the best distance found so far."""
        nodes = self._queued()
        return dict(zip(self.graph.labels.many(nodes), self.stores["distance"].take(nodes), strict=True))

    def tentative(self, node: Any) -> Any:
        """The best distance to `node` found so far, whether it is settled or not; None if it is not reached."""
        return self.stores["distance"].find(self.graph.handle(node))

    def path(self, target: Any) -> Path:
        """A shortest path from the nearest source to a settled node."""
        v = self.graph.handle(target)
        if not self._is_proven(v):
            if not self._is_exhausted():
                raise NoPath(f"the search has not reached {target!r} yet: go on with run(target=...)")
            raise NoPath(no_path(self.graph, self.options["sources"], v))
        nodes, edges = self.stores["tree"].route(v)
        return Path(self.graph, nodes, edges, self.stores["distance"].get(v))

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
