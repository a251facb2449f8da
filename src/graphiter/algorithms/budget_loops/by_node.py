"""The general stores by node, under the method names that budget loops call."""

from __future__ import annotations

from graphiter.core.handles import Node
from graphiter.runtime.encoding import Room
from graphiter.runtime.kinds import INT, Kind
from graphiter.runtime.stores import maps, trees
from graphiter.runtime.stores.store import Contents


class Marks(maps.NodeSet):
    has = maps.NodeSet.__contains__


class ArrayMarks(maps.ArrayNodeSet, Marks, form_of=Marks):
    has = maps.ArrayNodeSet.__contains__


class _Values:
    get, set = maps.NodeMap.__getitem__, maps.NodeMap.__setitem__
    has = maps.Links.has


class _ArrayValues:
    get, set = maps.ArrayNodeMap.__getitem__, maps.ArrayNodeMap.__setitem__
    native_get, native_set = maps.ArrayNodeMap.native_getitem, maps.ArrayNodeMap.native_setitem


class Lengths(_Values, maps.Lengths):
    def __init__(self, kind: Kind) -> None:
        super().__init__()
        self.declared = (kind,)


class ArrayLengths(_ArrayValues, maps.ArrayLengths, Lengths, form_of=Lengths):
    def has(self, v: Node) -> bool:
        return self.values[v] != self.blank  # type: ignore[no-any-return]


class Integers(_Values, maps.Counts):
    pass


class ArrayIntegers(_ArrayValues, maps.ArrayCounts, Integers, form_of=Integers):
    has = maps.ArrayCounts.__contains__  # type: ignore[assignment]


class Nodes(_Values, maps.Links):
    pass


class ArrayNodes(_ArrayValues, maps.ArrayLinks, Nodes, form_of=Nodes):
    pass


class Tree(trees.Tree):
    pass


class ArrayTree(trees.ArrayTree, Tree, form_of=Tree):
    def take_arrays(self, contents: Contents, room: Room) -> None:
        """A loop may link by any whole number in place of an edge."""
        nodes, parents, edges = contents
        super().take_arrays((nodes, parents, [0] * len(nodes)), room)
        if len(nodes):
            self.links.obj[1::2][nodes] = room.array(INT, edges)
