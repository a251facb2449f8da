"""The rows of a distance matrix: Dijkstra's algorithm, run from one source after another in the same storage.

A search goes only as far as its last target, and the next one wipes only what it touched. Many searches share
one call into native code, since on a small graph setting up a run would cost more than the search.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.built_in import BuiltIn, Steps
from graphiter.algorithms.paths.lengths import Length
from graphiter.algorithms.paths.relaxation import Front, nearest_first, relaxed
from graphiter.core.buffers import buffer
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import N, Values
from graphiter.runtime.machine import parts_within
from graphiter.runtime.parallel.protocols import Exact as Exact
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList

_WORK_BETWEEN_LOOKS = {"python": 1 << 14, "native": 1 << 22}


class Sweep(Front):
    sources: GivenNodes
    targets: GivenNodes
    order: NodeList

    def __init__(self, sources: Sequence[Node], targets: Sequence[Node]) -> None:
        super().__init__(keeps_paths=False)
        self.sources, self.targets, self.order = GivenNodes(sources), GivenNodes(targets), NodeList()


def fill_rows(graph: Adapter, weight: Reader, block: _Block, sweep: Sweep) -> Steps:
    distance, queue, order, targets = sweep.distance, sweep.queue, sweep.order, sweep.targets
    for row in range(block.start, block.stop):
        distance[sweep.sources[row]] = 0
        queue.push(0, sweep.sources[row])
        known = 0
        for d, v in nearest_first(sweep):
            order.append(v)
            while known < len(targets) and distance[targets[known]] <= d:  # no such distance can improve any more
                known += 1
            if known == len(targets):
                break
            for outcome, w, _, shorter in relaxed(graph, weight, sweep, v, d):
                if outcome == "improved":
                    queue.push(shorter, w)
        for column in range(len(targets)):
            length = distance[targets[column]]
            if length == math.inf:
                block.put_infinity(row, column)
            else:
                block.put(row, column, length)
        while queue:
            distance[queue.pop()[1]] = math.inf
        while order:
            distance[order.pop()] = math.inf
        yield "filled", row


class _Block(Native):
    """The rows from `start` to before `stop`."""

    fields = ("cells", "start", "stop")

    def __init__(self, array: Any, start: int) -> None:
        self.cells, self.start, self.stop = buffer(array), start, start + len(array)
        self.exact: Exact = {}

    def put_infinity(self, row: int, column: int) -> None:
        self.cells[row - self.start, column] = math.inf

    def put(self, row: int, column: int, length: Length) -> None:
        if is_plain(length) and (isinstance(length, float) or length <= 2**53):
            self.cells[row - self.start, column] = length
        else:
            self.put_unusual(row, column, length)

    @python_only
    def put_unusual(self, row: int, column: int, length: Any) -> None:
        if length < 1e300 and float(length) == length:
            self.cells[row - self.start, column] = float(length)
        else:
            self.exact[row, column] = length


class RowFiller(BuiltIn[Sweep, N]):
    """Fills blocks of rows, one after another. `sources` and `targets` are handles."""

    _text, _is_silent = fill_rows, True
    _block: _Block | None = None

    def __init__(self, graph: Adapter, weight: Values | None, sources: Sequence[Node], targets: Sequence[Node]) -> None:
        super().__init__(graph, weight=weight, sources=sources, targets=targets)

    def bind(self) -> dict[str, Any]:
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph), "block": self._block}

    def _new_stores(self) -> Sweep:
        return Sweep(self.options["sources"], self.options["targets"])

    @property
    def is_parallel(self) -> bool:
        """Whether threads would help, and would share nothing that a search writes, such as a view's counters."""
        parts = parts_within(self.inputs.values())
        return self._machine.is_native and not any(getattr(part, "mutable", ()) for part in parts)

    def fill(self, array: Any, start: int, go_on: Callable[[], bool] = lambda: True) -> Exact:
        """Write the rows from `start` on into `array`. It gives up if `go_on`, which it asks now and then, is false."""
        block = self.inputs["block"] = self._block = _Block(array, start)
        self._machine.bind(self.inputs)
        self._machine.rewind()
        to_every_node = len(self.options["targets"]) == self.graph.size
        while True:
            self._advance(math.inf, to_every_node, _WORK_BETWEEN_LOOKS[self.engine])
            if not go_on() or self.finished:
                return block.exact
