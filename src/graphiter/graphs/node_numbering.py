"""Gives positions to the ids at the ends of a list of edges.

Integers are numbered in ascending order. Other ids are numbered as they first appear among the sources, and then
among the targets.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable
from itertools import chain, count
from typing import Any, NoReturn

import numpy as np

from graphiter.core.buffers import index_type, is_masked, plain
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import POSITIONS, Labels, Listed, Numbered
from graphiter.graphs.columns import objects

Numbering = tuple[int, Labels, Any, Any]
"""The number of nodes, their labels, and the positions of the sources and of the targets."""

_GOLDEN = 0x9E3779B97F4A7C15  # 2**64 over the golden ratio: multiplying by it spreads any run of ids evenly
_SCANS = 4


class Named(Listed):
    """Text. The first few look-ups scan it, so that a first answer does not wait for a dict."""

    scans = 0

    def find(self, label: Any) -> Node:
        if self.scans >= _SCANS or not isinstance(label, str):
            return super().find(label)
        self.scans += 1
        found = np.flatnonzero(self.names.obj == np.array(label, object))
        return int(found[0]) if len(found) else NOWHERE


class Ascending(Listed):
    """Integers in ascending order. A binary search spares the dict that would cost more than a first answer."""

    def find(self, label: Any) -> Node:
        number = POSITIONS.find(label)
        if number is NOWHERE:
            return NOWHERE
        at = bisect_left(self.names, number)
        return at if at < len(self.names) and self.names[at] == number else NOWHERE


def as_column(values: list[Any]) -> Any:
    """An array of numbers if that holds each value exactly, and else of the objects."""
    kinds = set(map(type, values))
    if any(issubclass(kind, np.generic) for kind in kinds):
        values = list(map(plain, values))
        kinds = set(map(type, values))
    try:
        if kinds <= {int} or kinds == {bool}:
            return np.array(values, bool if bool in kinds else np.int64)
        if kinds == {float} or (kinds == {int, float} and all(float(v) == v for v in values if type(v) is int)):
            return np.array(values, float)
    except OverflowError:
        pass
    return objects(values)


def refuse_missing(end: str, row: int) -> NoReturn:
    raise GraphError(f"row {row} of the table has no {end} (rows count from 0)")


def number_ends(sources: Any, targets: Any) -> Numbering:
    """For two NumPy arrays of any types."""
    sources, targets = _ids("source", sources), _ids("target", targets)
    if sources.dtype.kind in "iu" and targets.dtype.kind in "iu":
        if np.result_type(sources, targets).kind in "iu":  # uint64 and a signed type would meet in floats
            return _number_integers(sources, targets)
        if max(sources.max(initial=0), targets.max(initial=0)) < 2**63:
            return _number_integers(sources.astype(np.int64), targets.astype(np.int64))
    return _number_objects(sources.tolist(), targets.tolist())


def _ids(end: str, column: Any) -> Any:
    """The column, as integers if it holds only such."""
    if is_masked(column) and column.mask.any():
        refuse_missing(end, int(column.mask.argmax()))
    column = np.asarray(column)
    if column.dtype == object:
        column = as_column(column.tolist())
    if column.dtype.kind == "f":
        if np.isnan(column).any():
            refuse_missing(end, int(np.isnan(column).argmax()))
        if (abs(column) < np.float64(2**63)).all() and (column == np.trunc(column)).all():
            return column.astype(np.int64)
    return column


def _number_integers(sources: Any, targets: Any) -> Numbering:
    edges = len(sources)
    if not edges:
        return 0, POSITIONS, sources, targets
    low, high = int(min(sources.min(), targets.min())), int(max(sources.max(), targets.max()))
    if high - low > 8 * edges + 1024 or high >= 2**63:
        ids, positions = _ranks(np.concatenate([sources, targets]))
        return len(ids), Ascending(ids), positions[:edges], positions[edges:]
    # The ids lie close together, so a table of those in use does without sorting.
    narrow = index_type(max(high, -low, high - low))
    sources, targets = (np.subtract(ids, low, dtype=narrow, casting="unsafe") for ids in (sources, targets))
    used = np.zeros(high - low + 1, bool)
    used[sources] = used[targets] = True
    if used.all():
        return len(used), Numbered(low) if low else POSITIONS, sources, targets
    ids = np.flatnonzero(used)
    positions = np.empty(len(used), index_type(len(ids)))
    positions[ids] = np.arange(len(ids))
    return len(ids), Ascending(ids + low), positions[sources], positions[targets]


def _ranks(values: Any) -> tuple[Any, Any]:
    """`np.unique` with its inverse. Hashing first leaves only the distinct values to sort, which is far quicker."""
    distinct, codes = _hashed(values if values.itemsize == 8 else values.astype(np.int64))
    order = np.argsort(distinct)
    ranks = np.empty(len(order), codes.dtype)
    ranks[order] = np.arange(len(order), dtype=codes.dtype)
    return distinct[order], ranks[codes]


def _hashed(values: Any) -> tuple[Any, Any]:
    """The distinct integers, and the place of each value among them.

    All values are written into a hash table at once. Those that lose their slot to another go on to a smaller table.
    """
    codes = np.empty(len(values), index_type(len(values)))
    found: list[Any] = []
    places: Any = slice(None)
    while len(values):
        bits = max(len(values).bit_length() - 1, 1)
        factor = np.uint64(pow(_GOLDEN, len(found) + 1, 2**64))
        blocks = [slice(at, at + 65536) for at in range(0, len(values), 65536)]  # so that no temporary is large
        table, used = np.empty(1 << bits, values.dtype), np.zeros(1 << bits, bool)
        slots, is_lost = np.empty(len(values), codes.dtype) if found else codes, np.empty(len(values), bool)
        for block in blocks:
            slots[block] = at = ((values[block].view(np.uint64) * factor) >> np.uint64(64 - bits)).view(np.int64)
            table[at], used[at] = values[block], True
        numbers = used.astype(codes.dtype)
        np.cumsum(numbers, out=numbers)
        for block in blocks:
            is_lost[block] = table[slots[block]] != values[block]
            slots[block] = numbers[slots[block]] + (sum(map(len, found)) - 1)
        del numbers
        codes[places] = slots
        lost = np.flatnonzero(is_lost)
        values, places = values[lost], places[lost] if found else lost
        found.append(table[used])
    return np.concatenate(found), codes


def _number_objects(sources: list[Any], targets: list[Any]) -> Numbering:
    try:
        positions = dict(zip(dict.fromkeys(chain(sources, targets)), count()))
    except TypeError:
        _refuse_first_bad(sources, targets)
        raise
    if any(map(_is_missing, positions)):
        _refuse_first_bad(sources, targets)
    names = list(positions)
    if names and all(type(name) is int for name in names):
        names.sort()
        positions = dict(zip(names, count()))
    size = len(names)
    ends = [np.fromiter(map(positions.__getitem__, ids), index_type(size), len(ids)) for ids in (sources, targets)]
    return size, Listed(np.fromiter(names, object, size)), ends[0], ends[1]


def _is_missing(name: Any) -> bool:
    """None, or what does not equal itself: NaN, and the NA and NaT of pandas."""
    return name is None or ((same := name == name) is not True and same is not np.True_)


def _refuse_first_bad(sources: list[Any], targets: list[Any]) -> None:
    for row, ends in enumerate(zip(sources, targets, strict=True)):
        for end, name in zip(("source", "target"), ends, strict=True):
            if not isinstance(name, Hashable):
                raise GraphError(f"the {end} in row {row}, {name!r:.80}, cannot be a node: it is not hashable")
            if _is_missing(name):
                refuse_missing(end, row)
