"""Stores that are the caller's own containers. They hold the user's labels.

They export nothing: the container is copied or pickled as an option of its run.
"""

from __future__ import annotations

from collections.abc import Mapping, MutableMapping, MutableSet, Set
from typing import Any

from graphiter.accessors.binding import node_reader
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import Labels
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.cursors import Arcs, CursorStack
from graphiter.runtime.stores.maps import ArrayMarks, Marks
from graphiter.runtime.stores.sequences import Sequence
from graphiter.runtime.stores.store import Stateless, require


class CallersMarks(Stateless, Marks):
    """A set, or anything that gives a truth value for each node and can be written to."""

    def __init__(self, storage: Any, graph: Adapter) -> None:
        if hasattr(storage, "dtype") and not (storage.dtype == bool and storage.flags.writeable):
            raise GraphError("an array of marks must be writable and hold bool")
        if isinstance(storage, Set | Mapping | tuple) and not isinstance(storage, MutableSet | MutableMapping):
            raise GraphError(f"the marks must be writable, and a {type(storage).__name__} is not: use a set or a dict")
        self.marked, self.label = storage, graph.labels.label
        self.reader = None if isinstance(storage, MutableSet | dict) else node_reader(storage, graph)

    def has(self, v: Node) -> bool:
        if self.reader:
            return bool(self.reader.get(v, v, NOWHERE))
        return bool(self.marked.get(self.label(v)) if isinstance(self.marked, dict) else self.label(v) in self.marked)

    def add(self, v: Node) -> None:
        self.put(v, True)

    def discard(self, v: Node) -> None:
        self.put(v, False)

    def put(self, v: Node, marked: bool) -> None:
        if self.reader:
            self.reader.set(v, v, NOWHERE, marked)
        elif isinstance(self.marked, dict):
            self.marked[self.label(v)] = marked
        else:
            (self.marked.add if marked else self.marked.discard)(self.label(v))


class CallersArrayMarks(Stateless, ArrayMarks):
    pass


class CallersStack(Stateless, Sequence):
    methods = ("append", "pop", "clear")

    def __init__(self, container: Any, labels: Labels) -> None:
        require(container, self.methods)
        self.items, self.labels = container, labels

    def append(self, v: Node) -> None:
        self.items.append(self.labels.label(v))

    def waiting(self) -> bool:
        return len(self.items) > 0

    def take(self) -> Node:
        return self.labels.find(self.items.pop())

    def put_back(self, v: Node) -> None:
        self.append(v)

    def pending(self) -> Any:
        return [self.labels.find(label) for label in self.items][::-1]

    def clear(self) -> None:
        self.items.clear()


class CallersDeque(CallersStack):
    methods = ("append", "popleft", "appendleft", "clear")  # type: ignore[assignment]

    def take(self) -> Node:
        return self.labels.find(self.items.popleft())

    def put_back(self, v: Node) -> None:
        self.items.appendleft(self.labels.label(v))

    def pending(self) -> Any:
        return super().pending()[::-1]


class CallersCursorStack(CursorStack):
    """The cursors stay here; the caller's list follows their nodes."""

    def __init__(self, graph: Adapter, container: Any) -> None:
        require(container, CallersStack.methods)
        super().__init__(graph)
        self.container = container

    def push(self, v: Node) -> Arcs:
        arcs = super().push(v)
        self.container.append(self.graph.labels.label(v))
        return arcs

    def pop(self) -> None:
        super().pop()
        self.container.pop()

    def clear(self) -> None:
        super().clear()
        self.container.clear()
