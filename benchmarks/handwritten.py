"""Loops written for CSR arrays alone, to measure what the abstraction costs.

Each does the work of graphiter's loop, with the same queue and the same prefetches. None checks its input,
counts steps or can be paused.
"""

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

from graphiter.runtime.native.compiler.primitives import _precedes, _trailing_zeros

U = np.uint64  # an unsigned index spares Numba's test for a negative one
LAST, NODE = 2**63 - 1, 2**31 - 1
inline = njit(inline="always", _nrt=False)


@intrinsic
def prefetch(_, array, index):
    from llvmlite import ir
    from numba.core import cgutils

    def build(context, builder, signature, values):
        data, i32 = context.make_array(array)(context, builder, values[0]).data, ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, i32, i32, i32])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(builder.gep(data, [values[1]]), cgutils.voidptr_t), i32(0), i32(3), i32(1)])
        return context.get_dummy_value()

    return types.none(array, types.int64), build


@inline
def heap_push(heap, at, rank, tag):
    heap[U(at + 6)] = heap[U(at + 7)] = LAST
    while at > 6:
        parent = ((at >> 3) + 2) << 1
        if not _precedes(rank, tag, heap[U(parent)], heap[U(parent + 1)]):
            break
        heap[U(at)], heap[U(at + 1)] = heap[U(parent)], heap[U(parent + 1)]
        at = parent
    heap[U(at)], heap[U(at + 1)] = rank, tag


@inline
def heap_pop(heap, end):
    rank, tag, at = heap[U(end)], heap[U(end + 1)], 6
    heap[U(end)] = heap[U(end + 1)] = LAST
    while 4 * at - 16 < end:
        a, b = 4 * at - 16, 4 * at - 12
        a += 2 * _precedes(heap[U(a + 2)], heap[U(a + 3)], heap[U(a)], heap[U(a + 1)])
        b += 2 * _precedes(heap[U(b + 2)], heap[U(b + 3)], heap[U(b)], heap[U(b + 1)])
        a += (b - a) * _precedes(heap[U(b)], heap[U(b + 1)], heap[U(a)], heap[U(a + 1)])
        if not _precedes(heap[U(a)], heap[U(a + 1)], rank, tag):
            break
        heap[U(at)], heap[U(at + 1)] = heap[U(a)], heap[U(a + 1)]
        at = a
    if end > 6:
        heap[U(at)], heap[U(at + 1)] = rank, tag


@inline
def row(offsets, targets, v):
    first = offsets[U(v)]
    prefetch(targets, first), prefetch(targets, first + 3), prefetch(offsets, v + 16), prefetch(offsets, v - 16)
    return first


