"""NetworkX's edge weights as lengths for a search, such that the distances keep NetworkX's types of number."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.path import Path
from graphiter.core.buffers import index_type
from graphiter.core.primitives import HUGE
from graphiter.core.protocols import Accessor, Adapter, Reader

IRREGULAR = "graphiter does not search along weights that are negative, infinite or NaN"

_SHORT_FLOATS = (np.float16, np.float32)
_FLOATS = {float, np.float64, *_SHORT_FLOATS}
_IN_ARRAYS = {int, bool, type(None), *_FLOATS, *(np.dtype(code).type for code in np.typecodes["AllInteger"])}


class Calling(Accessor, Reader):
    """Gives what `function(v, w, e)` returns, as it is. Only the interpreter can read it."""

    kind = "f"  # claiming a kind keeps the value from being widened to one of Python's own numbers

    def __init__(self, function: Callable[[int, int, int], Any]) -> None:
        self.function = function

    def bind(self, graph: Adapter) -> Reader:
        return self

    def get(self, v: int, w: int, e: int) -> Any:
        return self.function(v, w, e)


@dataclass(frozen=True)
class Lengths:
    weight: Any
    """What a search takes as `weight`: 1, an array by slot, or a `Calling`."""
    own: list[Any] | None = None
    """The graph's own values by slot, if the array holds them as another type. Distances are added up from these."""
    irregular: bool = False
    """Whether some length is known to be one that a search declines."""

    @property
    def engine(self) -> Engine | None:
        return "python" if isinstance(self.weight, Calling) else None

    def of(self, sources: Any, targets: Any, slots: Any) -> Any:
        """The lengths of many edges, as a search sees them."""
        if isinstance(self.weight, Calling):
            return np.fromiter(map(self.weight.get, sources.tolist(), targets.tolist(), slots.tolist()), object)
        return self.weight[slots] if isinstance(self.weight, np.ndarray) else self.weight

    def total(self, path: Path) -> Any:
        if self.own is None:
            return path.length if path.edges else 0
        length = 0
        for e in path.edges:  # not `sum`, which rounds floats differently in newer Pythons
            length += self.own[e]
        return length


HOPS = Lengths(1)


def called(function: Callable[[int, int, int], Any], irregular: bool = False) -> Lengths:
    """To NetworkX a weight of None closes an edge, while an infinite one can still be crossed."""

    def length(v: int, w: int, e: int) -> Any:
        value = function(v, w, e)
        if value == inf:
            raise NotImplementedError(IRREGULAR)
        return inf if value is None else float(value) if isinstance(value, _SHORT_FLOATS) else value

    return Lengths(Calling(length), irregular=irregular)


def stored(values: list[Any]) -> Lengths:
    """An array wherever that loses no digit of the values or of their sums."""
    types = set(map(type, values))
    whole = types <= {int, bool}
    if types <= _IN_ARRAYS:
        with suppress(OverflowError):
            array = np.array(values, np.int64 if whole else np.float64)
            closed = [e for e, value in enumerate(values) if value is None] if type(None) in types else []
            array[closed] = 0
            room = 2**62 if whole else HUGE if types <= _FLOATS else 2**53
            if array.min(initial=0) >= 0 and (longest := array.max(initial=0)) < room and array.sum(dtype=float) < room:
                if whole:
                    return Lengths(array.astype(index_type(longest)))
                array[closed] = inf
                return Lengths(array, None if types == {float} else values)
    if types & _FLOATS and sum(value for value in values if type(value) is int) > 2**53:
        raise NotImplementedError("adding a float to an int beyond 2**53 can make a path shorter")
    return called(lambda v, w, e: values[e], irregular=not all(x is None or 0 <= x < inf for x in values))
