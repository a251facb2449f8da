"""What an adapter, an accessor or an algorithm of your own builds on. The manual's page on extending shows how."""

from graphiter.accessors.binding import edge_reader, length_reader, node_reader
from graphiter.algorithms.algorithm import Algorithm
from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import HOLE, NOWHERE
from graphiter.core.primitives import plus
from graphiter.core.protocols import Accessor, Adapter, Queue, Reader
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.runtime.stores.storage import Storage

__all__ = [
    "HOLE",
    "NOWHERE",
    "Accessor",
    "Adapter",
    "Algorithm",
    "ArrayAdapter",
    "Native",
    "Queue",
    "Reader",
    "Storage",
    "buffer",
    "edge_reader",
    "length_reader",
    "node_reader",
    "plus",
    "python_only",
]
