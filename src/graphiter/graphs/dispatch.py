"""`graph`: finds the adapter for a user's data, without importing the library that the data comes from."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike

# By the top package and name of a class that the data derives from: the module whose `adapt` takes it.
_ADAPTERS = {
    ("networkx", "Graph"): "networkx",
    ("scipy", "_spbase"): "sparse",
    ("numpy", "ndarray"): "dense",
    ("rustworkx", "PyGraph"): "rustworkx",
    ("rustworkx", "PyDiGraph"): "rustworkx",
    ("igraph", "Graph"): "igraph",
}


def graph(data: GraphLike, symmetric: bool = False) -> Adapter:
    """The user's data as a graph, read in place. Every function that takes a graph calls this.

    Call it yourself to build an index only once, or to pass `symmetric=True`: your word that each edge is
    stored both ways with the same length, so that no index of in-edges is built.

    >>> roads = graph({"a": {"b": 2}, "b": {"c": 3}})
    >>> list(roads.nodes), "c" in roads
    (['a', 'b', 'c'], True)
    """
    adapter = data if isinstance(data, Adapter) else _adapt(data.__class__)(data)
    if symmetric and adapter.directed and not adapter.symmetric:
        from graphiter.graphs.symmetric import Symmetric

        return Symmetric(adapter)
    return adapter


@lru_cache(maxsize=256)
def _adapt(cls: Any) -> Callable[[Any], Adapter]:
    found = (_ADAPTERS.get((base.__module__.partition(".")[0], base.__name__)) for base in cls.__mro__)
    module = next(filter(None, found), "dicts" if issubclass(cls, Mapping) else None)
    if module is None:
        raise GraphError(
            f"a {cls.__name__} is not a graph that graphiter knows: give it a dict, a NetworkX graph or a matrix, "
            "or use from_edges for a table or a list of pairs, or read for a file"
        )
    adapt: Callable[[Any], Adapter] = importlib.import_module(f"graphiter.graphs.{module}").adapt
    return adapt
