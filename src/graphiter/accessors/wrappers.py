"""Readers around other readers."""

from __future__ import annotations

import numbers
from typing import Any, ClassVar

from graphiter.core.buffers import plain
from graphiter.core.compilable import Native, python_only
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter, Reader


class Wrapper(Reader, Native):
    fields: ClassVar[tuple[str, ...]] = ("inner",)

    def __init__(self, inner: Reader) -> None:
        self.inner = inner


class Flipped(Wrapper):
    """Reads an edge as if it were crossed the other way."""

    def __init__(self, inner: Reader) -> None:
        super().__init__(inner)
        self.kind = inner.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(w, v, e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(w, v, e, value)


class Widened(Wrapper):
    """Gives NumPy's scalars as Python's, which do not wrap."""

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        value = self.inner.get(v, w, e)
        return value if is_plain(value) else self.convert(v, w, e, value)

    def prefetch(self, e: Edge) -> None:
        self.inner.prefetch(e)

    @python_only
    def convert(self, v: Node, w: Node, e: Edge, value: Any) -> Any:
        return plain(value)


class Numbers(Widened):
    """Gives numbers that can be added and compared. Text that spells a number counts as that number."""

    def __init__(self, inner: Reader, graph: Adapter) -> None:
        super().__init__(inner)
        self.graph = graph

    @python_only
    def convert(self, v: Node, w: Node, e: Edge, value: Any) -> Any:
        number = as_number(value)
        if number is None:
            raise InvalidWeight(f"the value of {self.graph.describe(v, w, e)} is {value!r:.80}, which is no number")
        return number


def as_number(value: Any) -> Any:
    """The value as a real number, or None."""
    value = plain(value)
    if isinstance(value, str):
        for parse in (int, float):
            try:
                return parse(value)
            except ValueError:
                continue
    if isinstance(value, numbers.Real):
        return value
    if isinstance(value, numbers.Number) and not isinstance(value, numbers.Complex):  # a Decimal
        return float("nan") if value.is_nan() else value  # type: ignore[attr-defined]
    return None


def widened(reader: Reader) -> Reader:
    return reader if reader.kind else Widened(reader)


def numeric(reader: Reader, graph: Adapter) -> Reader:
    return reader if reader.kind or isinstance(reader, Numbers) else Numbers(reader, graph)
