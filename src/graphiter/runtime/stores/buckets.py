"""The native priority queue: a ring of buckets for the keys near the front, and a heap for all others.

A search pushes keys that lie a little above the last one popped. The ring covers that window with narrow
buckets, each a short sorted list, and a bitmap finds the next one that is in use. So most operations take a few
instructions, for floats as for integers. Whatever falls outside the window, or into a crowded bucket, goes to
the heap, and `pop` takes the lesser front of the two: the order is exact and the worst case is the heap's.

The least entry is held apart, and its successor is fetched as soon as it is popped. The processor then does that
chain of loads while the search reads edges.

The width of a bucket is fitted between slices to the keys that are in the queue, so no edge is read for it.
"""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING, Any, ClassVar

from graphiter.core.buffers import Buffer, buffer
from graphiter.core.primitives import bit, from_ordinal, ordinal, precedes, trailing_zeros
from graphiter.runtime.stores.quad_heap import LAST, QuadHeap
from graphiter.runtime.stores.store import Celled, filled, unfilled

if TYPE_CHECKING:
    from numpy.typing import NDArray

Key = Any  # the marks that `store.Key` and `store.Item` describe
Item = Any

_TICKET = 1 << 31  # a tag is the number of its push times this, plus the node, so equal keys leave in order
_NODE = MOST_NODES = _TICKET - 1
_FARTHEST = 2.0**52  # buckets are numbered in floats, which count exactly up to here
_LONGEST_WALK = 6
_BUCKETS_PER_KEY = 2.0  # at the front of the queue
_HEAP_COST = 4  # in the unit of `waste`: a step along a list, or an empty word of the bitmap
_ROOM = 1 << 16  # entries of the heap at first; pages that are not reached cost nothing
_EMPTY = memoryview(array("q", (0, 0, -1, 0, 0, 0, LAST, LAST, 0)))  # the fields from `base` to `total`


