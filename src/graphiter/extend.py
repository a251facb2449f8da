"""What an adapter, an accessor or an algorithm of your own builds on. The manual's pages on extending show how."""

from graphiter.accessors.binding import edge_reader, length_reader, node_reader
from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.authored.run import Run, algorithm
from graphiter.algorithms.budget_loops.storage import Storage
from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import HOLE, NOWHERE, Edge, Node
from graphiter.core.primitives import plus
from graphiter.core.protocols import Accessor, Adapter, Queue, Reader, Weight
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.heap import Heap
from graphiter.runtime.stores.maps import EdgeMap, NodeMap, NodeSet
from graphiter.runtime.stores.tables import Deque, Stack, Table

__all__ = [
    "HOLE",
    "NOWHERE",
    "Accessor",
    "Adapter",
    "Algorithm",
    "ArrayAdapter",
    "Deque",
    "Edge",
    "EdgeMap",
    "Heap",
    "Native",
    "Node",
    "NodeMap",
    "NodeSet",
    "Queue",
    "Reader",
    "Run",
    "Stack",
    "Storage",
    "Table",
    "UnionFind",
    "Weight",
    "algorithm",
    "buffer",
    "edge_reader",
    "length_reader",
    "node_reader",
    "plus",
    "python_only",
]
