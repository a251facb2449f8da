"""`grid`: an array of cells as a graph. No edge is stored: each is a step from a cell to one next to it.

A cell's handle is its row-major position. An edge is that of its source, shifted left, plus the number of its step.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from functools import reduce
from typing import Any

import numpy as np

from graphiter.accessors.arrays import flat_reader
from graphiter.core.buffers import buffer, is_masked
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import HOLE, NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Constant, Reader
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.grid_steps import Indices, LayeredIndices, Steps, steps_of
from graphiter.graphs.opposites import Opposites


def grid(cells: Any, diagonal: bool = False, cut_corners: bool = False) -> Adapter:
    """An array of two or three dimensions as a graph whose nodes are its indices, such as `(row, column)`.

    In an array of truth values, true cells are passable and a step costs its length. Numbers are costs: a step
    costs the mean of its two cells times its length, and negative, NaN or infinite cells are blocked. So are masked
    ones. With `diagonal`, a step may change several indices, but passes a blocked cell only if `cut_corners`.
    The graph has the array as `cells`, and its `shape`.

    >>> import graphiter as gi
    >>> gi.shortest_path(grid([[1, 9], [1, 3]]), (0, 0), (1, 1))
    Path(nodes=[(0, 0), (1, 0), (1, 1)], length=3.0)
    """
    try:
        array = cells if isinstance(cells, np.ndarray) else np.asarray(cells)
    except ValueError:
        raise GraphError("the rows of a grid must all have the same length") from None
    if array.ndim not in (2, 3):
        raise GraphError(f"a grid needs an array of two or three dimensions, but this one has shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise GraphError(f"a grid must hold truth values or real numbers, but this one holds {array.dtype}")
    return (RoundCorners if diagonal and not cut_corners else Grid)(array, bool(diagonal), bool(cut_corners))


class _Passable(Reader, Native):
    """Whether a cell's cost lets it be entered."""

    fields = ("costs", "infinity")
    infinity = math.inf  # were it a constant, LLVM would turn the two comparisons into twenty operations on bits

    def __init__(self, costs: Reader) -> None:
        self.costs = costs

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return 0 <= self.costs.get(v, w, e) < self.infinity


class _Unmasked(Reader, Native):
    fields = ("passable", "masked")

    def __init__(self, passable: Reader, masked: Reader) -> None:
        self.passable, self.masked = passable, masked

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.passable.get(v, w, e) and not self.masked.get(v, w, e)


class Grid(ArrayAdapter):
    """Each step is there both ways. A blocked cell is no node, and a step into it is a hole."""

    fields = ("labels", "steps", "passable", "layers")
    symmetric = True
    labels: Indices

    def __init__(self, cells: Any, diagonal: bool, cut_corners: bool) -> None:
        self.cells, self.diagonal, self.cut_corners = cells, diagonal, cut_corners
        self.shape: tuple[int, ...] = cells.shape
        self.layers = cells.shape[0] if cells.ndim == 3 else 1
        self.labels = (Indices if cells.ndim == 2 else LayeredIndices)(self.shape)
        self.steps = steps_of(self.shape, diagonal, cut_corners)
        self.size = cells.size
        self.edge_count = self.size << self.steps.bits
        self.values = flat_reader(np.asarray(cells), by_node=True)
        self.passable = self.by_value = self.values if cells.dtype == bool else _Passable(self.values)
        self.refresh()

    def _saved(self) -> tuple[Any, ...]:
        return self.cells, self.diagonal, self.cut_corners

    def refresh(self) -> Hashable:
        if self.cells.shape != self.shape:
            raise GraphError(f"the array has changed its shape from {self.shape} to {self.cells.shape}")
        if is_masked(self.cells):  # masking a cell may give the array a new mask
            self.passable = _Unmasked(self.by_value, flat_reader(self.cells.mask, by_node=True))
        return None

    def span(self, v: int, part: int) -> tuple[int, int]:
        layer, row, column = self.labels.place(v)
        border = (column == 0) + 2 * (column == self.labels.columns - 1)
        border += 4 * (row == 0) + 8 * (row == self.labels.rows - 1)
        border += 16 * (layer == 0) + 32 * (layer == self.layers - 1)
        return self.steps.first_slot[border], self.steps.first_slot[border + 1]

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        step = self.steps.step_in[slot]
        return self.reach(v, step), (v << self.steps.bits) + step

    def reach(self, v: int, step: int) -> int:
        """The cell that the step leads to, or HOLE if it is blocked."""
        w: int = v + self.steps.offset[step]
        return w if self.is_passable(w) else HOLE

    def is_passable(self, v: int) -> bool:
        return self.passable.get(v, v, NOWHERE)  # type: ignore[no-any-return]

    def passable_cells(self) -> Any:
        cells = np.asarray(self.cells)
        passable = cells if cells.dtype == bool else (cells >= 0) & (cells < math.inf)
        return passable & ~self.cells.mask if is_masked(self.cells) else passable

    def handles(self) -> Iterable[Node]:
        passable = self.passable_cells()
        return range(self.size) if passable.all() else buffer(np.flatnonzero(passable))

    def count_edges(self) -> int:
        framed = np.pad(self.passable_cells(), 1)

        def shifted(move: tuple[int, ...]) -> Any:
            return framed[tuple(slice(1 + by, 1 + by + extent) for by, extent in zip(move, self.shape, strict=True))]

        needed = ([(0,) * len(move), move, *self.steps.passed[move]] for move in self.steps.moves)
        return sum(int(np.count_nonzero(reduce(np.logical_and, map(shifted, cells)))) for cells in needed)

    def has_node(self, v: Node) -> bool:
        return bool(0 <= v < self.size and self.is_passable(v))

    def handle(self, label: Any) -> Node:
        self.refresh()
        v = self.labels.find(label)
        if v is NOWHERE:
            raise UnknownNode(f"the grid has no cell {label!r:.80}: a node is a tuple of indices below {self.shape}")
        if not self.is_passable(v):
            raise UnknownNode(f"the cell {label!r} is blocked")
        return v

    def transposed(self, exact: bool = False) -> Adapter:
        return _Inward(self) if exact else self

    def _opposites(self) -> Opposites:
        return _StepsBack(self.steps)

    def lengths(self) -> Reader:
        if self.cells.dtype != bool:
            return _Cost(self.steps, self.values)
        return _Length(self.steps) if self.diagonal else Constant(1)

    def heuristic(self) -> Reader | None:
        """Costs give no bound: the least of them would take a pass over the array, and an edit could undercut it."""
        if self.cells.dtype != bool:
            return None
        return (_Octile if self.diagonal else _Manhattan)(self.labels)

    def array_shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.shape, ()

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        source = e >> self.steps.bits
        return self.labels.label(source), self.labels.label(source + self.steps.offset[e & self.steps.mask])


