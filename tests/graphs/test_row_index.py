"""Edges are grouped in the same way by sorting and by counting."""

import numpy as np
import pytest

from graphiter.graphs import row_index


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("way", ["_sorted", "_counted"])
def test_each_row_holds_its_edges_in_their_order(way, dtype):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        size = int(rng.integers(1, 60))
        sources, targets = rng.integers(size, size=(int(rng.integers(2, 200)), 2)).astype(dtype).T
        offsets, grouped, order = getattr(row_index, way)(size, sources, targets)
        assert order.tolist() == sorted(range(len(sources)), key=sources.__getitem__)
        assert grouped.tolist() == targets[order].tolist()
        assert offsets.tolist() == [int((sources < v).sum()) for v in range(size + 1)]


def test_an_index_is_counted_only_once_that_pays(monkeypatch):
    calls, ends = [], np.arange(3000)
    monkeypatch.setattr(row_index, "_counted", lambda *arguments: calls.append(arguments))
    monkeypatch.setattr(row_index, "_indexed", row_index.NATIVE_AFTER - 4000)
    for expected in 0, 1:
        assert row_index.row_index(3000, ends[::-1], ends)[1].tolist() == ends[::-1].tolist()
        assert len(calls) == expected
