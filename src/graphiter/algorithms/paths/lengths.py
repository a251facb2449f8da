"""Which lengths and limits a shortest-path search accepts, and how it words what it refuses."""

from __future__ import annotations

from math import inf
from typing import Any

from graphiter.accessors.wrappers import as_number
from graphiter.core.compilable import python_only
from graphiter.core.errors import GraphError, InvalidWeight
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter

Length = Any
"""A number of any type that can be added and compared."""


@python_only
def is_addable(graph: Adapter, v: Node, w: Node, e: Edge, distance: Length, length: Length) -> bool:
    """For a finite length that is not usual: True, or else an error."""
    if not length >= 0:
        raise InvalidWeight(f"{graph.describe(v, w, e)} has length {length}: lengths must not be negative or NaN")
    if distance + length == inf:
        raise InvalidWeight(f"{graph.describe(v, w, e)} has length {length}, which makes the distance overflow")
    return True


def bound_of(limit: Any) -> Any:
    """What `limit=` means."""
    if limit is None:
        return inf
    bound = None if isinstance(limit, str) else as_number(limit)
    if bound is None or bound != bound:
        raise GraphError(f"limit must be a number, not {limit!r}")
    return bound


def no_path(graph: Adapter, sources: Any, target: Node) -> str:
    origin = repr(graph.labels.many(sources)[0]) if len(sources) == 1 else "any of the sources"
    return f"there is no path from {origin} to {graph.labels.label(target)!r}"
