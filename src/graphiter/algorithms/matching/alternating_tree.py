"""The tree that a search for an augmenting path grows (thesis, section 4.1.2)."""

from __future__ import annotations

from typing import Any, NoReturn

from graphiter.core.buffers import as_list
from graphiter.core.compilable import python_only
from graphiter.core.errors import GraphError
from graphiter.core.handles import Node
from graphiter.runtime.stores.maps import ArrayMap, NodeMap
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Composite

UNREACHED, ODD, ABSORBED = 0, -1, -2
"""Labels. A node that joins as an even one has its depth instead, from 1. An odd one in a blossom is ABSORBED."""


class AlternatingTree(Composite):
    """It describes the latest search until the next one begins. Labels stay on the nodes of a tree that has failed.

    `nodes` lists the root, then each odd node and its mate. `parent` holds the even node that reached an odd one.
    `queue` lists the even nodes, whose edges are to be read.
    """

    fields = ("label", "parent", "nodes", "queue")

    def __init__(self, new: Storage) -> None:
        self.label, self.parent = new.integers(), new.nodes()
        self.nodes, self.queue = new.sequence(), new.sequence()

    def plant(self, root: Node) -> None:
        self.nodes.empty()
        self.queue.empty()
        self.add_even(root, 1)

    def root(self) -> Node:
        return self.nodes.get(0)

    def add_odd(self, w: Node, v: Node) -> None:
        self.label.set(w, ODD)
        self.parent.set(w, v)
        self.nodes.append(w)

    def add_even(self, v: Node, depth: int) -> None:
        self.label.set(v, depth)
        self.nodes.append(v)
        self.queue.append(v)

    def release(self) -> None:
        """End a search that has succeeded, and open its nodes to the next."""
        self.queue.taken = self.queue.size()
        for at in range(self.nodes.size()):
            self.label.discard(self.nodes.get(at))

    def former_mates(self) -> dict[Node, Node]:
        """For each odd node in turn, the mate with which it joined."""
        nodes = as_list(self.nodes.part())
        return dict(zip(nodes[1::2], nodes[2::2], strict=False))  # the end of an augmenting path had none

    def odd_nodes(self) -> Any:
        return nodes_with(self.label, ODD)


def nodes_with(values: NodeMap, value: int) -> Any:
    """The nodes that hold the value, as a list or an array."""
    if isinstance(values, ArrayMap):
        return (values.values.obj == value).nonzero()[0]
    return [v for v, each in values.values.items() if each == value]


@python_only
def not_symmetric() -> NoReturn:
    raise GraphError(
        "an edge can be read from only one of its ends: the graph is not symmetric as was declared, "
        "or it has changed since the run began"
    )
