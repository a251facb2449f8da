import random

import pytest

from graphiter.runtime.stores.buckets import Buckets
from graphiter.runtime.stores.heap import Heap


@pytest.mark.parametrize("kind", "if")
def test_both_heaps_pop_in_order_of_key_and_then_of_pushing(kind):
    rng = random.Random(0)
    heaps, model = [Heap(), Buckets(kind, 3000)], []
    for node in range(3000):
        key = rng.randint(-9, 9) * (0.25 if kind == "f" else 2**59)
        model.append((key, node))
        for heap in heaps:
            heap.push(key, node)
        if rng.random() < 0.4:
            least = min(model)
            model.remove(least)
            for heap in heaps:
                heap.restore(*heap.pop())
                assert heap.pop() == least
    swapped = [Buckets(kind, 3000), Heap()]
    for heap, other in zip(swapped, heaps, strict=True):
        heap.load(other.export())
        assert [heap.pop() for _ in range(heap.size())] == sorted(model)


def test_the_array_heap_refuses_to_overrun_or_underrun():
    heap = Buckets("i", 10)
    with pytest.raises(IndexError):
        heap.pop()
    with pytest.raises(IndexError):
        for key in range(10**6):
            heap.push(key, 1)


@pytest.mark.parametrize("kind", "if")
@pytest.mark.parametrize(
    "step",
    [
        lambda rng: 1,
        lambda rng: rng.randint(0, 3),
        lambda rng: rng.randint(0, 5000),
        lambda rng: int(rng.paretovariate(0.3)) % 2**50,
        lambda rng: rng.randint(-200, 1000),
    ],
    ids=["unit", "ties", "wide", "heavy tail", "not monotone"],
)
def test_the_buckets_keep_the_exact_order_while_they_are_fitted(kind, step):
    rng, unit = random.Random(1), 0.1 if kind == "f" else 1
    buckets, heap, key, filed = Buckets(kind, 10**6), Heap(), 0 * unit, 0
    for node in range(4000):
        ahead = key + step(rng) * unit
        buckets.push(ahead, node), heap.push(ahead, node)
        if node > 100 and (node % 5 or node > 3000):
            key, _ = popped = heap.pop()
            assert buckets.pop() == popped
        if node % 900 == 100:
            buckets.fit()
        filed = max(filed, buckets.count)
    assert filed > 10 and [part.tolist() for part in buckets.export()] == list(heap.export())
