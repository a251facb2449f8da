"""Readers of values that lie in arrays, by the position of an edge or a node."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from graphiter.core.buffers import Buffer, buffer, is_masked
from graphiter.core.compilable import Native
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import prefetch
from graphiter.core.protocols import Adapter, Reader

_KINDS = {"b": "b", "i": "i", "u": "i", "f": "f"}


class EdgeArray(Reader, Native):
    fields = ("values",)
    steady = fields
    extents: ClassVar[tuple[tuple[str, str, int, int], ...]] = (("values", "slots", 1, 0),)

    def __init__(self, values: Buffer) -> None:
        self.values = values
        self.kind = _KINDS[self.values.obj.dtype.kind] if type(values) is memoryview else None

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.values[e]

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        _store(self.values, e, value)

    def prefetch(self, e: Edge) -> None:
        prefetch(self.values, e)
        prefetch(self.values, e + 3)


class NodeArray(EdgeArray):
    extents = (("values", "nodes", 1, 0),)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.values[v]

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        _store(self.values, v, value)

    def prefetch(self, e: Edge) -> None:
        pass


class _Unravelled(Reader, Native):
    """An array of two or three dimensions that cannot be flattened without a copy. It is held with three."""

    fields = ("values", "rows", "columns", "by_node")

    def __init__(self, array: Any, by_node: bool) -> None:
        self.values = buffer(array[None] if array.ndim == 2 else array)
        self.rows, self.columns = array.shape[-2:]
        self.by_node = by_node

    def index(self, v: Node, e: Edge) -> tuple[int, int, int]:
        rest, column = divmod(v if self.by_node else e, self.columns)
        return rest // self.rows, rest % self.rows, column

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.values[self.index(v, e)]

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        _store(self.values, self.index(v, e), value)


class _ByNumber(Reader):
    """A sequence that the nodes of an object graph index, being numbers."""

    def __init__(self, values: Any) -> None:
        self.values = values

    def position(self, v: Node) -> Any:
        if not (hasattr(v, "__index__") and 0 <= v < len(self.values)):
            raise InvalidWeight(f"node {v!r} is no position in an array of {len(self.values)}: use a mapping")
        return v

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.values[self.position(v)]

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        _store(self.values, self.position(v), value)


def _store(values: Any, index: Any, value: Any) -> None:
    if hasattr(values, "obj") and values.obj.dtype.kind in _KINDS:  # an array would round without a word
        dtype = values.obj.dtype
        if not values.obj.flags.writeable:
            raise InvalidWeight("the array is read-only")
        try:
            stored = dtype.type(value).item()
        except (OverflowError, TypeError, ValueError):
            stored = None
        if stored != value and value == value:
            raise InvalidWeight(f"an array of {dtype} cannot hold {value!r} exactly")
        value = stored
    values[index] = value


def flat_reader(array: Any, by_node: bool = False) -> Reader:
    """Reads a NumPy array in place, by its row-major positions."""
    if array.ndim > 1 and not array.flags.c_contiguous:
        return _Unravelled(array, by_node)
    return (NodeArray if by_node else EdgeArray)(buffer(array if array.ndim == 1 else array.reshape(-1)))


def array_reader(values: Any, graph: Adapter, by_node: bool) -> Reader:
    """Reads a list, or anything that NumPy can view as an array, after checking that it fits the graph."""
    import numpy as np

    count, what = (graph.size, "node") if by_node else (graph.edge_count, "edge")
    listed = isinstance(values, list | tuple | range)
    if not listed:
        values = values if is_masked(values) else np.asarray(values)
        if values.ndim == 0:
            raise InvalidWeight(
                f"{values.item()!r:.80} gives no value for each {what}: "
                "use a name, an array, a mapping, a number, a function or an accessor"
            )
    if count is None:
        if by_node:
            return _ByNumber(values if listed else buffer(values) if values.ndim == 1 else values)
        raise InvalidWeight("the edges of this graph have no positions for an array: use a name, mapping or function")
    shape = (len(values),) if listed else values.shape
    if shape != (count,) and (shape != graph.array_shapes()[not by_node] or math.prod(shape) != count):
        raise InvalidWeight(f"an array by {what} needs {count} values for this graph, but its shape is {shape}")
    return (NodeArray if by_node else EdgeArray)(values) if listed else flat_reader(values, by_node)
