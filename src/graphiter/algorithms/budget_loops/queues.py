"""The general lists and the heap, under the method names that budget loops call."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from graphiter.core.compilable import Native
from graphiter.core.handles import Node
from graphiter.runtime.encoding import Room
from graphiter.runtime.kinds import NODE, Kind
from graphiter.runtime.stores import heap
from graphiter.runtime.stores.node_lists import ArrayNodeList, GivenNodes, NodeList
from graphiter.runtime.stores.store import Contents, Store


class Sequence(NodeList):
    get, size = NodeList.__getitem__, NodeList.__len__


class ArraySequence(ArrayNodeList, Sequence, form_of=Sequence):
    size = ArrayNodeList.__len__


class Stack(Sequence):
    take = NodeList.pop


class ArrayStack(ArraySequence, Stack, form_of=Stack):
    take = ArrayNodeList.pop


class AllNodes(Store, Native):
    """A list of nodes as a queue. Only the number of nodes taken is state."""

    fields, mutable = ("nodes", "count"), ("taken",)

    def __init__(self, handles: Iterable[Node]) -> None:
        self.nodes = GivenNodes(handles)
        self.count, self.taken = len(self.nodes), 0

    def size(self) -> int:
        return self.count

    def get(self, at: int) -> Node:
        return self.nodes[at]

    __len__, __getitem__ = size, get

    def waiting(self) -> bool:
        return self.taken < self.count

    def take(self) -> Node:
        self.taken += 1
        return self.nodes[self.taken - 1]

    def export(self) -> Contents:
        return self.taken

    def take_objects(self, contents: Contents) -> None:
        self.taken = contents

    def load_arrays(self, contents: Contents, kinds: tuple[Kind, ...], room: Room) -> None:
        self.nodes.load_arrays(None, (NODE,), room)
        self.taken = contents

    def clear(self) -> None:
        self.taken = 0


class Heap(heap.Heap[Any, Node]):
    sheds = True
    size = heap.Heap.__len__
    load_arrays = Store.load_arrays

    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self.declared = kind, NODE


class ArrayHeap(heap.ArrayNodeHeap, Heap, form_of=Heap):
    size = heap.ArrayNodeHeap.__len__