@njit(_nrt=False)
def _dijkstra(offsets, targets, lengths, distance, tree, order, heap, pool, tails, used, scale):
    mask, base, count, free, fresh, ticket, end, settled = len(tails) - 1, 0, 0, -1, 0, 0, 6, 0
    least = least_tag = 0
    while least_tag != LAST:
        d, v = np.int64(least).view(np.float64), least_tag & NODE
        base, least, least_tag = int(d * scale), LAST, LAST
        if count:
            bucket = base
            word = used[U((bucket & mask) >> 6)] >> (bucket & 63)
            while not word:
                bucket = (bucket | 63) + 1
                word = used[U((bucket & mask) >> 6)]
            bucket += _trailing_zeros(word)
            tail = np.int64(tails[U(bucket & mask)])
            head = pool[U(tail + 2)]
            least, least_tag = pool[U(head)], pool[U(head + 1)]
        if _precedes(heap[6], heap[7], least, least_tag):
            least, least_tag, end = heap[6], heap[7], end - 2
            heap_pop(heap, end)
        elif count:
            count -= 1
            used[U((bucket & mask) >> 6)] ^= (1 << (bucket & 63)) * (head == tail)
            pool[U(tail + 2)] = pool[U(head + 2)]
            pool[U(head + 2)], free = free, head
        if d > distance[U(v)]:
            continue
        order[U(settled)], settled = v, settled + 1
        for e in range(offsets[U(v)], offsets[U(v + 1)]):
            w, candidate = np.int64(targets[U(e)]), d + lengths[U(e)]
            if candidate < distance[U(w)]:
                distance[U(w)], tree[U(2 * w)], tree[U(2 * w + 1)] = candidate, v + 1, e
                prefetch(distance, w + 8), prefetch(distance, w - 8)
                prefetch(tree, 2 * w + 16), prefetch(tree, 2 * w - 16)
                first = row(offsets, targets, w)
                prefetch(lengths, first), prefetch(lengths, first + 3)
                ticket += 1 << 31
                rank, tag = np.float64(candidate).view(np.int64), ticket | w
                if rank < least:
                    rank, tag, least, least_tag = least, least_tag, rank, tag
                    if tag == LAST:
                        continue
                bucket = int(np.int64(rank).view(np.float64) * scale)
                if free < 0 and fresh < len(pool):
                    pool[U(fresh + 2)], free, fresh = -1, fresh, fresh + 3
                filed = bucket <= base + mask and free >= 0
                if filed:
                    slot, following = bucket & mask, pool[U(free + 2)]
                    if not used[U(slot >> 6)] & (1 << (slot & 63)):
                        used[U(slot >> 6)] |= 1 << (slot & 63)
                        tails[U(slot)] = pool[U(free + 2)] = free
                    else:
                        before, walked = np.int64(tails[U(slot)]), 1
                        if _precedes(pool[U(before)], pool[U(before + 1)], rank, tag):
                            tails[U(slot)] = free
                        else:
                            after = pool[U(before + 2)]
                            while walked <= 6 and _precedes(pool[U(after)], pool[U(after + 1)], rank, tag):
                                before, after, walked = after, pool[U(after + 2)], walked + 1
                        filed = walked <= 6
                        if filed:
                            pool[U(free + 2)], pool[U(before + 2)] = pool[U(before + 2)], free
                if filed:
                    pool[U(free)], pool[U(free + 1)], free, count = rank, tag, following, count + 1
                else:
                    heap_push(heap, end, rank, tag)
                    end += 2


