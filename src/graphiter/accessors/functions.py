"""Readers that call a user's function. Native code inlines the function."""

from __future__ import annotations

from collections.abc import Callable
from types import BuiltinFunctionType, FunctionType
from typing import Any

from graphiter.accessors.arrays import EdgeArray
from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native
from graphiter.core.handles import Edge, Node
from graphiter.core.labels import SAME
from graphiter.core.protocols import Adapter, Reader
from graphiter.runtime.native.bytecode import reads


class _Calling(Reader, Native):
    steady = ("function",)

    def __init__(self, graph: Adapter, function: Callable[..., Any]) -> None:
        self.graph = graph
        self.source = self.target = graph.labels
        if graph.size is not None:
            from graphiter.runtime.native.widening import widened

            # A node that the function ignores needs no label, which lets it run natively where labels are text.
            if isinstance(function, FunctionType) and function.__code__.co_argcount >= 2:
                first, second = function.__code__.co_varnames[:2]
                used = reads(function.__code__).local
                self.source = graph.labels if first in used else SAME
                self.target = graph.labels if second in used else SAME
            function = widened(function)
        self.function = function


class EdgeFunction(_Calling):
    """`function(u, v, edge)`"""

    fields = ("function", "source", "target", "graph", "by_edge")

    def __init__(self, graph: Adapter, function: Callable[..., Any]) -> None:
        super().__init__(graph, function)
        self.by_edge = Operands()
        for array in getattr(self.function, "arrays", ()):
            if array.shape == (graph.edge_count,) and type(values := buffer(array)) is memoryview:
                self.by_edge = MoreOperands(self.by_edge, EdgeArray(values))

    def prefetch(self, e: Edge) -> None:
        """A captured array with a value for each edge is most likely read by edge."""
        self.by_edge.prefetch(e)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.function(self.source.label(v), self.target.label(w), self.graph.edge_value(e))


class PairFunction(_Calling):
    """`function(u, v)`"""

    fields = ("function", "source", "target")

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.function(self.source.label(v), self.target.label(w))


class NodeFunction(_Calling):
    """`function(node)`"""

    fields = ("function", "source")

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.function(self.source.label(v))


class Operands(Reader, Native):
    """No values, as a tuple. `MoreOperands` chains readers to it, since native code cannot loop over mixed types."""

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return ()


class MoreOperands(Operands):
    fields = ("earlier", "last")

    def __init__(self, earlier: Operands, last: Reader) -> None:
        self.earlier, self.last = earlier, last

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.earlier.get(v, w, e) + (self.last.get(v, w, e),)  # noqa: RUF005

    def prefetch(self, e: Edge) -> None:
        self.earlier.prefetch(e)
        self.last.prefetch(e)


class Calculation(_Calling):
    """`function(*values)`"""

    fields = ("function", "operands")

    def __init__(self, graph: Adapter, function: Callable[..., Any], readers: list[Reader]) -> None:
        if isinstance(function, BuiltinFunctionType) or type(function).__name__ == "ufunc":
            function = _calling(function, len(readers))
        super().__init__(graph, function)
        self.operands = Operands()
        for reader in readers:
            self.operands = MoreOperands(self.operands, reader)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.function(*self.operands.get(v, w, e))

    def prefetch(self, e: Edge) -> None:
        self.operands.prefetch(e)


def _calling(builtin: Callable[..., Any], count: int) -> Callable[..., Any]:
    """A plain function around one such as `max` or `operator.mul`, since native code is compiled from bytecode."""
    around: dict[int, Callable[..., Any]] = {1: lambda a: builtin(a), 2: lambda a, b: builtin(a, b)}
    return around.get(count, builtin)
