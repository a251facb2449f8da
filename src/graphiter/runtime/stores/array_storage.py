"""Makes a run's stores, in the form for native code."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from graphiter.core.buffers import buffer, index_type
from graphiter.core.errors import NotNative
from graphiter.core.protocols import Adapter, Queue, Reader
from graphiter.runtime.native.call import kind_of
from graphiter.runtime.stores.buckets import Buckets
from graphiter.runtime.stores.callers import CallersArrayMarks
from graphiter.runtime.stores.cursors import ArrayCursor, ArrayCursorStack, Cursor, CursorStack
from graphiter.runtime.stores.frontiers import ArrayFrontier, ArrayParents
from graphiter.runtime.stores.heap import Heap
from graphiter.runtime.stores.maps import ArrayLengths, ArrayMap, ArrayMarks, ArrayTree, Marks, NodeMap, Tree
from graphiter.runtime.stores.registers import ArrayBest, ArrayGoal, ArrayProgress, Best, Goal, Progress
from graphiter.runtime.stores.sequences import AllNodes, AllPositions, ArraySequence, ArrayStack, ListedNodes, Sequence
from graphiter.runtime.stores.storage import Storage


class ArrayStorage(Storage):
    native = True

    def __init__(self, graph: Adapter) -> None:
        super().__init__(graph)
        self.size = graph.size or 0
        # It holds any node, edge or slot, and counts of them.
        self.index = "int64" if graph.edge_count is None else index_type(2 * max(self.size, graph.edge_count) + 2)

    def kind(self, *readers: Reader, storage: Any = None) -> str:
        if storage is not None and not isinstance(storage, np.ndarray):
            raise NotNative("the caller's storage is no array", expected=True)
        floats = storage is not None and storage.dtype.kind == "f"
        return "f" if floats or "f" in map(kind_of, readers) else "i"

    def lengths(self, kind: str, storage: Any = None) -> NodeMap:
        top = math.inf if (kind if storage is None else storage.dtype.kind) == "f" else 2**63 - 1
        if storage is not None and kind == "f" and top != math.inf:
            raise NotNative("the lengths are floats, and the array for the distances holds integers")
        if storage is not None and not (storage.ndim == 1 or storage.flags.c_contiguous):
            raise NotNative("the array for the distances is not contiguous")
        return ArrayLengths(top, _full(self.size, top, type(top)) if storage is None else storage.reshape(-1))

    def integers(self, default: int = 0) -> NodeMap:
        return ArrayMap(default, _full(self.size, default, self.index) if default else np.zeros(self.size, self.index))

    def nodes(self) -> NodeMap:
        return ArrayMap(-1, _full(self.size, -1, index_type(self.size)))

    def parents(self) -> NodeMap:
        return ArrayParents(-1, _full(self.size + 1, -1, index_type(self.size)))

    def marks(self, storage: Any = None) -> Marks:
        if storage is None:
            return ArrayMarks(np.zeros(self.size, bool))
        if not (isinstance(storage, np.ndarray) and (storage.ndim == 1 or storage.flags.c_contiguous)):
            raise NotNative("the marks are the caller's", expected=True)
        return CallersArrayMarks(storage.reshape(-1))

    def tree(self) -> Tree:
        return ArrayTree(np.zeros(2 * self.size, self.index))

    def sequence(self, storage: Any = None) -> Sequence:
        _require_own(storage)
        return ArraySequence(np.empty(self.size, index_type(self.size)))

    def frontier(self, storage: Any = None) -> Sequence:
        _require_own(storage)
        return ArrayFrontier(np.empty(self.size + 1, index_type(self.size)))

    def stack(self, storage: Any = None) -> Sequence:
        _require_own(storage)
        return ArrayStack(np.empty(self.size, index_type(self.size)))

    def all_nodes(self, handles: Any = None) -> AllNodes:
        handles = self.graph.handles() if handles is None else handles
        if isinstance(handles, range) and handles == range(self.size):
            return AllPositions(handles)
        listed = handles if isinstance(handles, np.ndarray) else list(handles)
        return ListedNodes(buffer(np.array(listed, index_type(self.size))))

    def heap(self, kind: str, queue: Queue | None = None) -> Heap:
        _require_own(queue)
        return Buckets(kind, self.size)

    def cursor(self, graph: Adapter) -> Cursor:
        return ArrayCursor(graph)

    def cursors(self, graph: Adapter, storage: Any = None) -> CursorStack:
        _require_own(storage)
        slots = getattr(graph, "slots", 2**62)  # only compressed rows tell; other slots and parts may need 64 bits
        return ArrayCursorStack(graph, np.empty(4 * self.size, index_type(max(self.size, slots))))

    def goal(self, kind: str) -> Goal:
        return ArrayGoal(kind)

    def best(self, kind: str) -> Best:
        return ArrayBest(math.inf if kind == "f" else 2**63 - 1)

    def progress(self) -> Progress:
        return ArrayProgress()


def _full(size: int, value: Any, dtype: Any) -> Any:
    array = np.empty(size, dtype)  # np.full takes twice as long on a small graph
    array.fill(value)
    return array


def _require_own(storage: Any) -> None:
    if storage is not None:
        raise NotNative("a queue or stack is the caller's", expected=True)
