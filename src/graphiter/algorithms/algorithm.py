"""The life that every algorithm object has."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self

from graphiter.algorithms.order import Order, handles_in
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.persistence import Persistent, portable
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import top_level
from graphiter.core.user_types import GraphLike, N
from graphiter.graphs import dispatch
from graphiter.runtime.driver import Driver
from graphiter.runtime.driver import Engine as Engine
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.machine import Machine, parts_within

if TYPE_CHECKING:
    from graphiter.algorithms.budget_loops.storage import Storage


class Listing(Protocol):
    """The nodes that a run has given so far."""

    def __len__(self) -> int: ...

    def __getitem__(self, at: int, /) -> Node: ...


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


class Algorithm(Driver, Persistent, Generic[N]):
    """An algorithm as an object that advances step by step. Write a new one with `@algorithm`.

    A subclass may instead give a `loop` that takes a budget of steps, `events` and `allocate`, and usually `bind` and
    `start`. It keeps its arguments in `options`, which is what a copy or a pickle takes along besides the stores.
    """

    events: ClassVar[tuple[str, ...]] = ()
    """The kinds of event."""
    loop: ClassVar[Any]
    """A plain function. Its parameters name inputs and stores, and the last is the budget of steps, at least 1."""
    stores: dict[str, Any]
    """Those of a `loop`, by name."""

    _half_reset = False

    def __init__(self, graph: GraphLike[N], *, engine: Engine | None = None, **options: Any) -> None:
        self.graph = dispatch.graph(graph)
        self.options = options
        self._set_up(engine)
        self.start()
        if engine == "native":
            self._to_native()

    def allocate(self, new: Storage) -> dict[str, Any]:
        """The stores of a `loop` by name, empty. They are kept in `stores`."""
        raise NotImplementedError

    def _new_machine(self) -> Machine:
        from graphiter.algorithms.budget_loops.machine import LoopMachine

        return LoopMachine(self)

    @property
    def engine(self) -> Engine:
        """Which engine holds the run now. Left to itself, a run on arrays turns native once it proves long."""
        return "native" if self._machine.is_native else "python"

    @property
    def finished(self) -> bool:
        """Whether a step has found that there is nothing left to do."""
        return self._machine.finished

    @property
    def current(self) -> Any:
        """The node at which the last step worked, or None before the first."""
        v = self._current()
        return None if v is NOWHERE else self.graph.labels.label(v)

    def _current(self) -> Node:
        event = self._machine.event
        return NOWHERE if event is None else event[1]

    def step(self) -> Event:
        """Do one step, and say what it did."""
        self._resume()
        return Event("finished") if self._advance(1) else self._event(*self._machine.event)

    def _event(self, kind: str, v: Node = NOWHERE, w: Node = NOWHERE, e: Edge = NOWHERE) -> Event:
        label = self.graph.labels.label
        if w is NOWHERE:
            return Event(kind, None if v is NOWHERE else label(v))
        return Event(kind, label(v), label(w), None if e is NOWHERE else self.graph.edge_label(v, w, e))

    def _targets(self, target: N, targets: Iterable[N] | None) -> Any:
        return handles_of(self.graph, target_of(self.graph, target), targets, "target")

    def _choose_sources(self, source: N, sources: Iterable[N] | None) -> None:
        """For `reset`: take new sources, if any are given."""
        self.graph.refresh()
        starts = handles_of(self.graph, source, sources, "source")
        if starts is not None:
            self.options["sources"] = starts
        elif self.options["sources"] is not None:
            for v in as_list(self.options["sources"]):
                self._still_there(v)

    def _choose_ends(self, source: N, sources: Iterable[N] | None, target: N) -> None:
        """The same for a search with a target. If one end is refused, neither is taken."""
        self.graph.refresh()
        aim = self._still_there(self.options["target"]) if target is NOWHERE else self.graph.handle(target)
        self._choose_sources(source, sources)
        self.options["target"] = aim

    def _still_there(self, v: Node) -> Node:
        if v is NOWHERE or ((self.graph.size is None or v < self.graph.size) and self.graph.has_node(v)):
            return v
        raise UnknownNode("a source or the target of this run is now deleted, hidden or blocked: give reset another")

    def run(self, steps: int | None = None, until: Callable[[Self], object] | None = None) -> Self:
        """Go on to the end, for at most `steps` steps, or until `until(self)` is true after a step."""
        left = budget_of(steps)
        self._resume()
        if until is None:
            self._advance(left, to_the_end=steps is None)
        else:
            while left and not self._next_stop(1) and not until(self):
                left -= 1
        return self

    def __iter__(self) -> Iterator[N]:
        """The nodes in the algorithm's order, from the first. The run advances only as far as they are asked for."""
        self._listing()
        self._resume()
        captures = any(hasattr(part, "py_func") for part in parts_within(self.inputs.values()))
        catch_up = self._resume if captures else self._check_structure  # binding anew costs more than a step
        given = 0
        while True:
            if given < len(listing := self._listing()):
                yield self.graph.labels.label(listing[given])
                given += 1
            elif self.finished:
                return
            else:
                catch_up()
                self._extend_listing()

    def _listing(self) -> Listing:
        return self._machine.listing()  # type: ignore[attr-defined,no-any-return]

    def _extend_listing(self) -> None:
        self._next_stop(1)

    def reset(self) -> Self:
        """Go back to before the first step, on the graph as it is now, and keep the storage."""
        anew, self._half_reset = self._half_reset or not self._machine.is_native, False
        try:
            self.graph._forget_unwatched()
            if self.graph.refresh() != self._stamp or anew:  # the node list may have changed, noticed or not
                self._set_up(self._choice)
            self._machine.is_broken = False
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
        choice, native, *rest = self._state()
        if engine is not None:
            choice, native = engine, engine == "native"
        return self._restored(self.graph, self._copy_options(), choice, native, *rest)

    __copy__ = copy

    def _copy_options(self) -> dict[str, Any]:
        return dict(self.options)

    def _state(self) -> tuple[Any, ...]:
        self._check_structure()
        with Interrupts() as interrupts:
            interrupts.held = True  # saving an iterator reads its edges
            saved = self._machine.saved()
        return self._choice, self._machine.is_native, self._due, saved

    def _saved(self) -> tuple[Any, ...]:
        state = self._state()
        return self.graph, {name: portable(value) for name, value in self.options.items()}, *state

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls.__new__(cls)
        self.graph, self.options, choice, native, due, state = saved
        self._set_up(choice)
        self._due, self._has_been_native = due, choice == "native" and not native
        self._attempt(lambda: self._machine.restore(state, native))
        return self

    def __repr__(self) -> str:
        state = "finished" if self.finished else "paused"
        return f"<{self._title()}, {state} after {self._steps} steps, {self.engine} engine>"

    def _title(self) -> str:
        return type(self).__name__


def budget_of(steps: int | None) -> float:
    if steps is None:
        return math.inf
    if not hasattr(steps, "__index__") or steps < 0:
        raise GraphError(f"steps must be a whole number that is not negative, not {steps!r}")
    return operator.index(steps)


def target_of(graph: Adapter, target: object) -> Any:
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
