"""Shrinking blossoms, and leading an augmenting path through them (thesis, section 4.4)."""

from __future__ import annotations

from graphiter.algorithms.matching.alternating_tree import ABSORBED, AlternatingTree, not_symmetric
from graphiter.core.buffers import as_list
from graphiter.core.handles import Node
from graphiter.runtime.stores.groups import Groups
from graphiter.runtime.stores.maps import Links
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite


class Blossoms(Composite):
    """The blossoms of one search. Each is a group of the contraction interface, and its base stands for it.

    The edge that closed a cycle is its `bridge`. Each odd node of the cycle remembers the bridge's end on its own
    side, and the node's mate the far end. That is all that a path needs to pass through (Gabow).
    """

    groups: Groups
    bases: NodeList
    bridge: Links
    pending: NodeList

    def __init__(self, groups: Groups) -> None:
        self.groups, self.bases, self.bridge, self.pending = groups, NodeList(), Links(), NodeList()

    def base(self, v: Node) -> Node:
        base = self.groups.representative(v)
        return base

    def shrink(self, v: Node, w: Node, tree: AlternatingTree, mate: Links) -> Node:
        """Contract the cycle that the edge between two even nodes closes. Returns its base."""
        base = self.common_ancestor(v, w, tree, mate)
        queued = len(tree.queue)
        self.absorb(v, w, base, queued, tree, mate)
        self.absorb(w, v, base, queued, tree, mate)
        self.bases.append(base)
        return base

    def common_ancestor(self, v: Node, w: Node, tree: AlternatingTree, mate: Links) -> Node:
        """Climb from the deeper of the two bases until they meet. The two sides need not be equally long."""
        v = self.base(v)
        w = self.base(w)
        while v != w:
            if tree.label[v] < tree.label[w]:
                v, w = w, v
            if not mate.has(v):
                not_symmetric()
            v = self.base(tree.parent[mate[v]])
        return v

    def absorb(self, near: Node, far: Node, base: Node, queued: int, tree: AlternatingTree, mate: Links) -> None:
        """Contract the path from `near` up to `base`. Its odd nodes become even."""
        v = self.base(near)
        while v != base:
            odd = mate[v]
            if len(tree.queue) == queued:  # this is the cycle's first pair
                self.groups.contract(base, v)
            else:
                self.groups.extend(base, v)
            self.groups.extend(base, odd)
            self.bridge[odd] = near
            self.bridge[v] = far
            tree.label[odd] = ABSORBED
            tree.queue.append(odd)
            v = self.base(tree.parent[odd])

    def augment(self, v: Node, w: Node, tree: AlternatingTree, mate: Links) -> None:
        """Match the even node `v` to the free node `w`, and exchange the edges on the path from `v` to the root."""
        mate[w] = v
        while True:
            former = mate[v]
            goes_on = mate.has(v) and mate[former] == v
            mate[v] = w
            if goes_on and tree.label[v] == ABSORBED:  # the path leads down to the bridge, and up its far side
                v, w = self.bridge[v], self.bridge[former]
                self.pending.append(v)
                self.pending.append(w)
            elif goes_on:
                v, w = tree.parent[former], former
                mate[w] = v
            elif len(self.pending):
                v = self.pending.pop()
                w = self.pending.pop()
            else:
                break

    def put_away(self, has_augmented: bool) -> None:
        """Expand the last search's blossoms, outermost first. Those of a failed tree are never met again."""
        while has_augmented and len(self.bases):
            base = self.bases.pop()
            if self.groups.is_contracted(base):  # some realisations open the inner ones along with the outermost
                self.groups.expand(base)
        self.bases.empty()

    def history(self, tree: AlternatingTree) -> list[tuple[list[Node], tuple[Node, Node], int]]:
        """Each blossom's cycle, its bridge, and the number of edges that the tree had when it shrank."""
        former, grown = tree.former_mates(), 0
        found: dict[frozenset[Node], tuple[list[Node], list[Node], tuple[Node, Node], int]] = {}
        for v in as_list(tree.queue.part(1)):
            if v in former:
                bridge = self.bridge[v], self.bridge[former[v]]
                one, other, first, _ = found.setdefault(frozenset(bridge), ([], [], bridge, grown))
                (one if bridge == first else other).extend((former[v], v))
            else:
                grown += 2
        blossoms = zip(as_list(self.bases.part()), found.values(), strict=True)
        return [([base, *reversed(one), *other], bridge, grown) for base, (one, other, bridge, grown) in blossoms]
