"""The life that every algorithm object has."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar, NamedTuple, Self

from graphiter.algorithms.traversal.order import Order, handles_in
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.persistence import Persistent, portable
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import top_level
from graphiter.graphs import dispatch
from graphiter.runtime.driver import Driver, parts_within
from graphiter.runtime.driver import Engine as Engine
from graphiter.runtime.stores.storage import Storage


@top_level
class Event(NamedTuple):
    """What one step did."""

    kind: str
    """One of the algorithm's `events`, or "finished" if there was nothing left to do."""
    node: Any = None
    """The node at which it worked."""
    neighbour: Any = None
    """The other end of the edge that it read, if it read one."""
    edge: Any = None
    """That edge, named as in a path."""


class Algorithm(Driver, Persistent):
    """An algorithm as an object that advances step by step.

    A subclass gives `loop`, `events` and `allocate`, and usually `bind` and `start`. It keeps its arguments in
    `options`, which is what a copy or a pickle takes along besides the stores.
    """

    events: ClassVar[tuple[str, ...]] = ()
    """The kinds of event, by the number that the loop reports."""

    _half_reset = False
    _last_step_in = ""
    """The sequence that ends with the node of the last step, for a loop that finishes without reporting it."""

    def __init__(self, graph: Any, *, engine: Engine | None = None, **options: Any) -> None:
        self.graph = dispatch.graph(graph)
        self.options = options
        self._set_up(engine)
        self.start()
        if engine == "native":
            self._to_native()

    @property
    def engine(self) -> Engine:
        """Which engine holds the run now. Left to itself, a run on arrays turns native once it proves long."""
        return "native" if self._native else "python"

    @property
    def finished(self) -> bool:
        """Whether a step has found that there is nothing left to do."""
        return self.stores["progress"].finished  # type: ignore[no-any-return]

    @property
    def current(self) -> Any:
        """The node at which the last step worked, or None before the first."""
        finished, _, v, *_ = self.stores["progress"].export()
        if finished and self._last_step_in and self.stores[self._last_step_in].size():
            v = self.stores[self._last_step_in].last()
        return None if v is NOWHERE else self.graph.labels.label(v)

    def step(self) -> Event:
        """Do one step, and say what it did."""
        self._resume()
        if self._advance(1):
            return Event("finished")
        _, kind, v, w, e = self.stores["progress"].export()
        if not 0 <= kind < len(self.events):
            raise GraphError("to be stepped, a loop must call progress.report with the number of one of `events`")
        label = self.graph.labels.label
        if w is NOWHERE:
            return Event(self.events[kind], None if v is NOWHERE else label(v))
        return Event(self.events[kind], label(v), label(w), self._edge_label(v, w, e))

    def _order_of(self, store: str) -> Order:
        return Order(self.graph.labels, self.stores[store].snapshot())

    def _targets(self, target: Any, targets: Iterable[Any] | None) -> Any:
        return handles_of(self.graph, target_of(self.graph, target), targets, "target")

    def _choose_sources(self, source: Any, sources: Iterable[Any] | None) -> None:
        """For `reset`: take new sources, if any are given."""
        self.graph.refresh()
        starts = handles_of(self.graph, source, sources, "source")
        if starts is not None:
            self.options["sources"] = starts
        elif self.options["sources"] is not None:
            for v in as_list(self.options["sources"]):
                self._still_there(v)

    def _choose_ends(self, source: Any, sources: Iterable[Any] | None, target: Any) -> None:
        """The same for a search with a target. If one end is refused, neither is taken."""
        self.graph.refresh()
        aim = self._still_there(self.options["target"]) if target is NOWHERE else self.graph.handle(target)
        self._choose_sources(source, sources)
        self.options["target"] = aim

    def _still_there(self, v: Node) -> Node:
        if v is NOWHERE or ((self.graph.size is None or v < self.graph.size) and self.graph.has_node(v)):
            return v
        raise UnknownNode("a source or the target of this run is now deleted, hidden or blocked: give reset another")

    def _edge_label(self, v: Node, w: Node, e: Any) -> Any:
        return None if e is NOWHERE else self.graph.edge_label(v, w, e)

    def run(self, steps: int | None = None, until: Callable[[Self], object] | None = None) -> Self:
        """Go on to the end, for at most `steps` steps, or until `until(self)` is true after a step."""
        left = budget_of(steps)
        self._resume()
        if until is None:
            self._advance(left, to_the_end=steps is None)
        else:
            while left and not self._advance(1) and not until(self):
                left -= 1
        return self

    def __iter__(self) -> Iterator[Any]:
        """The nodes of the store `order`, from the first. The run advances only as far as they are asked for."""
        if "order" not in self.stores:
            raise GraphError(f"{type(self).__name__} cannot be iterated: it allocates no sequence called 'order'")
        self._resume()
        captures = any(hasattr(part, "py_func") for part in parts_within([*self.inputs.values()]))
        catch_up = self._resume if captures else self._check_structure  # binding anew costs as much as a step
        given = 0
        while True:
            if given < self.stores["order"].size():
                yield self.graph.labels.label(self.stores["order"].get(given))
                given += 1
            elif self.finished:
                return
            else:
                catch_up()
                self._extend_order()

    def _extend_order(self) -> None:
        self._advance(1)

    def reset(self) -> Self:
        """Go back to before the first step, on the graph as it is now, and keep the storage."""
        anew, self._half_reset = self._half_reset or not self._native, False
        try:
            self.graph._forget_unwatched()
            if self.graph.refresh() != self._stamp or anew:  # the node list may have changed, noticed or not
                self._set_up(self._choice)
            self._resume()
            self._restart()
        except BaseException:
            self._half_reset = True
            raise
        return self

    def _check_structure(self) -> None:
        if self._half_reset:  # stores that were cleared but not started would pass for a search that found nothing
            Algorithm.reset(self)
        super()._check_structure()

    def copy(self, *, engine: Engine | None = None) -> Self:
        """A run in the same state that goes on independently, on `engine` if given. It shares graph and accessors."""
        self._check_structure()
        choice, native, *rest = self._state()
        if engine is not None:
            choice, native = engine, engine == "native"
        return self._restored(self.graph, self._copy_options(), choice, native, *rest)

    __copy__ = copy

    def _copy_options(self) -> dict[str, Any]:
        return dict(self.options)

    def _state(self) -> tuple[Any, ...]:
        return self._choice, self._native, self._steps, self._due, self._export()

    def _saved(self) -> tuple[Any, ...]:
        self._check_structure()
        return self.graph, {name: portable(value) for name, value in self.options.items()}, *self._state()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls.__new__(cls)
        self.graph, self.options, choice, native, steps, due, exported = saved
        self._set_up(choice)
        self._steps, self._due = steps, due
        if native:
            self._to_native(exported)
        if not self._native:
            self.stores = self._allocate(Storage(self.graph), exported)
        return self

    def __repr__(self) -> str:
        state = "finished" if self.finished else "paused"
        return f"<{type(self).__name__}, {state} after {self._steps} steps, {self.engine} engine>"


def budget_of(steps: int | None) -> float:
    if steps is None:
        return math.inf
    if not hasattr(steps, "__index__") or steps < 0:
        raise GraphError(f"steps must be a whole number that is not negative, not {steps!r}")
    return operator.index(steps)


def target_of(graph: Adapter, target: Any) -> Any:
    """What `target=` means: None is no target, unless it is a node."""
    return NOWHERE if target is None and None not in graph else target


def handles_of(graph: Adapter, one: Any, several: Iterable[Any] | None, name: str) -> Any:
    """The distinct handles for a pair of arguments such as `source` and `sources`; None if neither is given."""
    if several is None:
        return None if one is NOWHERE else [graph.handle(one)]
    if one is not NOWHERE:
        raise GraphError(f"give {name} or {name}s, not both")
    if isinstance(several, str) or not isinstance(several, Iterable):
        raise GraphError(f"{name}s takes a collection of nodes: for the one node {several!r} use {name}")
    if isinstance(several, Order) and (handles := handles_in(several, graph)) is not None:
        return handles
    return list(dict.fromkeys(map(graph.handle, several)))
