"""The result of splitting the nodes into components."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, overload

from graphiter.core.buffers import as_list
from graphiter.core.errors import UnknownNode
from graphiter.core.labels import Labels
from graphiter.core.persistence import Persistent
from graphiter.core.user_types import N
from graphiter.runtime.encoding import Column


class Components(Sequence[set[N]], Persistent):
    """A partition of nodes. Each component is built as a set when it is asked for."""

    def __init__(self, labels: Labels, handles: Column, starts: Column) -> None:
        self._labels, self._handles, self._starts = labels, handles, starts

    def _saved(self) -> tuple[Any, ...]:
        return self._labels, self._handles, self._starts

    def __len__(self) -> int:
        return len(self._starts)

    @cached_property
    def _bounds(self) -> list[int]:
        return [*as_list(self._starts), len(self._handles)]

    @overload
    def __getitem__(self, index: int) -> set[N]: ...
    @overload
    def __getitem__(self, index: slice) -> list[set[N]]: ...
    def __getitem__(self, index: int | slice) -> set[N] | list[set[N]]:
        at = range(len(self))[index]
        if isinstance(at, range):
            return [self[each] for each in at]
        return set(self._labels.many(self._handles[self._bounds[at] : self._bounds[at + 1]]))

    def __iter__(self) -> Iterator[set[N]]:
        nodes = self._labels.many(self._handles)
        return (set(nodes[start:stop]) for start, stop in pairwise(self._bounds))

    @cached_property
    def _numbers(self) -> dict[N, int]:
        nodes = self._labels.many(self._handles)
        return {node: at for at, (start, stop) in enumerate(pairwise(self._bounds)) for node in nodes[start:stop]}

    def of(self, node: N) -> int:
        """The index of the component that holds `node`."""
        if node not in self._numbers:
            raise UnknownNode(f"no component holds the node {node!r}")
        return self._numbers[node]

    def sizes(self) -> list[int]:
        """The number of nodes in each component."""
        return [stop - start for start, stop in pairwise(self._bounds)]

    def __repr__(self) -> str:
        return f"Components({list(self)!r})" if len(self._handles) <= 20 else f"<{len(self)} components>"
