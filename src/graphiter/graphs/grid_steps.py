"""The cells of a grid by position, and the steps between them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import POSITIONS, Labels


class Indices(Labels):
    """A position is called `(row, column)`."""

    fields = ("rows", "columns")

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape
        self.rows, self.columns = shape[-2:]

    def _saved(self) -> tuple[Any, ...]:
        return (self.shape,)

    def label(self, v: Node) -> Any:
        return divmod(v, self.columns)

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return list(map(self.label, as_list(handles)))

    def find(self, label: Any) -> Node:
        if not isinstance(label, tuple) or len(label) != len(self.shape):
            return NOWHERE
        v = 0
        for index, extent in zip(map(POSITIONS.find, label), self.shape, strict=True):
            if index is NOWHERE or not 0 <= index < extent:
                return NOWHERE
            v = v * extent + index
        return v

    def place(self, v: int) -> tuple[int, int, int]:
        """Layer, row and column."""
        row, column = divmod(v, self.columns)
        return 0, row, column


class LayeredIndices(Indices):
    """A position is called `(layer, row, column)`."""

    def label(self, v: Node) -> Any:
        return self.place(v)

    def place(self, v: int) -> tuple[int, int, int]:
        rest, column = divmod(v, self.columns)
        layer, row = divmod(rest, self.rows)
        return layer, row, column


class Steps(Native):
    """The steps that a cell may take, in tables.

    A cell's *border* has two bits for each axis, which say whether the cell is the first and the last along it.
    The slots of a border list the steps that stay inside, so that no step needs a test for the edge of the array.
    """

    fields = ("bits", "mask", "offset", "length", "first_slot", "step_in", "first_corner", "corners")
    unchecked = ("offset", "length", "first_corner", "corners")  # a step is masked, and these are padded to the mask

    def __init__(self, shape: tuple[int, ...], diagonal: bool, cut_corners: bool) -> None:
        strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

        def offset(move: tuple[int, ...]) -> int:
            return sum(change * stride for change, stride in zip(move, strides, strict=True))

        moves = [move for move in product((-1, 0, 1), repeat=len(shape)) if any(move)]
        moves = [move for move in moves if diagonal or sum(map(abs, move)) == 1]
        self.bits = (len(moves) - 1).bit_length()
        self.mask = (1 << self.bits) - 1
        padded = moves + [(0,) * len(shape)] * (self.mask + 1 - len(moves))
        self.offset = buffer(np.array([offset(move) for move in padded]))
        self.length = buffer(np.sqrt(np.abs(padded).sum(axis=1)))
        self.moves = moves  # in lexical order, so that the numbers of opposite steps add up to that of the last

        leaving = [sum({-1: 1, 0: 0, 1: 2}[c] << 2 * axis for axis, c in enumerate(move[::-1])) for move in moves]
        inside = [[step for step, sides in enumerate(leaving) if not sides & border] for border in range(64)]
        self.first_slot, self.step_in = _joined(inside)

        self.passed = {move: [] if cut_corners else _corners(move) for move in padded}
        self.first_corner, self.corners = _joined([list(map(offset, self.passed[move])) for move in padded])


steps_of = lru_cache(maxsize=32)(Steps)


def _corners(move: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The cells of the box that a move spans, other than its ends."""
    return [corner for corner in product(*({0, change} for change in move)) if any(corner) and corner != move]


def _joined(lists: list[list[int]]) -> tuple[Any, Any]:
    """Where each list starts, and all their items."""
    return buffer(np.cumsum([0, *map(len, lists)])), buffer(np.array([i for each in lists for i in each], np.int64))
