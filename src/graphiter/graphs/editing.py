"""The capability of mutation: four methods for users, and the editor that carries them out on one structure."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NoReturn

from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.linked_lists import BACKWARD, FORWARD, Chain

Entry = tuple[Node, Node, Hashable]
"""An edge as `(source, target, tag)`. The tag tells parallel edges apart, and outlasts the deletion of others."""

NODES, EDGES, OUT, IN = "nodes", "edges", "out", "in"
"""The four sequences that iterators go through."""


class Mutable:
    """A graph whose nodes and edges can be added and removed. Its nodes are their own handles."""

    _editor: Editor

    def add_node(self, node: Any, /, **attributes: Any) -> None:
        """Add the node unless it is there, and set these attributes of it."""
        self._editor.add_node(node, attributes)

    def add_edge(self, source: Any, target: Any, /, **attributes: Any) -> Any:
        """Add an edge, and its ends unless they are there. Returns the edge, named as in a path."""
        return self._editor.name(self._editor.add_edge(source, target, attributes))

    def remove_node(self, node: Any, /) -> None:
        """Remove the node and its edges."""
        self._editor.remove_node(node)

    def remove_edge(self, source: Any, target: Any, key: Any = NOWHERE, /) -> None:
        """Remove an edge, as in `remove_edge(*edge)`. Without `key` it is the last from `source` to `target`."""
        self._editor.remove_edge(self._editor.require(source, target, key))


class Editor:
    """Changes a structure, counts the changes, and keeps the chains of its iterators in step.

    A chain is built when an iterator first needs it. A subclass gives the methods from `entries_from` on.
    """

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph
        self.changes = 0
        self.forget()

    def forget(self) -> None:
        """Drop all that has been derived from the structure."""
        self.chains: dict[tuple[str, Node], Chain] = {}
        self.seen = self.outline()

    def stamp(self) -> int:
        """A number that changes with the structure. Changes that bypassed the editor are looked for first."""
        if self.outline() != self.seen:
            self.forget()
            self.changes += 1
        return self.changes

    def changed(self) -> None:
        self.changes += 1
        self.seen = self.outline()

    def chain(self, sequence: str, v: Node = NOWHERE) -> Chain:
        """One of the four sequences; those of out- and in-edges for the node `v`."""
        self.stamp()
        if (sequence, v) not in self.chains:
            if sequence in (NODES, EDGES):
                items = self.graph.handles() if sequence == NODES else self.entries()
            else:
                items = self.entries_from(v) if sequence == OUT else self.entries_into(v)
            self.chains[sequence, v] = Chain(items, v)
        return self.chains[sequence, v]

    def add_node(self, v: Node, attributes: dict[str, Any]) -> None:
        self.stamp()
        self.admit_node(v, attributes)
        new = not self.has_node(v)
        self.put_node(v, attributes)
        if new and (nodes := self.chains.get((NODES, NOWHERE))) is not None:
            nodes.append(v)
        self.changes += new
        self.seen = self.outline()

    def add_edge(self, v: Node, w: Node, attributes: dict[str, Any]) -> Entry:
        self.stamp()
        self.admit_node(v, {})
        self.admit_node(w, {})
        self.admit_edge(attributes)
        for end in (v, w):
            if not self.has_node(end):
                self.add_node(end, {})
        tag, new = self.put_edge(v, w, attributes)
        entry = v, w, tag
        if new:
            for chain, item in self.places_of(entry):
                chain.append(item)
            if (edges := self.chains.get((EDGES, NOWHERE))) is not None:
                edges.append(entry)
            self.changed()
        return entry

    def remove_edge(self, entry: Entry) -> None:
        self.handle(entry)  # it fails before anything is changed
        self.drop_edge(entry)
        for chain, item in self.places_of(entry):
            chain.discard(item)
        if (edges := self.chains.get((EDGES, NOWHERE))) is not None:
            for item in self.spellings(entry):
                edges.discard(item)
        self.changed()

    def remove_node(self, v: Node) -> None:
        self.stamp()
        if not (_is_hashable(v) and self.has_node(v)):
            raise UnknownNode(f"the graph has no node {v!r:.80}")
        incident = dict.fromkeys([*self.entries_from(v), *(self.entries_into(v) if self.graph.directed else ())])
        for entry in incident:
            self.handle(entry)
        for entry in reversed(incident):
            self.remove_edge(entry)
        for sequence in (OUT, IN):
            if (chain := self.chains.pop((sequence, v), None)) is not None:
                self.bequeath(chain, sequence)
        self.drop_node(v)
        if (nodes := self.chains.get((NODES, NOWHERE))) is not None:
            nodes.discard(v)
        self.changed()

    def bequeath(self, chain: Chain, sequence: str) -> None:
        """Send the iterators of a node that is about to go to the nearest edge of the node beside it."""
        nodes, chain.heirs = self.chain(NODES), {}
        for direction in (FORWARD, BACKWARD):
            if link := nodes.beside(nodes.links[chain.node], direction):
                heir = self.chain(sequence, link.item)
                chain.heirs[direction] = heir, heir.beside(heir.head, direction)

    def spellings(self, entry: Entry) -> Iterable[Entry]:
        """An undirected edge is met from both its ends."""
        return [entry] if self.graph.directed else dict.fromkeys([entry, (entry[1], entry[0], entry[2])])

    def places_of(self, entry: Entry) -> Iterator[tuple[Chain, Entry]]:
        """The chains of out- and in-edges that have been built and hold an edge, and how each spells it."""
        for item in self.spellings(entry) if self.chains else ():
            for key in ((OUT, item[0]), (IN, item[1])):
                if key in self.chains:
                    yield self.chains[key], item

    def require(self, v: Node, w: Node, key: Any) -> Entry:
        entry = self.look_up(v, w, key)
        if entry is None:
            which = "" if key is NOWHERE else f" with the key {key!r:.80}"
            raise GraphError(f"the graph has no edge from {v!r:.80} to {w!r:.80}{which}")
        return entry

    def look_up(self, v: Node, w: Node, key: Any = NOWHERE) -> Entry | None:
        """The edge that the user names so."""
        self.stamp()
        return self.find(v, w, key) if _is_hashable((v, w, key)) and self.has_node(v) else None

    def name(self, entry: Entry) -> Any:
        return self.graph.edge_label(entry[0], entry[1], self.handle(entry))

    def handle(self, entry: Entry) -> Edge:
        try:
            return self.fetch(entry)
        except (LookupError, ValueError):
            self.bypassed()

    def bypassed(self) -> NoReturn:
        self.forget()
        self.changes += 1
        raise GraphError("the graph has been changed, but not through its SafeGraph: reset the iterators")

    def entries(self) -> Iterator[Entry]:
        passed = set()
        for v in self.graph.handles():
            yield from (entry for entry in self.entries_from(v) if entry[1] not in passed)
            if not self.graph.directed:
                passed.add(v)

    def has_node(self, v: Node) -> bool:
        return self.graph.has_node(v)

    def outline(self) -> Hashable:
        """What shows, in constant time, that someone else has changed the structure."""
        return self.graph.refresh()

    def admit_node(self, v: Node, attributes: dict[str, Any]) -> None:
        """Raise GraphError if the structure cannot hold this node."""
        if not _is_hashable(v):
            raise GraphError(f"{v!r:.80} cannot be a node: it is not hashable")

    def admit_edge(self, attributes: dict[str, Any]) -> None:
        """Raise GraphError if the structure cannot hold an edge with these attributes."""

    def entries_from(self, v: Node) -> Iterable[Entry]:
        raise NotImplementedError

    def entries_into(self, v: Node) -> Iterable[Entry]:
        raise NotImplementedError

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        """The edge whose name has this key; without one, the last from `v` to `w`."""
        raise NotImplementedError

    def fetch(self, entry: Entry) -> Edge:
        """The edge's handle as it is now. Raises LookupError or ValueError if the edge is gone."""
        raise NotImplementedError

    def put_node(self, v: Node, attributes: dict[str, Any]) -> None:
        raise NotImplementedError

    def put_edge(self, v: Node, w: Node, attributes: dict[str, Any]) -> tuple[Hashable, bool]:
        """The edge's tag, and whether it is new: a structure without parallel edges updates the one that it has."""
        raise NotImplementedError

    def drop_node(self, v: Node) -> None:
        """Remove a node that has no edges."""
        raise NotImplementedError

    def drop_edge(self, entry: Entry) -> None:
        raise NotImplementedError


def _is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
