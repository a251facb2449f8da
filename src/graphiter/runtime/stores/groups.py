"""The three ways to record which nodes are contracted.

Each is a store, so the same text serves a `ContractedGraph` and the state of a matching, on both engines.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Self

from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError
from graphiter.core.handles import Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.maps import Counts, Links, NodeSet
from graphiter.runtime.stores.store import Composite


class Groups(Composite):
    """The contraction interface. Every method but `representative` takes representatives.

    A group's members form a ring: from the representative to the newest member, and on to the oldest. A node alone
    is its own group.
    """

    ring: Links

    def __init__(self, graph: Adapter | None = None) -> None:
        self.ring = Links()

    def representative(self, v: Node) -> Node:
        """The member that stands for the group of `v`."""
        raise NotImplementedError

    def contract(self, v: Node, w: Node) -> None:
        """Make one group of two, for which `v` stands."""
        raise NotImplementedError

    def extend(self, v: Node, w: Node) -> None:
        """Add `w` to the latest contraction of `v`, as if they had been contracted as one list."""
        self.contract(v, w)

    def expand(self, v: Node) -> None:
        """Split the group into its `pieces`."""
        raise NotImplementedError

    def is_contracted(self, v: Node) -> bool:
        return self.ring.has(v)

    def next_member(self, v: Node) -> Node:
        return self.ring[v] if self.ring.has(v) else v

    def around(self, v: Node) -> Iterator[Node]:
        """The members, in the order of the ring."""
        yield v
        member = self.next_member(v)
        while self.ring.has(v) and member != v:
            yield member
            member = self.ring[member]

    def members(self, v: Node) -> list[Node]:
        """The members, in the order in which they joined."""
        return [v, *list(self.around(v))[:0:-1]]

    def grouped(self) -> list[Node]:
        """The nodes that are not alone."""
        return as_list(self.ring.export()[0])

    def pieces(self, v: Node) -> list[Node]:
        """The nodes that `expand(v)` would leave in the place of `v`."""
        return self.members(v)

    def splice(self, v: Node, w: Node) -> None:
        """Make one ring of two. Done again, it parts them."""
        after_v, after_w = self.next_member(v), self.next_member(w)
        self.ring[v] = after_w
        self.ring[w] = after_v


class UnionFind(Groups, Persistent):
    """Disjoint sets of nodes, at first one for each: `find(v)` and `union(v, w)`.

    Each member points towards its representative, and look-ups halve the way.

    Contraction takes constant time, a look-up O(log n) amortised, and expansion the size of the group.
    """

    leader: Links

    def __init__(self, graph: Adapter | None = None) -> None:
        super().__init__()
        self.leader = Links()

    def _saved(self) -> tuple[object, ...]:
        return self.ring.export(), self.leader.export()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls()
        self.ring.load(saved[0])
        self.leader.load(saved[1])
        return self

    def representative(self, v: Node) -> Node:
        while self.leader.has(v):
            above = self.leader[v]
            if self.leader.has(above):
                above = self.leader[above]
                self.leader[v] = above
            v = above
        return v

    find = representative

    def union(self, v: Node, w: Node) -> bool:
        """Join the sets of two nodes, unless they are one already. Returns whether it did."""
        v = self.representative(v)
        w = self.representative(w)
        if v != w:
            self.contract(v, w)
        return v != w  # type: ignore[no-any-return]

    def contract(self, v: Node, w: Node) -> None:
        self.leader[w] = v
        self.splice(v, w)

    def expand(self, v: Node) -> None:
        while self.ring.has(v):
            w = self.ring[v]
            self.ring.discard(v)
            self.leader.discard(v)
            v = w


class FlatGroups(Groups):
    """Each member holds its group's key, which is one of the members, and the key names the representative.

    A look-up takes constant time. Contraction takes the size of the smaller group, whose members get the other's key.
    """

    key: Links
    name: Links
    others: Counts

    def __init__(self, graph: Adapter | None = None) -> None:
        super().__init__()
        self.key, self.name = Links(), Links()
        self.others = Counts()  # how many members a group has besides its representative

    def representative(self, v: Node) -> Node:
        return self.name[self.key[v]] if self.key.has(v) else v

    def key_of(self, v: Node) -> Node:
        return self.key[v] if self.key.has(v) else v

    def by_size(self, v: Node, w: Node) -> tuple[Node, Node]:
        return (v, w) if self.others[v] < self.others[w] else (w, v)

    def give_key(self, v: Node, key: Node) -> None:
        for _ in range(self.others[v] + 1):
            self.key[v] = key
            v = self.next_member(v)

    def merge(self, v: Node, w: Node) -> Node:
        """Contract, and return the key that the smaller group had."""
        smaller, larger = self.by_size(v, w)
        former, key = self.key_of(smaller), self.key_of(larger)
        self.give_key(smaller, key)
        self.key[larger] = key
        self.name[key] = v
        self.others[v] = self.others[v] + self.others[w] + 1
        self.splice(v, w)
        return former

    def contract(self, v: Node, w: Node) -> None:
        self.merge(v, w)

    def expand(self, v: Node) -> None:
        while self.ring.has(v):
            w = self.ring[v]
            self.ring.discard(v)
            self.key.discard(v)
            self.others[v] = 0
            v = w


class ContractionTrees(FlatGroups):
    """Flat groups, so that depth costs a look-up nothing, with the history that undoes them a level at a time.

    The children of a representative are those that it has absorbed, newest first. Expansion costs what the
    contraction did.
    """

    child: Links
    sibling: Links
    former_key: Links
    begins_level: NodeSet

    def __init__(self, graph: Adapter | None = None) -> None:
        super().__init__()
        self.child, self.sibling = Links(), Links()
        self.former_key, self.begins_level = Links(), NodeSet()

    def contract(self, v: Node, w: Node) -> None:
        self.extend(v, w)
        self.begins_level.add(w)

    def extend(self, v: Node, w: Node) -> None:
        self.sibling[w] = self.child[v] if self.is_contracted(v) else v
        self.child[v] = w
        former = self.merge(v, w)
        self.former_key[w] = former

    def split_off_child(self, v: Node) -> Node:
        w = self.child[v]
        self.child[v] = self.sibling[w]
        self.splice(v, w)
        self.others[v] = self.others[v] - self.others[w] - 1
        smaller, larger = self.by_size(v, w)
        self.name[self.key[larger]] = larger
        self.give_key(smaller, self.former_key[w])
        self.name[self.former_key[w]] = smaller
        if not self.others[smaller]:
            self.ring.discard(smaller)
        if not self.others[larger]:
            self.ring.discard(larger)
        return w

    def expand(self, v: Node) -> None:
        while True:
            w = self.split_off_child(v)
            if w in self.begins_level:
                break
        self.begins_level.discard(w)

    def pieces(self, v: Node) -> list[Node]:
        children = [self.child[v]]
        while children[-1] not in self.begins_level:
            children.append(self.sibling[children[-1]])
        return [v, *reversed(children)]


REALISATIONS: dict[str, type[Groups]] = {"trees": ContractionTrees, "flat": FlatGroups, "union-find": UnionFind}


def require_equal_to_themselves(nodes: Iterable[Node]) -> None:
    """Walks around a ring or a cycle end where they find their first node again."""
    for v in nodes:
        if v != v:
            raise GraphError(f"the node {v!r} is not equal to itself, so it cannot be matched or contracted")


def realisation_named(name: str) -> type[Groups]:
    if not isinstance(name, str) or name not in REALISATIONS:
        raise GraphError(f"realisation must be one of {', '.join(map(repr, REALISATIONS))}, not {name!r}")
    return REALISATIONS[name]
