"""Turns Python's values into the words of their kinds, and back. It is how a run changes engine."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from graphiter.core.buffers import index_type, plain
from graphiter.core.cursors import cursor_over, twin_of
from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE, EdgeNumber, NodeNumber
from graphiter.core.protocols import Adapter
from graphiter.core.slot_iterator import Place
from graphiter.runtime.kinds import (
    BOOL,
    EDGE,
    EXTENDED,
    FLOAT,
    HANDLES,
    INT,
    NILS,
    NODE,
    NOTHING,
    TEXT,
    TOP,
    Kind,
    Path,
    nil_of,
    widths_of,
    without_nil,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

Word = int | float
Column = Any
"""The items of a store: a list or, if they are plain numbers, maybe an array."""


def kind_of_value(value: object) -> Kind:
    """NOTHING for what native code cannot hold, and for iterators, whose kind only the text can tell."""
    value = plain(value)
    if value is None or value is NOWHERE:
        return "nil", repr(value)
    if type(value) is tuple:
        return "tuple", *map(kind_of_value, value)
    if type(value) is float:
        return EXTENDED if math.isinf(value) else FLOAT
    return {bool: BOOL, int: INT, str: TEXT, NodeNumber: NODE, EdgeNumber: EDGE}.get(type(value), NOTHING)


class Room:
    """The sizes and the types of a run's arrays, and what its kinds refer to."""

    def __init__(self, graph: Adapter) -> None:
        self.size, self.edges = graph.size or 0, graph.edge_count
        self.tagged: bool = getattr(graph, "tags_handles", False)
        self.node: Callable[[int], int] = NodeNumber if self.tagged else int
        self.edge: Callable[[int], int] = EdgeNumber if self.tagged else int
        index = "int64" if self.edges is None else index_type(2 * max(self.size, self.edges) + 2)
        slots = index_type(graph._slot_count())
        self.dtypes = {"node": index_type(self.size), "edge": index, "count": index, "slot": slots, **_WIDE}
        self.texts: Sequence[str] = ()
        self.met: dict[int, object] | None = None
        """While a run moves to native code, the iterators that have been given a place."""
        self.find: Callable[[Path], Any] = dict[Path, object]().__getitem__

    def encode(self, kind: Kind, value: Any) -> list[Word]:
        """Raises NotNative if the kind does not hold the value exactly."""
        form, nil = kind[0], nil_of(kind)
        if nil and value is NILS[nil]:
            return [-1] if form in HANDLES else [0] * len(widths_of(kind))
        if form == "optional":
            return [1, *self.encode(kind[2], value)]
        if form == "tuple" and type(value) is tuple and len(value) == len(kind) - 1:
            return [word for pair in zip(kind[1:], value, strict=True) for word in self.encode(*pair)]
        if form == "place":
            return self._sought(kind, value)
        if form == "range" and type(value) is type(iter(range(0))):
            reduced: Any = value.__reduce__()
            _, (numbers,), at = reduced
            rest = numbers[at or 0 :]
            return [self._number(INT, each) for each in (rest.start, rest.stop, rest.step)]
        if form == "text" and type(value) is str and value in self.texts:
            return [self.texts.index(value)]
        return [self._number(kind, plain(value))]

    def _sought(self, kind: Kind, iterator: object) -> list[Word]:
        place = Place.named[kind[1]](self.find(kind[2]))
        if self.met is not None:
            if id(iterator) in self.met:
                raise NotNative("the run holds one iterator in two places")
            self.met[id(iterator)] = iterator
        try:
            place.seek(twin_of(iterator) or iterator)
        except (AttributeError, TypeError):
            raise NotNative(f"the run holds {iterator!r:.80} where native code needs an iterator") from None
        return [getattr(place, name) for name, _ in kind[3]]

    def _number(self, kind: Kind, value: Any) -> Word:
        form = kind[0]
        if form in HANDLES and isinstance(value, int):
            if not 0 <= value < (self.size if form == "node" else self.edges or TOP):
                raise NotNative(f"the run has met {'a node' if form == 'node' else 'an edge'} outside the graph")
            return int(value)
        if type(value) in (bool, int, float):
            if form == "extended" and value in (math.inf, -math.inf):
                return TOP if value > 0 else -TOP
            if form == "float" and (type(value) is float or abs(value) <= 2**53):
                return float(value)
            bound = {"bool": 2, "int": TOP + 1, "extended": TOP, "count": 2**31}.get(form, 0)
            if -bound < value < bound and value == int(value) and (form != "bool" or type(value) is bool):
                return int(value)
        if isinstance(value, int) and form in ("int", "extended", "count", "float"):
            raise NotNative("the run holds an integer that does not fit into 64 bits")
        raise NotNative(f"the run holds {value!r:.80}, which native code cannot hold in its place")

    def decode(self, kind: Kind, words: Iterator[Word]) -> Any:
        form = kind[0]
        if form == "tuple":
            return tuple([self.decode(item, words) for item in kind[1:]])
        if form == "optional":
            present, rest = next(words), [next(words) for _ in widths_of(kind[2])]
            return self.decode(kind[2], iter(rest)) if present else NILS[kind[1]]
        if form == "place":
            place = Place.named[kind[1]](self.find(kind[2]))
            for name, _ in kind[3]:
                setattr(place, name, next(words))
            return place.exported(self)
        if form == "range":
            return iter(range(*(int(next(words)) for _ in range(3))))
        if form in ("nil", "nothing"):
            return NILS[kind[1]] if form == "nil" else cursor_over(NOWHERE, [])
        return self.reader(kind)(next(words))

    def reader(self, kind: Kind) -> Callable[[Any], Any]:
        """What decodes one item of a store's array."""
        form = kind[0]
        if form in HANDLES:
            tag, nil = self.node if form == "node" else self.edge, NILS.get(kind[1])
            return (lambda word: nil if word == -1 else tag(word)) if kind[1] else tag
        if form == "text":
            return self.texts.__getitem__
        return _READERS.get(form) or (lambda raw: self.decode(kind, iter(raw if type(raw) is tuple else (raw,))))

    def dtype(self, kind: Kind) -> Any:
        """An item of several words is a record, so that it lies in one cache line."""
        widths = widths_of(kind) or ("bool",)
        return self.dtypes[widths[0]] if len(widths) == 1 else _record(*[self.dtypes[width] for width in widths])

    def item(self, kind: Kind, value: object) -> Any:
        """The value as an item of a store's array."""
        if type(value) is int and 0 <= value < self.size and kind[0] in _WHOLE:  # the commonest case, at once
            return value
        words = self.encode(kind, value) or [0]
        if len(words) == 1:
            return words[0]
        return tuple([_READERS.get(width, int)(word) for width, word in zip(widths_of(kind), words, strict=True)])

    def array(self, kind: Kind, values: Column) -> NDArray[Any] | list[Any]:
        """The values in a form that can be assigned to a part of a store's array."""
        if len(values) > 8 and kind[0] in _SCALARS and (array := self._at_once(kind, values)) is not None:
            return array
        return [self.item(kind, value) for value in (values.tolist() if hasattr(values, "dtype") else values)]

    def _at_once(self, kind: Kind, values: Column) -> NDArray[Any] | None:
        import numpy as np

        types = {type(values[0].item())} if isinstance(values, np.ndarray) else set(map(type, values))
        if not types <= _TYPES.get(kind[0], {int}) or getattr(values, "dtype", None) == "uint64":
            return None
        try:
            array = np.asarray(values, float if float in types else bool if bool in types else np.int64)
        except OverflowError:
            return None
        if float in types:
            is_exact = int not in types or abs(array).max() < 2**53
            return array if is_exact or abs(array[np.isfinite(array)]).max() < 2**53 else None
        if bool not in types and not (kind[0] in _WHOLE and array.view(np.uint64).max() < self.size):
            for extreme in (array.min(), array.max()):
                self._number(without_nil(kind), extreme.item())
        return array

    def column(self, kind: Kind, array: NDArray[Any]) -> Column:
        """The values in a part of a store's array, apart from it."""
        form = kind[0]
        if form in _SCALARS and not (self.tagged and form in HANDLES):
            special = form == "extended" or nil_of(kind)
            if not (special and len(array) and (array.max() == TOP or array.min() in (-TOP, -1))):
                return array if array.base is None else array.copy()
        return list(map(self.reader(kind), array.tolist()))

    def positions(self, handles: Column, kind: Kind = NODE) -> Any:
        """Keys as indices of an array by node or by edge."""
        return self.array(kind, handles)


@cache
def _record(*dtypes: str) -> Any:
    import numpy as np

    return np.dtype([("", each) for each in dtypes], align=True)


def _extended(word: int) -> Word:
    return word if -TOP < word < TOP else math.inf if word > 0 else -math.inf


_TYPES: dict[str, set[type]] = {
    "bool": {bool},
    "float": {int, float},
    "node": {int, NodeNumber},
    "edge": {int, EdgeNumber},
}
_WIDE = {"bool": "bool", "int": "int64", "float": "float64"}
_WHOLE = frozenset({"node", "int", "count", "extended"})
_SCALARS = frozenset({"bool", "int", "count", "float", "extended", *HANDLES})
_READERS: dict[str, Callable[[Any], Any]] = {
    "bool": bool,
    "int": int,
    "count": int,
    "float": float,
    "extended": _extended,
}
