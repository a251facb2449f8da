"""Runs a budget loop on either engine."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, NoReturn, cast

from graphiter.algorithms.budget_loops.registers import Progress
from graphiter.algorithms.budget_loops.storage import Storage
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError, NotNative
from graphiter.runtime.encoding import Column, Room
from graphiter.runtime.machine import HandBack, Machine, uncounted
from graphiter.runtime.stores.store import Contents, Store

if TYPE_CHECKING:
    from graphiter.algorithms.algorithm import Algorithm, Listing
    from graphiter.runtime.native.call import FunctionCall

Loop = Callable[..., int]


class _Unnamed(tuple[object, ...]):
    """The event of a step whose kind is none of `events`. It has a node for `current`, but cannot be told whole."""

    def __iter__(self) -> NoReturn:
        raise GraphError("to be stepped, a loop must call progress.report with the number of one of `events`")


class LoopMachine(Machine):
    """All state lies in `stores`, which it shares with the algorithm.

    A loop cannot go on in the middle of a step. So after an error, and after native code has given up, the run starts
    again and repeats its steps, unless the algorithm's `recover()` has mended the stores and returned True.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm: Algorithm = weakref.proxy(algorithm)  # a cycle would keep the arrays until the next collection
        self.cls, self.graph = type(algorithm), algorithm.graph
        self.inputs: Mapping[str, object] = {}
        self.call: FunctionCall | None = None
        self.has_given_up = False
        self.stores = algorithm.stores = self.allocated(native=False)

    def allocated(self, native: bool) -> dict[str, Store]:
        return {**self.algorithm.allocate(Storage(self.graph, native)), "progress": Progress()}

    @property
    def text(self) -> Loop:  # type: ignore[override]
        return cast(Loop, self.cls.loop)

    @property
    def progress(self) -> Progress:
        return cast(Progress, self.stores["progress"])

    @property
    def finished(self) -> bool:  # type: ignore[override]
        return self.progress.finished and not self.is_broken

    @property
    def work(self) -> int:  # type: ignore[override]
        return self.steps

    @property
    def event(self) -> tuple[object, ...]:
        (_, kind, *handles), events = self.progress.export(), self.algorithm.events
        return (events[kind], *handles) if 0 <= kind < len(events) else _Unnamed((kind, *handles))

    def listing(self) -> Listing:
        if "order" not in self.stores:
            raise GraphError(f"{self.cls.__name__} cannot be iterated: it allocates no sequence called 'order'")
        return cast("Listing", self.stores["order"])

    def bind(self, inputs: Mapping[str, object]) -> None:
        self.inputs = inputs
        if self.call is not None and not self.call.serves(inputs.values()):
            self.call = None
        if self.has_given_up:
            self.has_given_up = self.algorithm._declined = False

    def prepare(self) -> None:
        if not self.relink():
            self.to_python()
            self.to_native()

    def relink(self) -> bool:
        """Lay everything out anew if need be. False if the stores, too, must be made anew."""
        if not all(isinstance(store, Native) for store in self.stores.values()):  # one was given what it cannot hold
            return False
        if self.call is None or self.call.is_stale():
            try:
                self.call, _ = self.linked(lambda: self.stores)
            except NotNative:
                return False
        return self.call.layout.spans == self.spans

    def linked(self, stores_for: Callable[[], dict[str, Store]]) -> tuple[FunctionCall, dict[str, Store]]:
        from graphiter.runtime.native.call import FunctionCall

        call, stores = FunctionCall(self.inputs.values()), stores_for()
        names = _parameters(self.text, (*self.inputs, *stores))
        used = [name for name in names if name in stores]
        places = {name: place for place, name in enumerate([*self.inputs, *used])}
        call.complete(self.text, [stores[name] for name in used], tuple(places[name] for name in names))
        return call, stores

    def reserve(self, work: int) -> int:
        for store in self.stores.values():
            work = store.reserve(work)
        if not self.relink():
            raise NotNative("a store has changed its form")
        return max(work, 1)

    def slice(self, steps: int, work: int) -> bool:
        left = self.interpret(steps) if self.call is None else self.call.run(steps)
        if left is None:
            self.give_up()
            return False
        self.steps += steps - left
        return left > 0

    def interpret(self, budget: int) -> int:
        given = {**self.inputs, **self.stores}
        arguments = [given[name] for name in _parameters(self.text, tuple(given))]
        try:
            left = self.text(*arguments, budget)
        except BaseException:
            self.is_broken = not self.has_recovered()
            raise
        if not isinstance(left, int):
            raise GraphError(f"the loop must return what is left of its budget, not {left!r}")
        return left

    def has_recovered(self) -> bool:
        return bool(getattr(self.algorithm, "recover", bool)())

    def give_up(self) -> None:
        """The interpreter takes over until the user's call ends, or else native code would meet that step again."""
        reason = self.call and self.call.reason
        self.handed_back = HandBack(f"its loop met {reason.value if reason else 'an error'}", may_be_malformed=True)
        if not self.has_recovered():
            self.is_broken = True
            self.algorithm._start_again()
        self.to_python()
        self.has_given_up = self.algorithm._declined = self.algorithm._has_been_native = True

    def exported(self) -> dict[str, Contents]:
        with uncounted([self.graph] if self.is_native else []):
            return {name: store.export() for name, store in self.stores.items()}

    def load(self, exported: Mapping[str, Contents]) -> None:
        self.call, self.is_native = None, False
        for name, contents in exported.items():
            self.stores[name].load(contents)

    def load_natively(self, exported: Callable[[], Mapping[str, Contents]]) -> None:
        """`allocate` is asked again, since the kinds of the stores depend on the inputs as they are now."""

        def in_arrays() -> dict[str, Store]:
            stores, room = self.allocated(native=True), Room(self.graph)
            with uncounted([self.graph]):
                for name, contents in exported().items():
                    stores[name].load_arrays(contents, stores[name].declared or (), room)
            return stores

        self.call, stores = self.linked(in_arrays)
        self.stores.update(stores)
        self.is_native, self.spans = True, self.call.layout.spans

    def to_native(self) -> None:
        self.load_natively(self.exported)

    def to_python(self) -> None:
        self.load(self.exported())

    def restart(self, touched: Column | None = None) -> None:
        for store in self.stores.values():
            store.clear()
        self.steps, self.is_broken = 0, False

    def saved(self) -> tuple[int, dict[str, Contents]]:
        """The steps, and what each store exports."""
        return self.steps, self.exported()

    def restore(self, saved: tuple[int, dict[str, Contents]], natively: bool) -> None:
        self.steps, exported = saved
        try:
            if natively and self.graph.size is None:
                raise NotNative("the graph is not held in arrays", expected=True)
            if natively:
                self.load_natively(lambda: exported)
        finally:
            if not self.is_native:
                self.load(exported)


@lru_cache(maxsize=256)
def _parameters(loop: Loop, given: tuple[str, ...]) -> tuple[str, ...]:
    """All but the budget."""
    names = loop.__code__.co_varnames[: loop.__code__.co_argcount - 1]
    for name in names:
        if name not in given:
            raise GraphError(f"the loop's parameter {name!r} is given by neither bind nor allocate")
    return names
