"""All that a worker needs to compute any rows of one distance matrix."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphiter.algorithms.paths.matrix_rows import Exact, RowFiller
from graphiter.core.errors import GraphError
from graphiter.core.handles import Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import Values

_MOST_CELLS = 1 << 21  # in a block, which bounds a worker's reply to 16 MB


class Job(Persistent):
    """`sources` and `targets` are handles."""

    def __init__(self, graph: Adapter, weight: Values | None, sources: Sequence[Node], targets: Sequence[Node]) -> None:
        self.graph, self.weight, self.sources, self.targets = graph, weight, sources, targets
        self.idle: list[RowFiller] = []

    def _saved(self) -> tuple[Any, ...]:
        return self.graph, self.weight, self.sources, self.targets

    def packed(self) -> bytes:
        import cloudpickle

        try:
            return bytes(cloudpickle.dumps(self))
        except Exception as error:  # a class may refuse with any error
            raise GraphError(f"the graph and its weight cannot be sent to other processes: {error}") from error

    def filler(self) -> RowFiller:
        return RowFiller(self.graph, self.weight, self.sources, self.targets)

    def blocks(self, workers: int, steps: int) -> list[range]:
        """Runs of rows that take up to about `steps` each, and are enough to keep the workers busy to the end."""
        rows, graph = len(self.sources), self.graph
        in_a_search = steps // 64 if graph.size is None else graph.size + (graph.edge_count or 0)
        height = max(1, min(steps // in_a_search, rows // (8 * workers), _MOST_CELLS // len(self.targets)))
        return [range(start, min(start + height, rows)) for start in range(0, rows, height)]

    def compute(self, rows: range) -> tuple[Any, Exact]:
        """These rows, in the storage of an earlier call if there is some. Threads may call it at the same time."""
        try:
            filler = self.idle.pop()
        except IndexError:
            filler = self.filler()
        block = np.empty((len(rows), len(self.targets)))
        exact = filler.fill(block, rows.start)
        self.idle.append(filler)
        return block, exact
