"""The types of what users pass to algorithms, for type checkers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, MutableMapping, MutableSet
from typing import TYPE_CHECKING, Any, Protocol, SupportsFloat, TypeAlias

from graphiter.core.protocols import Accessor, Adapter

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    N = TypeVar("N", default=Any)
    """A node as the user names it. Where a checker cannot tell its type, and in a bare `Path`, it is anything."""
else:
    from typing import TypeVar

    N = TypeVar("N")

_Given = TypeVar("_Given", covariant=True)


class Matrix(Protocol):
    """An array of NumPy or SciPy."""

    @property
    def shape(self) -> object: ...


class NetworkXGraph(Protocol[_Given]):
    def nbunch_iter(self) -> Iterator[_Given]: ...


class RustworkxGraph(Protocol):
    def node_indices(self) -> object: ...


class IgraphGraph(Protocol):
    def vcount(self) -> int: ...


class Indexable(Protocol):
    """An array, a list, a series or a mapping."""

    def __getitem__(self, key: Any, /) -> object: ...


class Lifo(Protocol[N]):
    """A caller's stack, such as a list."""

    def append(self, node: N, /) -> object: ...

    def pop(self) -> N: ...


class Fifo(Protocol[N]):
    """A caller's queue, such as a deque."""

    def append(self, node: N, /) -> object: ...

    def popleft(self) -> N: ...


GraphLike: TypeAlias = Mapping[N, object] | NetworkXGraph[N] | Adapter | Matrix | RustworkxGraph | IgraphGraph
"""What `graph` takes."""
Values: TypeAlias = str | SupportsFloat | Indexable | Callable[..., object] | Accessor
"""Where a value for each edge or node lies: under a name, the same for all, in a container, or behind a call."""
Marks: TypeAlias = MutableSet[N] | MutableMapping[N, Any] | Matrix | Accessor
"""A caller's storage for the marks of a search."""
DistanceStorage: TypeAlias = MutableMapping[N, Any] | Matrix | Accessor
