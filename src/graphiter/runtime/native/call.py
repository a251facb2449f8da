"""Calls of native code.

The state is a block of words. It begins with the steps and the fuel that the call may use, the exit by which the last
call left, the reason if that was a hand-back, and all steps and fuel used so far. The parts' mutable fields follow,
and then a program's variables. A plain function takes a budget in the first word, and leaves its result there.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterable
from typing import Any

from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Reader
from graphiter.runtime.native.cache import Code, machine_code
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.native.layout import BOOL, FLOAT, REASON, STEPS, Layout
from graphiter.runtime.native.loader import Compiled

_APART = 128  # bytes around the state, so that runs in two threads never write to one cache line


class Call:
    """Machine code on its inputs and stores, ready to be called for as long as these keep their arrays.

    It is made in two stages, so that no stores are allocated for inputs that native code cannot read.
    """

    def __init__(self, inputs: Iterable[object], whole_graphs: bool = False) -> None:
        self.layout, self._whole_graphs = Layout(inputs, whole_graphs), whole_graphs
        self._inputs, self._input_words = _outline(self.layout), len(self.layout.words)

    def take(self, code: Code, variables: int = 0) -> None:
        """The second stage, once the stores are in the layout. `variables` is the number of words for those."""
        layout, self._code = self.layout, code
        self.words, self.entry = code.words.pack(*layout.words), code.loaded.entry
        size = 8 * (layout.state_size + variables)
        memory = bytearray(size + 2 * _APART)
        self.state = (ctypes.c_char * size).from_buffer(memory, _APART)
        self.cells = cells = memoryview(memory)[_APART:-_APART].cast("q")
        for part, at in layout.celled:
            own = cells[at : at + part.cell_count]
            own[:] = part.cells
            part.cells = own
            layout.held.append((part, "cells", own))

    @property
    def reals(self) -> memoryview[float]:
        return self.cells.cast("B").cast("d")

    def serves(self, inputs: Iterable[object]) -> bool:
        """Whether the code also runs inputs that were bound anew. If so, it takes their arrays and numbers."""
        try:
            other = Layout(inputs, self._whole_graphs)
        except NotNative:
            return False
        if other.foreign or _outline(other) != self._inputs:
            return False
        if other.words != self.layout.words[: self._input_words]:
            self.layout.words[: self._input_words], self._other = other.words, other  # it keeps the arrays alive
            self.words = self._code.words.pack(*self.layout.words)
        return True

    def is_stale(self) -> bool:
        """Whether a store has replaced an array."""
        for owner, name, held in self.layout.held:  # noqa: SIM110
            if getattr(owner, name) is not held:
                return True
        return False

    def __call__(self) -> None:
        mutable, cells = self.layout.mutable, self.cells
        for owner, name, at, shape in mutable:
            value = getattr(owner, name)
            (self.reals if shape is FLOAT else cells)[at] = -1 if value is NOWHERE else value
        try:
            self.entry(self.words, self.state)
        finally:
            for owner, name, at, shape in mutable:
                setattr(
                    owner, name, self.reals[at] if shape is FLOAT else bool(cells[at]) if shape is BOOL else cells[at]
                )

    @property
    def reason(self) -> Reason | None:
        """Why the last call left its work to the interpreter, if it did."""
        return Reason.of(self.cells[REASON])


class FunctionCall(Call):
    """A call of a plain function, whose last parameter is a budget."""

    def complete(self, function: Callable[..., int], stores: Iterable[object], order: tuple[int, ...]) -> None:
        """`order` gives, for each parameter but the budget, its place among the inputs and these stores."""
        self.layout.add(stores)
        self.take(_code_of(function, self.layout, order))

    def run(self, budget: int) -> int | None:
        """The function's result, or None if it met something that it leaves to the interpreter."""
        self.cells[STEPS] = budget
        self()
        return None if self.cells[REASON] else self.cells[STEPS]


def _outline(layout: Layout) -> tuple[object, ...]:
    """What must stay the same. The counts that arrays share are read from the inputs, and hold for the stores too."""
    return layout.shape, [id(each[0]) for each in layout.mutable], layout.spans.copy(), layout.counts.get("nodes")


def _code_of(function: Any, layout: Layout, order: tuple[int, ...]) -> Code:
    def build(foreign: bool) -> Compiled:
        from graphiter.runtime.native.compiler.entry import compile_function_entry

        return compile_function_entry(function, layout.shape, order, foreign)

    return machine_code((function,), layout, order, build)


def _read(reader: Reader, _: int) -> Any:
    return reader.get(0, 0, 0)


def kind_of(reader: Reader) -> str:
    """Whether a reader gives truth values ("b"), integers ("i") or floats ("f") in native code."""
    return reader.kind or _code_of(_read, Layout([reader]), (0,)).loaded.notes
