"""Handles: nodes and edges as algorithms see them, and the two values that stand for none."""

from __future__ import annotations

from typing import Annotated, Any, Final

Node = Annotated[Any, "node"]
"""A node as an algorithm sees it, its handle: the node itself on object graphs, its position on array graphs."""
Edge = Any
"""An edge as an algorithm sees it. It is all that a reader needs to find the edge's attributes."""

HOLE: Final = -(2**63)
"""What `arc` gives as the target of a slot that holds no edge. No narrower integer equals it, so the test is free."""


class NodeNumber(int):
    """In a user's algorithm, a position that is not the node's label. Its class tells results to give the label."""

    __slots__ = ()
    __module__ = "graphiter"
    __qualname__ = "_NodeNumber"


class EdgeNumber(int):
    """The same for an edge."""

    __slots__ = ()
    __module__ = "graphiter"
    __qualname__ = "_EdgeNumber"


class _Nowhere:
    __module__ = "graphiter"  # where pickles look for the name that `__reduce__` gives

    def __repr__(self) -> str:
        return "NOWHERE"

    def __reduce__(self) -> str:
        return "_NOWHERE"


NOWHERE: Final[Any] = _Nowhere()
"""No node or edge. It is not None, which may be a node. Native code sees -1."""
