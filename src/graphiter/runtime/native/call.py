"""Calls of a loop in native code."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterable
from typing import Any

from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Reader
from graphiter.runtime.native.cache import machine_code
from graphiter.runtime.native.layout import Layout

_APART = 128  # bytes around the state, so that runs in two threads never write to one cache line


class Call:
    """A loop on its inputs and stores, ready to be called for as long as these keep their arrays.

    It is made in two stages, so that no stores are allocated for inputs that native code cannot read.
    """

    def __init__(self, inputs: Iterable[Any]) -> None:
        self._layout = layout = Layout(inputs)
        self._inputs = layout.shape, layout.words.copy(), [id(owner) for owner, _ in layout.mutable]

    def complete(self, loop: Callable[..., int], stores: Iterable[Any], order: tuple[int, ...]) -> None:
        """`order` gives, for each parameter but the budget, its place among the inputs and these stores."""
        layout = self._layout
        layout.add(stores)
        self.spans = layout.spans
        self._code = code = machine_code(loop, layout, order)
        self._words = code.words.pack(*layout.words)
        self._state = (ctypes.c_char * code.state.size).from_buffer(bytearray(code.state.size + 2 * _APART), _APART)

    def serves(self, inputs: Iterable[Any]) -> bool:
        """Whether inputs that were bound anew still have the same code, arrays and numbers."""
        try:
            other = Call(inputs)
        except NotNative:
            return False
        return not other._layout.foreign and other._inputs == self._inputs

    def is_stale(self) -> bool:
        """Whether a store has replaced an array, to grow."""
        for owner, name, held in self._layout.growing:  # noqa: SIM110
            if getattr(owner, name) is not held:
                return True
        return False

    def __call__(self, budget: int) -> int | None:
        """What is left of the budget, or None if the loop met something that it leaves to the interpreter."""
        code, state, mutable = self._code, self._state, self._layout.mutable
        values = [-1 if (value := getattr(owner, name)) is NOWHERE else value for owner, name in mutable]
        code.state.pack_into(state, 0, *values, budget, 0)
        try:
            code.loaded.entry(self._words, state)
        finally:
            values = code.state.unpack_from(state)  # type: ignore[assignment]
            for (owner, name), value in zip(mutable, values):  # noqa: B905
                setattr(owner, name, value)
        return values[-2] if values[-1] else None


def _read(reader: Reader, _: int) -> Any:
    return reader.get(0, 0, 0)


def kind_of(reader: Reader) -> str:
    """Whether a reader gives truth values ("b"), integers ("i") or floats ("f") in native code."""
    return reader.kind or machine_code(_read, Layout([reader]), (0,)).loaded.kind
