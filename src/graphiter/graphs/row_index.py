"""Groups a list of edges by their sources, into compressed rows."""

from __future__ import annotations

from typing import Any

import numpy as np

from graphiter.core.buffers import index_type
from graphiter.core.errors import NotNative

NATIVE_AFTER = 1 << 20
"""Edges indexed in this process, after which machine code pays: it counts where NumPy has to sort."""
_FEW = 2048  # edges, which are sorted in less time than a native call takes

_indexed = 0


def row_index(size: int, sources: Any, targets: Any, edges: Any = None) -> tuple[Any, Any, Any]:
    """Offsets, targets and positions for a list of edges. A node's edges keep their order."""
    global _indexed
    _indexed += len(sources)
    found = _counted(size, sources, targets) if _indexed >= NATIVE_AFTER and len(sources) > _FEW else None
    offsets, grouped, order = found or _sorted(size, sources, targets)
    return offsets, grouped, order if edges is None else edges[order]


def _sorted(size: int, sources: Any, targets: Any) -> tuple[Any, Any, Any]:
    if max(size, len(sources)) >= 2**31:
        order = np.argsort(sources, kind="stable")
    else:
        order = sources.astype(np.int64)  # sorting source and position as one number is faster than argsort
        order <<= 32
        order |= np.arange(len(sources), dtype=np.int32)
        order.sort()
        order = order.astype(np.int32)
    return offsets_of(sources, size), targets[order].astype(index_type(size), copy=False), order


def offsets_of(sources: Any, size: int) -> Any:
    offsets = np.zeros(size + 1, index_type(len(sources)))
    np.cumsum(np.bincount(sources.astype(np.intp, copy=False), minlength=size), out=offsets[1:])
    return offsets


def _counted(size: int, sources: Any, targets: Any) -> tuple[Any, Any, Any] | None:
    from graphiter.runtime.native.call import FunctionCall

    count = len(sources)
    rows = np.zeros(size + 1, index_type(count)), np.empty(count, index_type(size)), np.empty(count, index_type(count))
    try:
        call = FunctionCall([sources, targets, *rows])
        call.complete(_count_and_place, (), (0, 1, 2, 3, 4))
    except NotNative:
        return None
    return None if call.run(0) is None else rows


def _count_and_place(sources: Any, targets: Any, offsets: Any, grouped: Any, order: Any, _: int) -> int:
    """Each offset is first the end of its row, and falls to the start as the row is filled from behind."""
    for e in range(len(sources)):
        offsets[sources[e]] += 1
    for v in range(1, len(offsets)):
        offsets[v] += offsets[v - 1]
    for e in range(len(sources) - 1, -1, -1):
        slot = offsets[sources[e]] - 1
        offsets[sources[e]] = slot
        grouped[slot], order[slot] = targets[e], e
    return 0
