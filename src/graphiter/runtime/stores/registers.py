"""Stores of a few single values."""

from __future__ import annotations

import math
from typing import Any

from graphiter.core.compilable import Native
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.runtime.stores.store import Store, exactly


class Counter(Store, Native):
    """A whole number, in `value`."""

    mutable = ("value",)

    def __init__(self) -> None:
        self.clear()

    def export(self) -> Any:
        return self.value

    def load(self, exported: Any) -> None:
        self.value = exported

    def clear(self) -> None:
        self.value = 0


class Best(Store):
    """The node with the least length among those offered. Until then `length` is above any other."""

    length: Any

    def __init__(self, top: Any) -> None:
        self.top = top
        self.clear()

    def offer(self, v: Node, length: Any) -> None:
        if length < self.length:
            self.node = v
            self.length = length

    def export(self) -> Any:
        return None if self.length == self.top else (self.node, self.length)

    def load(self, exported: Any) -> None:
        if exported is not None:
            self.node, self.length = exported

    def clear(self) -> None:
        self.node = NOWHERE
        self.length = self.top


class ArrayBest(Best, Native):
    mutable = ("node", "length")

    def load(self, exported: Any) -> None:
        if exported is not None:
            self.node, self.length = exported[0], exactly([exported[1]], type(self.top)).item()


class Progress(Store):
    """What a loop says as it returns: the last step's event, and whether the run is over."""

    def __init__(self) -> None:
        self.clear()

    def report(self, kind: int, v: Node, w: Node, e: Edge) -> None:
        """The step was of this kind, at node `v`, and crossed `e` to `w`; these two may be NOWHERE."""
        self.kind = kind
        self.node = v
        self.neighbour = w
        self.edge = e

    def finish(self) -> None:
        self.finished = True

    def export(self) -> Any:
        return self.finished, self.kind, self.node, self.neighbour, self.edge

    def load(self, exported: Any) -> None:
        self.finished = exported[0]
        self.report(*exported[1:])

    def clear(self) -> None:
        self.finished = False
        self.report(-1, NOWHERE, NOWHERE, NOWHERE)


class ArrayProgress(Progress, Native):
    mutable = ("finished", "kind", "node", "neighbour", "edge")

    def export(self) -> Any:
        handles = (NOWHERE if handle == -1 else handle for handle in (self.node, self.neighbour, self.edge))
        return self.finished, self.kind, *handles


class Goal(Store):
    """Where a path search stops: at `target`, at each node, or before a node farther than `limit`."""

    steady = ("each", "limit")

    def __init__(self) -> None:
        self.clear()

    def aim(self, target: Node, each: bool, limit: Any) -> None:
        self.target, self.each = target, each
        self.limit = self.asked = limit

    def export(self) -> Any:
        return self.target, self.each, self.asked

    def load(self, exported: Any) -> None:
        self.aim(*exported)

    def clear(self) -> None:
        self.aim(NOWHERE, False, math.inf)


class ArrayGoal(Goal, Native):
    mutable = ("target", "each", "limit")

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.clear()

    def aim(self, target: Node, each: bool, limit: Any) -> None:
        """The limit becomes the largest number of the distances' type that does not exceed it."""
        super().aim(target, each, limit)
        if self.kind == "i":
            self.limit = math.floor(max(-1, min(limit, 2**63 - 1)))
        elif limit != math.inf:
            nearest = float(max(-1, min(limit, 1.7976931348623157e308)))
            self.limit = nearest if nearest <= limit else math.nextafter(nearest, -math.inf)
        else:
            self.limit = math.inf

    def export(self) -> Any:
        return NOWHERE if self.target == -1 else self.target, self.each, self.asked
