"""The rows of a distance matrix: Dijkstra's loop, run from one source after another in the same storage.

A search goes only as far as its last target, and the next one wipes only what it touched. Many searches share
one call into native code, since on a small graph setting up a run would cost more than the search.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.paths.dijkstra import dijkstra_loop
from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter
from graphiter.runtime.driver import parts_within
from graphiter.runtime.parallel.protocols import Exact as Exact
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Dropped

_STEPS_BETWEEN_LOOKS = {"python": 1 << 14, "native": 1 << 22}


def _fill(
    graph: Any,
    weight: Any,
    sources: Any,
    targets: Any,
    block: Any,
    row: Any,
    column: Any,
    distance: Any,
    tree: Any,
    queue: Any,
    order: Any,
    cursor: Any,
    goal: Any,
    search: Any,
    progress: Any,
    budget: int,
) -> int:
    while budget and row.value < block.stop:
        if not order.size():
            source = sources.get(row.value)
            distance.set(source, 0)
            order.append(source)
            cursor.hold(source)
            search.finished = False
        radius = distance.get(order.last())  # no distance up to this one can improve any more
        while budget and column.value < targets.size():
            length = distance.get(targets.get(column.value))
            if length > radius and not search.finished:
                break
            block.put(row.value, column.value, length, length != distance.default)
            column.value += 1
            budget -= 1
        if column.value == targets.size():
            while queue.size():
                distance.set(queue.pop()[1], distance.default)
            while order.size():
                distance.set(order.pop(), distance.default)
            row.value += 1
            column.value = 0
        elif budget:
            goal.target = targets.get(column.value)
            budget = dijkstra_loop(graph, weight, distance, tree, queue, order, cursor, goal, search, budget)
    if row.value == block.stop:
        progress.finish()
    return budget


class _Block(Native):
    """The rows from `start` to before `stop`."""

    fields = ("cells", "start", "stop")

    def __init__(self, array: Any, start: int) -> None:
        self.cells, self.start, self.stop = buffer(array), start, start + len(array)
        self.exact: Exact = {}

    def put(self, row: int, column: int, length: Any, reached: bool) -> None:
        if not reached:
            self.cells[row - self.start, column] = math.inf
        elif is_plain(length) and (isinstance(length, float) or length <= 2**53):
            self.cells[row - self.start, column] = length
        else:
            self.put_unusual(row, column, length)

    @python_only
    def put_unusual(self, row: int, column: int, length: Any) -> None:
        if length < 1e300 and float(length) == length:
            self.cells[row - self.start, column] = float(length)
        else:
            self.exact[row, column] = length


class RowFiller(Algorithm):
    """Fills blocks of rows, one after another. `sources` and `targets` are handles."""

    loop = _fill

    def __init__(self, graph: Adapter, weight: Any, sources: Sequence[Node], targets: Sequence[Node]) -> None:
        super().__init__(graph, weight=weight, sources=sources, targets=targets)

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph)}

    def allocate(self, new: Storage) -> dict[str, Any]:
        kind = new.kind(self.inputs["weight"])
        return {
            "sources": new.all_nodes(self.options["sources"]),
            "targets": new.all_nodes(self.options["targets"]),
            "row": new.counter(),
            "column": new.counter(),
            "distance": new.lengths(kind),
            "tree": Dropped(),
            "queue": new.heap(kind),
            "order": new.sequence(),
            "cursor": new.cursor(self.graph),
            "goal": new.goal(kind),
            "search": new.progress(),
        }

    def recover(self) -> bool:
        self.stores["cursor"].rewind()  # reading an edge twice does no harm
        return True

    @property
    def is_parallel(self) -> bool:
        """Whether threads would help, and would share nothing that a search writes, such as a view's counters."""
        return self._native and not any(getattr(part, "mutable", ()) for part in parts_within([*self.inputs.values()]))

    def fill(self, array: Any, start: int, go_on: Callable[[], bool] = lambda: True) -> Exact:
        """Write the rows from `start` on into `array`. It gives up if `go_on`, which it asks now and then, is false."""
        block = self.inputs["block"] = _Block(array, start)
        self._call = None
        self.stores["row"].value = start
        self.stores["progress"].finished = False
        to_every_node = len(self.options["targets"]) == self.graph.size
        while True:
            self._advance(_STEPS_BETWEEN_LOOKS[self.engine], to_every_node)
            if not go_on() or self.finished:
                return block.exact
