"""Runs a loop in slices of steps, and moves its state to native code once that pays."""

from __future__ import annotations

import os
import sys
import warnings
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from time import perf_counter
from typing import Any, ClassVar, Literal

from graphiter.core.compilable import Native, Part
from graphiter.core.errors import EngineWarning, GraphError, InvalidWeight, NotNative
from graphiter.core.protocols import Adapter
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.stores.storage import Storage

Engine = Literal["python", "native"]

INLINE_AFTER = 5_000
"""Interpreted steps of one loop in this process, after which the few milliseconds of inlining it pay."""
NATIVE_AFTER = 50_000
"""Steps on one combination of parts in this process, after which loading or compiling its machine code pays."""

_STEPS_FOR_A_MOVE = 768
_SLICE_SECONDS = 0.02
_FIRST_SLICE = 512
_GROWTH = 64  # a slice leaves the caches cold for the Python between slices, so there should be few
_LARGEST_SLICE = 1 << 19
_LARGEST_INTERPRETED = 1 << 12  # cheap steps say little about those that follow

_interpreted: Counter[Any] = Counter()
_demand: Counter[Any] = Counter()
_inlined: dict[Any, Callable[..., int]] = {}


class Driver:
    """The engine beneath an algorithm object.

    The state is in array form exactly when the run is native. Native code words no errors: it gives up, and
    the interpreter repeats the step and either raises or, where 64 bits were too few, carries on.
    """

    loop: ClassVar[Any]
    """A plain function. Its parameters name inputs and stores, and the last is the budget of steps, at least 1.

    It returns what is left of the budget, which is above 0 only if it has finished or has reached a goal.
    """

    graph: Adapter
    inputs: dict[str, Any]
    stores: dict[str, Any]

    def bind(self) -> dict[str, Any]:
        """The loop's inputs by name: graphs and readers. It is called each time that the run goes on."""
        return {"graph": self.graph}

    def allocate(self, new: Storage) -> dict[str, Any]:
        """The loop's stores by name, empty. The store `progress` is added to them."""
        raise NotImplementedError

    def start(self) -> None:
        """Put the empty stores into the state before the first step."""

    def recover(self) -> bool:
        """After an error in mid-step, mend the stores so that the step can be repeated.

        If this returns False, as it does by default, the run starts afresh and repeats its steps when it goes on.
        """
        return False

    def _set_up(self, engine: Engine | None) -> None:
        if engine not in (None, "python", "native"):
            raise GraphError(f"engine must be 'python', 'native' or None, not {engine!r}")
        self._choice = engine
        self._native = self._declined = self._warned = False
        self._steps = self._counted = 0
        self._due = 0  # the steps that must be done before any that the user asks for
        self._call: Any = None
        self._stamp = self.graph.refresh()
        self.inputs = self.bind()
        self.stores = self._allocate(Storage(self.graph))

    def _allocate(self, new: Storage, exported: dict[str, Any] | None = None) -> dict[str, Any]:
        stores = self.allocate(new)
        stores["progress"] = new.progress()
        for name, contents in (exported or {}).items():
            stores[name].load(contents)
        return stores

    def _storage(self) -> Storage:
        """The maker of stores in their present form."""
        if not self._native:
            return Storage(self.graph)
        from graphiter.runtime.stores.array_storage import ArrayStorage

        return ArrayStorage(self.graph)

    def _restart(self) -> None:
        touched = self._touched() if self._native else None
        for store in self.stores.values():
            store.clear() if touched is None else store.forget(touched)
        self._steps = self._due = self._counted = 0
        self.start()

    def _touched(self) -> Any:
        """An array of all nodes that a native run has touched, if they are few and known; else None."""

    def _export(self) -> dict[str, Any]:
        with Interrupts() as interrupts:
            interrupts.held = True  # or else a step that is not half done would be mended
            counters = self._counters() if self._native else ()
            try:
                return {name: store.export() for name, store in self.stores.items()}
            except BaseException:  # exporting a cursor reads its edges
                self._mend()
                raise
            finally:
                for counter in counters:
                    setattr(*counter)

    def _counters(self) -> list[tuple[Any, str, Any]]:
        """The counters of views, to be set back: converting a cursor reads edges that the loop reads too."""
        parts = [part for part in parts_within([self.graph]) if isinstance(part, Native) and part.mutable]
        return [(part, name, getattr(part, name)) for part in parts for name in part.mutable]

    def _check_structure(self) -> None:
        if self.graph.refresh() != self._stamp:
            raise GraphError("the graph's nodes or edges have changed since the run began: reset it or start anew")

    def _resume(self) -> None:
        """Catch up with the user's data."""
        self._check_structure()
        self.inputs = self.bind()
        if not (self._native and self._call and self._call.serves(self.inputs.values())):
            self._call = None

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        """Take steps until the loop stops. Returns how many of them are left."""
        end = max(self._steps, self._due) + steps
        size, gave_up = _FIRST_SLICE, False
        with Interrupts() as interrupts:
            while self._steps < end and not self.stores["progress"].finished:
                if not gave_up and (steps > 1 or self._choice):  # a single step is quicker in the interpreter
                    self._choose_engine(to_the_end)
                budget = self._prepare(int(min(end - self._steps, size)), interrupts)
                interrupts.held, began = True, perf_counter()
                left = self._slice(budget)
                if left is None:
                    gave_up = True
                    self._hand_back()
                    interrupts.release()
                    continue
                self._steps += budget - left
                interrupts.release()
                if left > 0:
                    break
                pace = _SLICE_SECONDS / max(perf_counter() - began, 1e-6)
                largest = _LARGEST_SLICE if self._native else min(_LARGEST_SLICE, _LARGEST_INTERPRETED)
                size = max(1, min(int(budget * min(pace, _GROWTH)), largest))
        if gave_up:
            self._warn("it met a step that native code leaves to Python, such as a sum beyond 64 bits")
        return max(min(end - self._steps, steps), 0)

    def _prepare(self, budget: int, interrupts: Interrupts) -> int:
        """Make room for a slice, and return its budget."""
        if not self._native:
            ahead = 0 if self._declined or self._choice else self._break_even() - self._steps
            return min(budget, ahead) if ahead > 0 else budget
        interrupts.held = True  # a store may rebuild itself
        for store in self.stores.values():
            budget = store.reserve(budget)
        interrupts.release()
        if self._call is not None and self._call.is_stale():
            self._call = None
        if self._call is None:
            try:
                call, _ = self._native_call(lambda: self.stores)
                if call.spans != self._spans:
                    raise NotNative("an index has been rebuilt in another size")
                self._call = call
            except NotNative:  # an input has changed its form, so the stores are made anew or not at all
                self._to_python()
                self._to_native()
                return self._prepare(budget, interrupts)
        return budget

    def _slice(self, budget: int) -> int | None:
        if self._native:
            return self._call(budget)  # type: ignore[no-any-return]
        loop, given = type(self).loop, self.inputs | self.stores
        arguments = [given[name] for name in _parameters(loop, tuple(self.inputs), tuple(self.stores))[0]]
        if self._call is None and budget > 1 and _interpreted[loop] + budget > INLINE_AFTER:
            self._call = _inline(loop, arguments)
        try:
            left = (self._call or loop)(*arguments, budget)
        except BaseException as error:
            self._mend()
            self._explain(error)
            raise
        if not isinstance(left, int):
            raise GraphError(f"the loop must return what is left of its budget, not {left!r}")
        _interpreted[loop] += budget - left
        return left

    def _mend(self) -> None:
        if not self.recover():
            due = max(self._steps, self._due)
            self._restart()
            self._due = due

    def _explain(self, error: BaseException) -> None:
        """Raise a clearer error, if this one comes from a graph that has changed or is malformed."""
        if isinstance(error, RuntimeError) and "during iteration" in str(error):
            self._stamp = object()
            raise GraphError("the graph's edges have changed since the run began: reset it or start anew") from error
        if isinstance(error, TypeError) and "Decimal" in str(error) and "unsupported operand" in str(error):
            raise InvalidWeight("Decimal lengths can be added to integers, but not to floats or Fractions") from error
        if isinstance(error, LookupError | TypeError):
            self._check_structure()
            self.graph.check()

    def _hand_back(self) -> None:
        self._mend()
        self.graph.check()
        self._to_python()

    def _choose_engine(self, to_the_end: bool) -> None:
        if self._native or self._declined or self._choice == "python":
            return
        if self._choice == "native" or self._native_pays(to_the_end):
            self._to_native()

    def _break_even(self) -> int:
        """The interpreted steps that cost as much as a run's arrays and its move into them."""
        return _STEPS_FOR_A_MOVE + (self.graph.size or 0) // 512

    def _native_pays(self, to_the_end: bool) -> bool:
        size = self.graph.size
        if size is None:
            self._declined = True
            return False
        work = max(self._steps, size + (self.graph.edge_count or 0) if to_the_end else 0)
        if work < self._break_even():
            return False
        key = type(self).loop, *map(_text_of, parts_within([*self.inputs.values()]))
        _demand[key] += work - self._counted
        self._counted = work
        return _demand[key] >= NATIVE_AFTER

    def _native_call(self, make_stores: Callable[[], dict[str, Any]]) -> tuple[Any, dict[str, Any]]:
        from graphiter.runtime.native.call import Call

        call, loop = Call(self.inputs.values()), type(self).loop
        stores = make_stores()
        _, used, order = _parameters(loop, tuple(self.inputs), tuple(stores))
        call.complete(loop, [stores[name] for name in used], order)
        return call, stores

    def _to_native(self, exported: dict[str, Any] | None = None) -> None:
        try:
            if self.graph.size is None:
                raise NotNative("the graph is not held in arrays", expected=True)
            self._call, self.stores = self._native_call(lambda: self._array_stores(exported))
            self._native, self._spans = True, self._call.spans
        except NotNative as error:
            if self._choice == "native":
                raise GraphError(f"this run cannot be native: {error}") from None
            self._declined = True
            if not error.expected:
                self._warn(str(error))

    def _array_stores(self, exported: dict[str, Any] | None) -> dict[str, Any]:
        from graphiter.runtime.stores.array_storage import ArrayStorage

        counters = self._counters()
        stores = self._allocate(ArrayStorage(self.graph), exported or self._export())
        for counter in counters:
            setattr(*counter)
        return stores

    def _to_python(self) -> None:
        self._call, self.stores, self._native = None, self._allocate(Storage(self.graph), self._export()), False

    def _warn(self, reason: str) -> None:
        if not self._warned:
            self._warned = True
            frame, level, package = sys._getframe(), 1, os.path.dirname(os.path.dirname(__file__))
            while frame.f_back and frame.f_code.co_filename.startswith(package):
                frame, level = frame.f_back, level + 1
            warnings.warn(f"this run is interpreted: {reason}", EngineWarning, stacklevel=level)


