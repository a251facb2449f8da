"""The four iterators of the thesis's sections 2.3 and 7.3, on any graph."""

from graphiter.iterators.adjacency import InIterator, OutIterator
from graphiter.iterators.nodes_and_edges import EdgeIterator, NodeIterator

__all__ = ["EdgeIterator", "InIterator", "NodeIterator", "OutIterator"]
