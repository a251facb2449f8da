"""The two-way map between the user's names for nodes and the handles that loops use."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.persistence import Persistent


class Labels(Native, Persistent):
    """Each node is its own handle."""

    def _saved(self) -> tuple[Any, ...]:
        return ()

    def label(self, v: Node) -> Any:
        return v

    def many(self, handles: Iterable[Node]) -> list[Any]:
        """The labels of a list or an array of handles, as plain Python values."""
        return as_list(handles)

    def find(self, label: Any) -> Node:
        """The handle for a hashable label, or NOWHERE. The graph decides whether the handle is in use."""
        return label


SAME = Labels()


class Numbered(Labels):
    """Position 0 is called `first`, position 1 `first + 1`, and so on."""

    fields = ("first",)

    def __init__(self, first: int) -> None:
        self.first = first

    def _saved(self) -> tuple[Any, ...]:
        return (self.first,)

    def label(self, v: Node) -> Any:
        return v + self.first

    def many(self, handles: Iterable[Node]) -> list[Any]:
        positions = as_list(handles)
        return [v + self.first for v in positions] if self.first else positions

    def find(self, label: Any) -> Node:
        try:
            number = int(label)
        except (TypeError, ValueError, OverflowError):
            return NOWHERE
        return number - self.first if number == label else NOWHERE

    def native_find(self, label: int) -> Node:
        return label - self.first


POSITIONS = Numbered(0)


class Listed(Labels):
    """Distinct labels by position, in a one-dimensional array: of integers (native), or of objects or text."""

    fields = ("names",)

    def __init__(self, names: Any) -> None:
        self.names = buffer(names)

    def _saved(self) -> tuple[Any, ...]:
        return (self.names.obj,)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return dict(zip(self.names.obj.tolist(), range(len(self.names)), strict=True))

    def label(self, v: Node) -> Any:
        return self.names[v]

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return as_list(self.names.obj[handles if hasattr(handles, "dtype") else list(handles)])

    def find(self, label: Any) -> Node:
        return self._positions.get(label, NOWHERE)

    native_find = None