def parts_within(values: list[Any]) -> list[Any]:
    """Extends the list by the fields of the parts in it, and theirs in turn."""
    for value in values:
        if isinstance(value, Part):
            for name in value.fields:
                values.append(getattr(value, name))
    return values


@lru_cache(maxsize=256)
def _parameters(loop: Any, inputs: tuple[str, ...], stores: tuple[str, ...]) -> tuple[Any, Any, tuple[int, ...]]:
    """The loop's parameters but the budget; those that are stores; and the place of each among inputs and these."""
    names = loop.__code__.co_varnames[: loop.__code__.co_argcount - 1]
    for name in names:
        if name not in inputs and name not in stores:
            raise GraphError(f"the loop's parameter {name!r} is given by neither bind nor allocate")
    used = [name for name in names if name in stores]
    places = {name: place for place, name in enumerate([*inputs, *used])}
    return names, used, tuple(places[name] for name in names)


def _text_of(value: Any) -> Any:
    return getattr(getattr(value, "py_func", value), "__code__", type(value))


def _inline(loop: Any, arguments: list[Any]) -> Callable[..., int]:
    key = loop, *map(type, parts_within(arguments.copy()))
    if key not in _inlined:
        from graphiter.runtime.inlining import specialise

        _inlined[key] = specialise(loop, arguments)
    return _inlined[key]