class RoundCorners(Grid):
    """A grid whose diagonal steps pass no blocked cell."""

    def reach(self, v: int, step: int) -> int:
        steps = self.steps
        at, stop = steps.first_corner[step], steps.first_corner[step + 1]
        while at < stop:
            if not self.is_passable(v + steps.corners[at]):
                return HOLE
            at += 1
        w: int = v + steps.offset[step]
        return w if self.is_passable(w) else HOLE


class _Inward(ArrayAdapter):
    """The steps into a cell."""

    fields = ("grid", "last_step")

    def __init__(self, grid: Grid) -> None:
        self.grid, self.size, self.last_step = grid, grid.size, len(grid.steps.moves) - 1

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.grid.span(v, part)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        steps = self.grid.steps
        step = steps.step_in[slot]
        return self.grid.reach(v, step), ((v + steps.offset[step]) << steps.bits) + self.last_step - step


class _StepsBack(Opposites):
    fields = ("steps", "last_step")

    def __init__(self, steps: Steps) -> None:
        self.steps, self.last_step = steps, len(steps.moves) - 1

    def opposite(self, e: int) -> int:
        steps = self.steps
        step = e & steps.mask
        target: int = (e >> steps.bits) + steps.offset[step]
        return (target << steps.bits) + self.last_step - step

    def first(self, e: int) -> int:
        return min(e, self.opposite(e))


class _Length(Reader, Native):
    fields = ("steps",)
    kind = "f"

    def __init__(self, steps: Steps) -> None:
        self.steps = steps

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.steps.length[e & self.steps.mask]


class _Cost(Reader, Native):
    fields = ("steps", "costs")
    kind = "f"

    def __init__(self, steps: Steps, costs: Reader) -> None:
        self.steps, self.costs = steps, costs

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        steps = self.steps
        source, step = e >> steps.bits, e & steps.mask
        target = source + steps.offset[step]
        return (0.5 * self.costs.get(source, w, e) + 0.5 * self.costs.get(target, w, e)) * steps.length[step]


class _Manhattan(Reader, Native):
    """The distance with no cell blocked, by straight steps."""

    fields = ("labels",)
    kind = "i"

    def __init__(self, labels: Indices) -> None:
        self.labels = labels

    def gaps(self, v: Node, w: Node) -> tuple[int, int, int]:
        here, there = self.labels.place(v), self.labels.place(w)
        return abs(here[0] - there[0]), abs(here[1] - there[1]), abs(here[2] - there[2])

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        a, b, c = self.gaps(v, w)
        return a + b + c


_ROOT_2, _ROOT_3 = math.sqrt(2), math.sqrt(3)
_SHORT = 1 - 2**-26  # a margin for rounding, which would else overestimate and have A* expand cells again


class _Octile(_Manhattan):
    """The distance with no cell blocked, by diagonal steps too."""

    kind = "f"

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        a, b, c = self.gaps(v, w)
        least, most = min(a, b, c), max(a, b, c)
        middle = a + b + c - least - most
        return (_ROOT_3 * least + _ROOT_2 * (middle - least) + (most - middle)) * _SHORT
