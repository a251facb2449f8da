"""The base of graphiter's own algorithm objects: a generator, and the stores that it works on."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import cache
from types import FunctionType
from typing import Any, ClassVar, Generic, TypeVar

from graphiter.algorithms.algorithm import Algorithm, Event, Listing
from graphiter.algorithms.order import Order
from graphiter.core.compilable import is_ours
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.user_types import N
from graphiter.runtime.program_machine import ProgramMachine
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite

S = TypeVar("S", bound=Composite)

Steps = Generator[Any, None, None]
"""What an algorithm's generator returns. It yields an event for each step, or HALT."""


class BuiltIn(Algorithm[N], Generic[S, N]):
    """The generator's last parameter takes the stores, and `bind` gives the others by name.

    The stores are made outside it, so that the object can fill them beforehand, read them between steps, and keep
    their memory over a reset.
    """

    _text: ClassVar[Callable[..., Steps]]
    _is_silent: ClassVar[bool] = False
    """Whether it serves a function that runs to the end, and so need not count its steps."""
    _is_ours: ClassVar[bool]
    _machine: ProgramMachine
    _stores: S

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._is_ours = is_ours(cls)
        if "loop" in vars(cls):
            raise GraphError(
                f"{cls.__name__} cannot replace the text of a built-in algorithm: derive it from Algorithm"
            )

    def _new_stores(self) -> S:
        raise NotImplementedError

    def _generator(self) -> Callable[..., Steps]:
        return type(self)._text

    def _new_machine(self) -> ProgramMachine:
        program, self._stores = _program_of(self._generator(), self._is_silent), self._new_stores()
        return ProgramMachine(program, self.graph, {program.parameters[-1]: self._stores})

    def _event(self, kind: str, v: Node = NOWHERE, w: Node = NOWHERE, e: Edge = NOWHERE) -> Event:
        return super()._event(self._kind(kind), v, w, e)

    def _kind(self, kind: str) -> str:
        """A subclass may have given the events other names."""
        if self._is_ours:
            return kind
        return self.events[next(cls for cls in type(self).__mro__ if is_ours(cls)).events.index(kind)]  # type: ignore[attr-defined]

    def _current(self) -> Node:
        event = self._machine.event
        return self._last() if event is None else event[1]

    def _last(self) -> Node:
        """The node of the last step, for a run that has gone past it."""
        listing = self._listing()
        return listing[len(listing) - 1] if len(listing) else NOWHERE

    def _listing(self) -> Listing:
        return self._stores.order  # type: ignore[attr-defined,no-any-return]

    def _order_of(self, nodes: NodeList) -> Order[N]:
        return Order(self.graph.labels, nodes.snapshot())


class Taken:
    """The nodes that have been taken from a queue."""

    def __init__(self, queue: NodeList) -> None:
        self.queue = queue

    def __len__(self) -> int:
        return self.queue.taken

    def __getitem__(self, at: int) -> Node:
        return self.queue[at]


@cache
def _program_of(generator: FunctionType, is_silent: bool) -> Program:
    return Program(generator, is_silent)
