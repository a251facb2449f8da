"""The full check of a graph's lengths: one pass over all edges, on either engine."""

from __future__ import annotations

from math import inf
from typing import Any

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.built_in import BuiltIn, Steps
from graphiter.algorithms.paths.lengths import is_addable
from graphiter.core.primitives import is_usual
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import N, Values
from graphiter.runtime.stores.node_lists import GivenNodes


def read_all(graph: Adapter, weight: Reader, nodes: GivenNodes) -> Steps:
    for v in nodes:
        for w, e in graph.out(v):
            length = weight(v, w, e)
            if not is_usual(length) and length != inf:
                is_addable(graph, v, w, e, 0, length)
        yield "read", v


class _LengthCheck(BuiltIn[Any, N]):
    _text, _is_silent = read_all, True

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph)}

    def _new_stores(self) -> GivenNodes:
        return GivenNodes(self.graph.handles())


def check_lengths(graph: Adapter, weight: Values | None) -> None:
    """Raise InvalidWeight for the first edge whose length is missing, negative, NaN or no number."""
    _LengthCheck(graph, weight=weight).run()