class Buckets(Celled):
    """An entry of `pool` is three words: rank, tag, and the next entry of its circular list or of the free list.
    A free entry has the tag -1.

    `tails` holds the last entry of each bucket whose bit is set in `used`. `base` is the number of the first
    bucket of the window, and `count` the number of entries in the ring. `rank` and `tag` are the least entry, or
    both LAST, and `total` counts all entries.
    """

    fields = ("heap", "pool", "tails", "used", "like")
    mutable: ClassVar[tuple[str, ...]] = (
        "scale",
        "base",
        "count",
        "free",
        "fresh",
        "ticket",
        "waste",
        "rank",
        "tag",
        "total",
    )
    reals = ("scale",)
    _resident = mutable
    unchecked: ClassVar[tuple[str, ...]] = (
        "pool",
        "tails",
        "used",
    )  # buckets are masked, and entries come from `fresh`, which is tested
    last_size, last_work = 0, 1 << 15
    """The number of entries before the last slice, and the work that it was given."""
    sheds: bool
    scale: float
    free: int
    base: int
    count: int
    fresh: int
    ticket: int
    loaded: int
    waste: int
    rank: int
    tag: int
    total: int

    def allocate(self, like: float, nodes: int) -> None:
        """`like` is the zero of the keys' type."""
        self.new_cells()
        self.like, self.nodes = like, nodes
        self.heap = QuadHeap(min(max(nodes, _ROOM), 2 * _ROOM))
        self.pool = unfilled(3 * min(2 * nodes, _ROOM // 4), "int64")
        self.scale, self.patience = 1.0, 1
        self.allocate_ring(min(nodes, 1000))

    def allocate_ring(self, entries: int) -> None:
        buckets = max(2048, 1 << (8 * entries).bit_length())
        self.tails, self.used = unfilled(buckets, "int32"), filled(buckets // 64, 0, "int64")

    def insert(self, key: Key, v: Item) -> None:
        self.ticket += _TICKET
        self.total += 1
        rank, tag = ordinal(key, self.like), self.ticket | (v & _NODE)
        place = key * self.scale
        if precedes(rank, tag, self.rank, self.tag):
            rank, tag, self.rank, self.tag = self.rank, self.tag, rank, tag
            if tag == LAST:
                return
            place = from_ordinal(rank, self.like) * self.scale
        if not (self.base <= place < self.base + len(self.tails) and self.file(int(place), rank, tag)):
            self.waste += _HEAP_COST
            self.heap.push(rank, tag)

    def file(self, bucket: int, rank: int, tag: int) -> bool:
        """Put an entry into a bucket of the window, unless the pool is full or the bucket's list too long."""
        pool, slot = self.pool, bucket & (len(self.tails) - 1)
        if self.free < 0:
            if self.fresh == len(pool):
                return False
            self.free = self.fresh
            self.fresh += 3
            pool[self.free + 1] = pool[self.free + 2] = -1
        entry = self.free
        following = pool[entry + 2]
        if not self.used[slot >> 6] & bit(slot & 63):
            self.used[slot >> 6] |= bit(slot & 63)
            self.tails[slot] = pool[entry + 2] = entry
        else:
            before = self.tails[slot]
            if precedes(pool[before], pool[before + 1], rank, tag):
                self.tails[slot] = entry
            else:
                walked = 1
                while precedes(pool[pool[before + 2]], pool[pool[before + 2] + 1], rank, tag):
                    before = pool[before + 2]
                    walked += 1
                    if walked > _LONGEST_WALK:
                        return False
                self.waste += walked
            pool[entry + 2] = pool[before + 2]
            pool[before + 2] = entry
        pool[entry], pool[entry + 1] = rank, tag
        self.free = following
        self.count += 1
        return True

    def remove(self) -> tuple[Key, Item]:
        key, v = self.least(), self.tag & _NODE
        place = key * self.scale
        if (self.base if self.count else 0) <= place < _FARTHEST:
            self.base = int(place)
        self.total -= 1
        self.rank, self.tag = self.take_least()
        return key, v

    def take_least(self) -> tuple[int, int]:
        """Remove the least entry of the ring and the heap."""
        if self.count:
            pool, mask, bucket = self.pool, len(self.tails) - 1, self.base
            word = self.used[(bucket & mask) >> 6] >> (bucket & 63)
            while not word:
                bucket = (bucket | 63) + 1
                word = self.used[(bucket & mask) >> 6]
                self.waste += 1
            bucket += trailing_zeros(word)
            slot = bucket & mask
            tail = self.tails[slot]
            head = pool[tail + 2]
            rank, tag = pool[head], pool[head + 1]
            if not self.heap.leads(rank, tag):
                self.count -= 1
                self.used[slot >> 6] ^= bit(slot & 63) * (head == tail)
                pool[tail + 2] = pool[head + 2]
                pool[head + 1], pool[head + 2] = -1, self.free
                self.free = head
                return rank, tag
        return self.heap.pop() if self.total else (LAST, LAST)

    def least(self) -> Key:
        if not self.total:
            self.heap.refuse()
        return from_ordinal(self.rank, self.like)

    def _restore(self, key: Key, v: Item) -> None:
        if self.total:
            self.heap.push(self.rank, self.tag)
        self.rank, self.tag = ordinal(key, self.like), v & _NODE
        self.total += 1

    def __len__(self) -> int:
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def reserve(self, work: int) -> int:
        size, pushes, capacity = self.total, self.ticket // _TICKET - self.loaded, self.heap.capacity
        is_crowded = self.heap.size() > min(capacity // 2, max(capacity // 4, 2 * self.nodes))
        is_due = (self.sheds and is_crowded) or self.ticket > 2**62
        is_calm = 32 * (size - self.last_size) < self.last_work
        if 8 * self.fresh > len(self.pool) and len(self.pool) < min(6 * self.nodes, 2**29):
            pool = unfilled(min(4 * len(self.pool), 6 * self.nodes), "int64").obj
            pool[: self.fresh] = self.pool.obj[: self.fresh]
            self.pool, self.waste = buffer(pool), 0
        # Fitting sorts the queue, so it waits for enough pushes to pay for that, and for more each time.
        if is_due or (size >= 16 and 2 * self.waste > pushes >= self.patience * (2 * size + 1000)):
            self.fit()
        if self.sheds:  # a slice that may fill the heap is kept so short that this need not grow
            work = min(work, max(self.heap.capacity - self.heap.size(), is_calm * min(4 * self.last_work, 8 * _ROOM)))
        self.last_size, self.last_work = self.total, work
        return work

    def fit(self) -> None:
        import numpy as np

        keys, nodes = self.ordered()
        if self.sheds and len(nodes) > self.nodes:
            least = np.sort(np.unique(nodes, return_index=True)[1])
            keys, nodes = keys[least], nodes[least]
        distinct = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]].astype(float)
        ahead = len(distinct) // 3 or len(distinct) - 1
        with np.errstate(all="ignore"):
            scale = float(_BUCKETS_PER_KEY * ahead / (distinct[ahead] - distinct[0]) if ahead > 0 else 1.0)
        self.scale = min(scale, 1e300 if type(self.like) is float else 1.0) if scale == scale else 0.0
        if 8 * len(keys) > len(self.tails):
            self.allocate_ring(min(len(keys), 1 << 20))
        self.patience *= 2
        self.replace(keys, nodes)

    def pairs(self) -> NDArray[Any]:
        """A row of rank and tag for each entry."""
        import numpy as np

        pool = self.pool.obj[: self.fresh].reshape(-1, 3)
        return np.concatenate([[(self.rank, self.tag)], self.heap.entries(), pool[pool[:, 1] >= 0, :2]])[: self.total]

    def nodes_with(self, others: NDArray[Any]) -> NDArray[Any]:
        import numpy as np

        tags = np.concatenate((others, self.pool.obj[1 : self.fresh : 3], self.heap.tags(), self.leader()))
        nodes: NDArray[Any] = tags[tags >= 0] & _NODE
        return nodes

    def leader(self) -> Buffer:
        """The tag of the least entry, if there is one."""
        at = self.mutable.index("tag")
        return self.cells[at : at + bool(self.total)]

    def ordered(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The keys and the nodes, in the order in which they would be removed."""
        import numpy as np

        ranks, tags = self.pairs().T
        order = np.lexsort((tags, ranks))
        keys = _mirror_negatives(ranks[order]).view(np.float64) if type(self.like) is float else ranks[order]
        return keys, tags[order] & _NODE

    def replace(self, keys: Any, nodes: Any) -> None:
        """Hold these entries, which are in order."""
        self.clear()
        if len(keys) == 1:
            self.rank, self.tag, self.total = ordinal(keys[0], self.like), int(nodes[0]), 1
        elif len(keys):
            import numpy as np

            keys = np.asarray(keys, type(self.like))
            if 3 * len(keys) > self.heap.capacity:
                self.heap.allocate(4 * len(keys))
            self.total = self.loaded = len(keys)
            self.ticket = len(keys) * _TICKET
            ranks = _mirror_negatives((keys + 0.0).view(np.int64)) if type(self.like) is float else keys
            tags = np.arange(1, len(keys) + 1) * _TICKET | np.asarray(nodes)
            self.rank, self.tag = int(ranks[0]), int(tags[0])
            self.heap.load(ranks[1:], tags[1:])

    def clear(self) -> None:
        if self.total:
            self.heap.clear()
            self.used.obj.fill(0)
        self.cells[1 : len(_EMPTY) + 1], self.loaded = _EMPTY, 0

    def native_clear(self) -> None:
        while self.total:
            self.remove()


def _mirror_negatives(bits: Any) -> Any:
    """`ordinal` and its inverse, for many floats."""
    return bits ^ (bits >> 63 & 2**63 - 1)
