"""Runs an algorithm in slices, lets Ctrl-C through between them, and moves it to native code when that pays."""

from __future__ import annotations

import math
import os
import sys
import warnings
from collections import Counter
from collections.abc import Hashable
from time import perf_counter
from typing import Any, ClassVar, Literal

from graphiter.core.errors import EngineWarning, GraphError, InvalidWeight, NotNative
from graphiter.core.protocols import Adapter
from graphiter.runtime.encoding import Column
from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.machine import HandBack, Machine, parts_within

Engine = Literal["python", "native"]

NATIVE_AFTER = 50_000
"""Work on one combination of parts in this process, after which loading or compiling its machine code pays."""

_WORK_FOR_A_MOVE = 768
_SLICE_SECONDS = 0.02
_FIRST_SLICE = 512
_GROWTH = 64  # a slice leaves the caches cold for the Python between slices, so there should be few
_LARGEST_SLICE = 1 << 19
_LARGEST_INTERPRETED = 1 << 12  # cheap steps say little about those that follow

_demand: Counter[Hashable] = Counter()


class Driver:
    """The engine beneath an algorithm object. Work is counted in edges, roughly.

    Native code raises no exceptions. It hands the statement back to the interpreter, which either raises or, where
    64 bits were too few, carries on.
    """

    graph: Adapter
    inputs: dict[str, Any]
    _machine: Machine
    _reads_all: ClassVar[bool] = False
    """Whether it reads the whole graph and may take a target outside for a node, so that it is checked first."""
    _has_stops: ClassVar[bool] = False
    """Whether its steps depend on earlier targets and limits. Those are not kept, so it cannot repeat its steps."""

    def bind(self) -> dict[str, Any]:
        """The inputs by name: graphs and readers. It is called each time that the run goes on."""
        return {"graph": self.graph}

    def start(self) -> None:
        """Put the empty stores into the state before the first step."""

    def _new_machine(self) -> Machine:
        """With new stores, for the present `inputs`."""
        raise NotImplementedError

    def _set_up(self, engine: Engine | None) -> None:
        if engine not in (None, "python", "native"):
            raise GraphError(f"engine must be 'python', 'native' or None, not {engine!r}")
        self._choice = engine
        self._declined = self._warned = False
        self._begin_counting()
        self._stamp = self.graph.refresh()
        self.inputs = self.bind()
        self._machine = self._new_machine()
        self._machine.bind(self.inputs)

    def _begin_counting(self) -> None:
        self._due = 0  # the steps that must be done again before any that the user asks for
        self._counted = self._not_before = self._setbacks = self._native_since = 0
        self._has_been_native = False

    @property
    def _steps(self) -> int:
        return self._machine.steps

    def _restart(self) -> None:
        self._machine.restart(self._touched() if self._machine.is_native else None)
        self._begin_counting()
        self.start()

    def _touched(self) -> Column | None:
        """An array of all nodes that a native run has touched, if they are few and known."""

    def _check_structure(self) -> None:
        if self.graph.refresh() != self._stamp:
            raise GraphError("the graph's nodes or edges have changed since the run began: reset it or start anew")
        if self._machine.is_broken:
            self._start_again()

    def _start_again(self) -> None:
        """After an error that has left a statement half done, the run repeats its steps when it goes on."""
        due = 0 if self._has_stops else max(self._steps, self._due)
        self._restart()
        self._due = due

    def _resume(self) -> None:
        """Catch up with the user's data."""
        self._check_structure()
        self.inputs = self.bind()
        self._machine.bind(self.inputs)

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        """Take steps until the algorithm stops of itself, or has done this much work. Returns how many are left."""
        machine, size = self._machine, _FIRST_SLICE
        end, enough = max(machine.steps, self._due) + steps, machine.work + work if work < math.inf else 0
        handed_back: HandBack | None = None
        with Interrupts() as interrupts:
            while (left := end - machine.steps) > 0 and not machine.finished:
                if enough and machine.work >= enough:
                    break
                if left > 1 or to_the_end or self._choice:  # a single step is quicker in the interpreter
                    self._choose_engine(to_the_end)
                size = self._prepare(max(size, machine.safe_work), interrupts)
                interrupts.held, began = machine.holds_ctrl_c, perf_counter()
                has_stopped = self._slice(int(min(left, size)), size)
                if machine.handed_back:
                    handed_back = self._take_back(machine.handed_back)
                interrupts.release()
                if has_stopped:
                    break
                pace = _SLICE_SECONDS / max(perf_counter() - began, 1e-6)
                size = max(1, min(int(size * min(pace, _GROWTH)), _LARGEST_SLICE))
        if handed_back:
            self._warn(f"this run went back to the interpreter: {handed_back.message}")
        return max(min(end - machine.steps, steps), 0)

    def _next_stop(self, steps: float) -> bool:
        """`_advance`, for callers that come back after each step or node. Returns whether it has stopped of itself."""
        machine = self._machine
        if machine.quick_calls > 0:
            has_stopped = machine.quickly(1 if steps == 1 else _LARGEST_INTERPRETED)
            if has_stopped or (has_stopped is not None and steps == 1):
                return has_stopped
        if steps == 1 and not machine.is_native and not machine.steps & 255:
            self._choose_engine(False)
        return bool(self._advance(steps))

    def _prepare(self, size: int, interrupts: Interrupts) -> int:
        """Returns the work of the next slice."""
        machine = self._machine
        if machine.is_native:
            self._attempt(machine.prepare)
        if machine.is_native:
            interrupts.held = True  # a store may rebuild itself
            size = machine.reserve(size)
            interrupts.release()
            return size
        if self._reads_all and not machine.work and self.graph.size is not None:
            self.graph.check()
        if self._declined or self._choice == "python":
            return min(size, _LARGEST_INTERPRETED)
        ahead = max(self._not_before, 0 if self._choice else self._break_even()) - machine.work
        return min(size, _LARGEST_INTERPRETED, ahead if ahead > 0 else size if machine.can_move else 1)

    def _slice(self, steps: int, work: int) -> bool:
        try:
            return self._machine.slice(steps, work)
        except BaseException as error:
            self._explain(error)
            raise

    def _explain(self, error: BaseException) -> None:
        """Raise a clearer error, if this one comes from a graph that has changed or is malformed."""
        if isinstance(error, RuntimeError) and "during iteration" in str(error) and self._machine.reads_graph(error):
            self._stamp = object()
            raise GraphError("the graph's edges have changed since the run began: reset it or start anew") from error
        if isinstance(error, TypeError) and "Decimal" in str(error) and "unsupported operand" in str(error):
            raise InvalidWeight("Decimal lengths can be added to integers, but not to floats or Fractions") from error
        if isinstance(error, LookupError | TypeError):
            if self.graph.refresh() != self._stamp:
                self._check_structure()
            self.graph.check()

    def _take_back(self, handed_back: HandBack) -> HandBack:
        self._machine.handed_back = None
        if self._machine.work - self._native_since > 16 * self._cost_of_a_move():
            self._setbacks = 0
        self._set_back()
        if handed_back.may_be_malformed:
            self.graph.check()
        return handed_back

    def _cost_of_a_move(self) -> int:
        """The interpreted work that takes as long as moving the state to arrays and back."""
        return self._break_even() + min(self._machine.work, self.graph.size or 0)

    def _set_back(self) -> None:
        """Stay in the interpreter for long enough that going native again pays, and for twice as long each time.

        A run that was asked to be native tries again at once the first time.
        """
        times = (1 << min(self._setbacks, 40)) - bool(self._choice)
        self._not_before, self._setbacks = self._machine.work + times * self._cost_of_a_move(), self._setbacks + 1

    def _choose_engine(self, to_the_end: bool) -> None:
        machine = self._machine
        if machine.is_native or self._declined or self._choice == "python":
            return
        if machine.work >= self._not_before and machine.can_move and (self._choice or self._native_pays(to_the_end)):
            self._to_native()

    def _break_even(self) -> int:
        """The interpreted work that costs as much as a run's arrays and its move into them."""
        return _WORK_FOR_A_MOVE + (self.graph.size or 0) // 512

    def _native_pays(self, to_the_end: bool) -> bool:
        size = self.graph.size
        if size is None:
            self._declined = True
            return False
        work = max(self._machine.work, size + (self.graph.edge_count or 0) if to_the_end else 0)
        if work < self._break_even():
            return False
        key = self._machine.text, *map(_text_of, parts_within(self.inputs.values()))
        _demand[key] += work - self._counted
        self._counted = work
        return _demand[key] >= NATIVE_AFTER

    def _to_native(self) -> None:
        def move() -> None:
            if self.graph.size is None:
                raise NotNative("the graph is not held in arrays", expected=True)
            self._machine.to_native()

        self._attempt(move)

    def _attempt(self, go_native: Any) -> None:
        """A run that has been native may hold what native code cannot, for now. Any other is refused for good."""
        try:
            was_native = self._machine.is_native
            go_native()
            if not was_native and self._machine.is_native:
                self._has_been_native, self._native_since = True, self._machine.work
        except NotNative as error:
            if self._choice == "native" and (was_native or not self._has_been_native):
                raise GraphError(f"this run cannot be native: {error}") from None
            self._declined = not self._has_been_native or was_native
            self._set_back()
            if not error.expected:
                self._warn(f"this run is interpreted: {error}")

    def _warn(self, message: str) -> None:
        if not self._warned:
            self._warned = True
            frame, level, package = sys._getframe(), 1, os.path.dirname(os.path.dirname(__file__))
            while frame.f_back and frame.f_code.co_filename.startswith(package):
                frame, level = frame.f_back, level + 1
            warnings.warn(message, EngineWarning, stacklevel=level)


def _text_of(value: Any) -> Any:
    return getattr(getattr(value, "py_func", value), "__code__", type(value))
