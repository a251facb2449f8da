"""The full check of a graph's lengths: one pass over all edges, on either engine."""

from __future__ import annotations

from typing import Any

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.paths.lengths import HUGE, is_open
from graphiter.runtime.stores.storage import Storage


def _read_all(graph: Any, weight: Any, nodes: Any, progress: Any, budget: int) -> int:
    while nodes.waiting():
        v = nodes.take()
        for w, e in graph.out(v):
            length = weight.get(v, w, e)
            if not 0.0 <= length < HUGE:
                is_open(graph, v, w, e, 0, length)
        budget -= 1
        if not budget:
            return 0
    progress.finish()
    return budget


class _LengthCheck(Algorithm):
    loop = _read_all

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph)}

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {"nodes": new.all_nodes()}

    def recover(self) -> bool:
        self.stores["nodes"].put_back()
        return True


def check_lengths(graph: Any, weight: Any) -> None:
    """Raise InvalidWeight for the first edge whose length is missing, negative, NaN or no number."""
    _LengthCheck(graph, weight=weight).run()
