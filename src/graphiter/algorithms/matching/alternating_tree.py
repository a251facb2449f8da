"""The tree that a search for an augmenting path grows (thesis, section 4.1.2)."""

from __future__ import annotations

from typing import NoReturn

from graphiter.core.buffers import as_list
from graphiter.core.compilable import python_only
from graphiter.core.errors import GraphError
from graphiter.core.handles import Node
from graphiter.runtime.encoding import Column
from graphiter.runtime.stores.maps import Counts, Links
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite

UNREACHED, ODD, ABSORBED = 0, -1, -2
"""Labels. A node that joins as an even one has its depth instead, from 1. An odd one in a blossom is ABSORBED."""


class AlternatingTree(Composite):
    """It describes the latest search until the next one begins. Labels stay on the nodes of a tree that has failed.

    `nodes` lists the root, then each odd node and its mate. `parent` holds the even node that reached an odd one.
    `queue` lists the even nodes, whose edges are to be read.
    """

    label: Counts
    parent: Links
    nodes: NodeList
    queue: NodeList

    def __init__(self) -> None:
        self.label, self.parent, self.nodes, self.queue = Counts(), Links(), NodeList(), NodeList()

    def plant(self, root: Node) -> None:
        self.nodes.empty()
        self.queue.empty()
        self.add_even(root, 1)

    def add_odd(self, w: Node, v: Node) -> None:
        self.label[w] = ODD
        self.parent[w] = v
        self.nodes.append(w)

    def add_even(self, v: Node, depth: int) -> None:
        self.label[v] = depth
        self.nodes.append(v)
        self.queue.append(v)

    def release(self) -> None:
        """End a search that has succeeded, and open its nodes to the next."""
        self.queue.taken = len(self.queue)
        for at in range(len(self.nodes)):
            self.label[self.nodes[at]] = UNREACHED

    def former_mates(self) -> dict[Node, Node]:
        """For each odd node in turn, the mate with which it joined."""
        nodes = as_list(self.nodes.part())
        return dict(zip(nodes[1::2], nodes[2::2], strict=False))  # the end of an augmenting path had none

    def odd_nodes(self) -> Column:
        return self.label.nodes_with(ODD)


@python_only
def not_symmetric() -> NoReturn:
    raise GraphError(
        "an edge can be read from only one of its ends: the graph is not symmetric as was declared, "
        "or it has changed since the run began"
    )
