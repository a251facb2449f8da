"""The interpreter's priority queue, and the wrapper of a caller's own."""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count
from typing import Any

from graphiter.core.buffers import as_list
from graphiter.core.handles import Node
from graphiter.core.labels import Labels
from graphiter.core.protocols import Queue
from graphiter.runtime.stores.store import Store, require


class Heap(Store):
    """A node that is pushed again with a smaller key may keep its older entry, which the loop must pass over."""

    steady = ("entries", "tickets")

    def __init__(self) -> None:
        self.entries: Any = []
        self.tickets = count()

    def push(self, key: Any, v: Node) -> None:
        heappush(self.entries, (key, next(self.tickets), v))

    def pop(self) -> tuple[Any, Node]:
        key, _, v = heappop(self.entries)
        return key, v

    def least(self) -> Any:
        """The key that `pop` would give. A caller's queue does not tell."""
        return self.entries[0][0]

    def restore(self, key: Any, v: Node) -> None:
        """Undo the last `pop`."""
        heappush(self.entries, (key, -1, v))

    def size(self) -> int:
        return len(self.entries)

    def fill(self, keys: list[Any], nodes: list[Node]) -> None:
        """Put entries, given in order, into the empty queue."""
        self.entries += zip(keys, self.tickets, nodes)  # noqa: B905

    def export(self) -> Any:
        """The keys and the nodes, in the order in which they would be popped."""
        entries = sorted(self.entries)
        return [entry[0] for entry in entries], [entry[2] for entry in entries]

    def load(self, exported: Any) -> None:
        Heap.fill(self, *map(as_list, exported))

    def clear(self) -> None:
        self.entries.clear()


class CallersQueue(Heap):
    """The caller's queue sees the user's labels."""

    def __init__(self, queue: Queue, labels: Labels) -> None:
        require(queue, ("push", "pop"))
        self.queue, self.labels = queue, labels

    def push(self, key: Any, v: Node) -> None:
        self.queue.push(key, self.labels.label(v))

    def pop(self) -> tuple[Any, Node]:
        key, label = self.queue.pop()
        return key, self.labels.find(label)

    def restore(self, key: Any, v: Node) -> None:
        self.push(key, v)

    def size(self) -> int:
        return len(self.queue)

    def fill(self, keys: list[Any], nodes: list[Node]) -> None:
        for key, v in zip(keys, nodes, strict=True):
            self.push(key, v)

    def export(self) -> Any:
        """Nothing: the queue is copied or pickled as an option of its run."""

    def load(self, exported: Any) -> None:
        pass

    def clear(self) -> None:
        while len(self.queue):
            self.queue.pop()