def dijkstra(matrix, fitted):
    """From node 0. It is handed the width and number of buckets that graphiter's run had to find."""
    n, buckets = matrix.shape[0], len(fitted.tails)
    distance, heap = np.full(n, np.inf), np.empty(2 * matrix.nnz + 32, np.int64)
    heap[:16] = LAST
    distance[0] = 0
    state = distance, np.zeros(2 * n, np.int32), np.empty(n, np.int32), heap, np.empty(len(fitted.pool), np.int64)
    ring = np.empty(buckets, np.int32), np.zeros(buckets // 64, np.int64), fitted.scale
    _dijkstra(matrix.indptr, matrix.indices, matrix.data, *state, *ring)
    return distance


@njit
def bfs(offsets, targets):
    n = len(offsets) - 1
    marks, order = np.zeros(n, np.bool_), np.empty(n + 1, np.int32)
    marks[0], order[0], taken, size, gain, surprises = True, 0, 0, 1, 0, 0
    while taken < size < n:
        v, taken, before = order[U(taken)], taken + 1, size
        if taken + 10 < size:
            row(offsets, targets, order[U(taken + 10)])
        for e in range(offsets[U(v)], offsets[U(v + 1)]):
            w = np.int64(targets[U(e)])
            new = not marks[U(w)]
            if surprises:
                marks[U(w)], order[U(size)], size = True, w, size + new
            elif new:
                marks[U(w)], order[U(size)], size = True, w, size + 1
        surprises, gain = (2 * surprises + (size - before != gain)) & 4095, size - before
    return (order[:size],)


@inline
def around(offsets, targets, v, start):
    for step in (-32, -16, 16, 32):
        prefetch(targets, start + step + 8), prefetch(offsets, v + step)


@njit
def dfs(offsets, targets):
    n = len(offsets) - 1
    marks, order, stack = np.zeros(n, np.bool_), np.empty(n, np.int32), np.empty((n, 3), np.int32)
    v, e, stop, depth, entered = 0, offsets[0], offsets[1], 0, 1
    marks[0], order[0] = True, 0
    while True:
        if e < stop:
            w, e = targets[U(e)], e + 1
            if not marks[U(w)]:
                marks[U(w)], order[U(entered)], entered = True, w, entered + 1
                if entered == n:
                    break
                stack[U(depth), 0], stack[U(depth), 1], stack[U(depth), 2] = v, e, stop
                v, e, stop, depth = w, offsets[U(w)], offsets[U(w + 1)], depth + 1
                around(offsets, targets, v, e)
        elif depth:
            depth -= 1
            v, e, stop = stack[U(depth), 0], stack[U(depth), 1], stack[U(depth), 2]
        else:
            break
    return (order[:entered],)


@njit
def strong_components(offsets, targets):
    n = len(offsets) - 1
    height, stack = np.zeros(n, np.int32), np.empty((n, 3), np.int32)
    pending, groups, order, starts = [np.empty(n, np.int32) for _ in range(4)]
    waiting = grouped = done = found = 0
    for root in range(n):
        if height[root]:
            continue
        v, e, stop, depth = root, offsets[root], offsets[root + 1], 0
        groups[0], pending[0], height[root], waiting, grouped = 0, root, 1, 1, 1
        while True:
            if e < stop:
                w, e = targets[U(e)], e + 1
                place = height[U(w)]
                if not place:
                    groups[U(grouped)], pending[U(waiting)], height[U(w)] = waiting, w, waiting + 1
                    stack[U(depth), 0], stack[U(depth), 1], stack[U(depth), 2] = v, e, stop
                    v, e, stop, depth = w, offsets[U(w)], offsets[U(w + 1)], depth + 1
                    grouped, waiting = grouped + 1, waiting + 1
                    around(offsets, targets, v, e)
                    continue
                while place <= groups[U(grouped - 1)]:
                    grouped -= 1
                continue
            if height[U(v)] == groups[U(grouped - 1)] + 1:
                starts[U(found)], found, grouped = done, found + 1, grouped - 1
                while waiting > groups[U(grouped)]:
                    waiting -= 1
                    height[U(pending[U(waiting)])], order[U(done)], done = n + 1, pending[U(waiting)], done + 1
            if not depth:
                break
            depth -= 1
            v, e, stop = stack[U(depth), 0], stack[U(depth), 1], stack[U(depth), 2]
    return starts[:found], order


@njit
def connected_components(offsets, targets):
    n = len(offsets) - 1
    marks, order, starts = np.zeros(n, np.bool_), np.empty(n + 1, np.int32), np.empty(n, np.int32)
    taken = size = found = gain = surprises = 0
    for root in range(n):
        if not marks[root]:
            marks[root], starts[U(found)], order[U(size)], found, size = True, size, root, found + 1, size + 1
        while taken < size:
            v, taken, before = order[U(taken)], taken + 1, size
            if taken + 10 < size:
                row(offsets, targets, order[U(taken + 10)])
            for e in range(offsets[U(v)], offsets[U(v + 1)]):
                w = U(targets[U(e)])
                new = not marks[w]
                if surprises:
                    marks[w], order[U(size)], size = True, w, size + new
                elif new:
                    marks[w], order[U(size)], size = True, w, size + 1
            surprises, gain = (2 * surprises + (size - before != gain)) & 4095, size - before
    return starts[:found], order


@njit
def topological_order(offsets, targets):
    n = len(offsets) - 1
    degree, order, taken, size = np.zeros(n, np.int32), np.empty(n + 1, np.int32), 0, 0
    for v in range(n):
        for e in range(offsets[v], offsets[v + 1]):
            degree[U(targets[U(e)])] += 1
    for v in range(n):
        if not degree[v]:
            order[U(size)], size = v, size + 1
    while taken < size:
        v, taken = order[U(taken)], taken + 1
        if taken + 10 < size:
            row(offsets, targets, order[U(taken + 10)])
        for e in range(offsets[U(v)], offsets[U(v + 1)]):
            w = U(targets[U(e)])
            degree[w] -= 1
            order[U(size)], size = w, size + (not degree[w])
    return (order[:size],)
