"""The display of a queue, a stack, a table or a heap: its length, and as many entries as a page can list."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import islice
from numbers import Number
from typing import cast

from graphiter.animation.displays.journals import Allowance, leaves
from graphiter.animation.displays.maps import Display
from graphiter.animation.displays.stage import Stage
from graphiter.animation.film import NONE, Mark
from graphiter.animation.queues import Excerpt
from graphiter.core.handles import EdgeNumber, NodeNumber
from graphiter.runtime.kinds import NODE
from graphiter.runtime.stores.frontiers import Frontier, FrontierStack
from graphiter.runtime.stores.heap import Heap
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.tables import Deque, Stack, Table

SEQUENCES = (Heap, Deque, Table, NodeList, list, deque)
ROWS = 24

_Entry = tuple[object, int, object]


class Listing(Display):
    """The nodes in a queue, a stack or a heap get a ring. The edges in a table that grows step by step get a mark."""

    def __init__(self, stage: Stage, name: str) -> None:
        super().__init__(stage, name)
        self.line, self.marks = Excerpt(self.film, name), self.film.new_channel()
        self.allowance = Allowance()
        self.rows: dict[int, tuple[object, tuple[str, str]]] = {}  # by the `id` of an item, which is kept alive
        self.found: dict[int, tuple[object, int]] = {}
        self.places: set[int] = set()
        self.is_queue = self.has_rings = self.gathers_edges = False

    def follow(self, store: object) -> None:
        self.is_heap = isinstance(store, Heap)
        self.of_nodes = getattr(store, "sheds", False) or getattr(store, "declared", None) == (NODE,)
        items = cast(Sequence[object], store.entries if isinstance(store, Heap) else getattr(store, "items", store))
        taken = store.taken if isinstance(store, NodeList) else 0
        start = self.stage.loops.get(id(items), taken)
        if isinstance(store, Heap):
            first: Sequence[object] = _least(store.entries)
        elif isinstance(store, Stack | FrontierStack):
            first, start = items[: -ROWS - 1 : -1], 0
        else:
            first, start = (
                (list(islice(items, ROWS)), 0) if isinstance(items, deque) else (items[start : start + ROWS], start)
            )
        known, self.rows = self.rows, {}
        for item in first:
            is_fixed = not isinstance(item, list | dict | set)
            self.rows[id(item)] = (is_fixed and known.get(id(item))) or (item, self.row(item))
        self.line.show([self.rows[id(item)][1] for item in first], len(items) - start, id(items) in self.stage.loops)
        is_queue = bool(taken) or isinstance(store, Heap | Deque | Stack | Frontier | deque)
        if is_queue != self.is_queue:  # the variable holds another kind of sequence now
            (self.ring if self.is_queue else self.mark)(())
            self.is_queue = is_queue
        if self.allowance.grants(len(items) - taken, self.stage.is_last):
            (self.ring if is_queue else self.mark)(items[taken:] if taken else items)

    def parts(self, item: object) -> list[object]:
        if self.is_heap:
            item = cast(_Entry, item)[2]
        if self.of_nodes:
            return [self.stage.tagged(item)]
        return [item] if self.stage.as_node(item) != NONE else list(leaves(item))

    def row(self, item: object) -> tuple[str, str]:
        """An entry's text and its key. An edge stands for its ends too."""
        stage, parts = self.stage, self.parts(item)
        key = stage.text(cast(_Entry, item)[0]) if self.is_heap else ""
        if not key and len(parts) > 1 and _is_number(parts[0]):
            key = stage.text(parts.pop(0))
        edges = [e for e in map(stage.as_edge, parts) if e != NONE]
        ends = {end for e in edges for end in (stage.scene.tails[e], stage.scene.heads[e])}
        return ", ".join(stage.text(part) for part in parts if stage.as_node(part) not in ends), key

    def gather(self, items: Sequence[object], find: Callable[[object], int]) -> set[int]:
        """The nodes or the edges of all entries. Those that were there the last time are not looked at again."""
        known = self.found
        self.found = {id(item): known.get(id(item)) or (item, find(item)) for item in items}
        return {place for _, place in self.found.values()} - {NONE}

    def node_in(self, item: object) -> int:
        """An entry with several nodes, such as `(v, w, e)`, waits for the last of them."""
        return next((v for v in map(self.stage.as_node, self.parts(item)[::-1]) if v != NONE), NONE)

    def edge_in(self, item: object) -> int:
        return next((e for e in map(self.stage.as_edge, leaves(item)) if e != NONE), NONE)

    def ring(self, items: Sequence[object]) -> None:
        nodes = self.gather(items, self.node_in)
        for v in nodes ^ self.places:
            self.stage.ring(v, v in nodes)
        self.places, self.has_rings = nodes, self.has_rings or bool(nodes)

    def mark(self, items: Sequence[object]) -> None:
        edges = self.gather(items, self.edge_in)
        for e in edges ^ self.places:
            self.film.set(self.marks, e, Mark.CHOSEN if e in edges else NONE)
        self.gathers_edges |= bool(edges - self.places) and (self.stage.step > 1 or len(edges) == 1)
        self.places = edges


def _is_number(value: object) -> bool:
    return isinstance(value, Number) and not isinstance(value, NodeNumber | EdgeNumber)


def _least(entries: Sequence[_Entry]) -> list[_Entry]:
    """The first entries of a binary heap, in order."""
    found: list[_Entry] = []
    frontier = [(entries[0], 0)] if entries else []
    while frontier and len(found) < ROWS:
        entry, at = heappop(frontier)
        found.append(entry)
        for child in range(2 * at + 1, min(2 * at + 3, len(entries))):
            heappush(frontier, (entries[child], child))
    return found
