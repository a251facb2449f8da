"""`implicit`: a graph that a function describes, node by node. It may be infinite."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import repeat
from operator import itemgetter
from types import GeneratorType
from typing import Any

from graphiter.accessors.lookups import EdgeMember, NodeMember
from graphiter.core.cursors import Cursor
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.dicts import OwnLengths

_SEQUENCES = frozenset({list, tuple, set, frozenset, range, GeneratorType})
_SAVEABLE = _SEQUENCES - {GeneratorType} | {dict}
_ONES, _TARGET = repeat(1), itemgetter(0)


def implicit(successors: Callable[[Any], Any]) -> Adapter:
    """The graph in which `successors(node)` gives a node's neighbours, or a mapping of neighbour to length.

    A value in the mapping may also be a dict of attributes or any object, as in a dict of dicts. Nothing is
    stored, and any hashable is a node. On an infinite graph, give a search a target, a limit or a number of steps.

    >>> import graphiter as gi
    >>> gi.shortest_path(implicit(lambda n: [n + 1, 2 * n]), 1, 10).nodes
    [1, 2, 4, 5, 10]
    """
    if not callable(successors):
        raise GraphError(f"implicit takes a function from a node to its neighbours, not {successors!r:.80}")
    return Implicit(successors)


class Implicit(Adapter):
    """An edge is its value in the mapping, or 1."""

    _names_repeat = True

    def __init__(self, successors: Callable[[Any], Any]) -> None:
        self.successors = successors

    def _saved(self) -> tuple[Any, ...]:
        return (self.successors,)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        row = self.successors(v)
        return row.items() if type(row) is dict else self.listed(v, row)

    def neighbours(self, v: Node) -> Iterable[Node]:
        row = self.successors(v)
        return row if type(row) in _SEQUENCES or type(row) is dict else map(_TARGET, self.listed(v, row))

    def targets_of(self, v: Node) -> Iterable[Node]:
        row = self.successors(v)
        return iter(row) if type(row) in _SAVEABLE else self.cursor_in(v, row)

    def cursor_in(self, v: Node, row: object) -> Iterable[Node]:
        return Cursor(self.neighbours, v, map(_TARGET, self.listed(v, row)))

    def listed(self, v: Node, row: Any) -> Iterable[tuple[Node, Edge]]:
        if type(row) in _SEQUENCES:
            return zip(row, _ONES)  # noqa: B905
        if isinstance(row, Mapping):
            return row.items()
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise GraphError(f"the successors of {v!r} are {row!r:.80}: give a collection of nodes, or a mapping")
        return zip(row.tolist() if hasattr(row, "tolist") else row, _ONES, strict=False)

    def handles(self) -> Iterable[Node]:
        raise GraphError(
            "this needs the list of all nodes, which an implicit graph does not have, since it may be infinite: "
            "search from a source, with a target, a limit or a number of steps"
        )

    def has_node(self, v: Node) -> bool:
        return True

    def check(self) -> None:
        """There are no rows to read again, so this goes by the error that the engine is handling, if there is one."""
        error = sys.exception()
        if isinstance(error, TypeError) and "unhashable type" in str(error) and _raised_by_us(error):
            raise GraphError(
                f"the successor function gave a neighbour that cannot be a node, since it is not hashable ({error}): "
                "use a tuple for a list or an array, and a frozenset for a set"
            ) from error

    def index_in_edges(self) -> Adapter:
        raise GraphError(
            "this needs in-edges, and an implicit graph has neither these nor the list of all nodes to find them from: "
            "if each edge is there both ways, say so with graph(..., symmetric=True)"
        )

    def lengths(self) -> Reader:
        return OwnLengths(self)

    def edge_attribute(self, name: str) -> Reader:
        return EdgeMember(self, name)

    def node_attribute(self, name: str) -> Reader:
        return NodeMember(name)

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return v, w

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return None


def _raised_by_us(error: BaseException) -> bool:
    """Whether it comes from graphiter's own code, and not from inside a user's function."""
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    return trace is not None and trace.tb_frame.f_globals.get("__name__", "").startswith("graphiter.")
