"""Where a path search stops: at `target`, at each node, or before a node farther than `limit`."""

from __future__ import annotations

import math

from graphiter.algorithms.paths.lengths import Length
from graphiter.core.handles import NOWHERE, Node
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.store import Celled, Contents, Store

_LARGEST_FLOAT = 1.7976931348623157e308


class Goal(Store):
    """Each call of `run` or `step` aims it anew."""

    steady = ("target", "each", "limit")

    def __init__(self) -> None:
        self.clear()

    def aim(self, target: Node, each: bool, limit: Length) -> None:
        self.target, self.each, self.limit = target, each, limit

    def is_beyond_limit(self, distance: Length) -> bool:
        return distance > self.limit  # type: ignore[no-any-return]

    def stops_at(self, v: Node) -> bool:
        return self.each or v == self.target

    def export(self) -> Contents:
        return self.target, self.each, self.limit

    def take_objects(self, contents: Contents) -> None:
        self.aim(*contents)

    def clear(self) -> None:
        self.aim(NOWHERE, False, math.inf)


class ArrayGoal(Goal, Celled, form_of=Goal):
    """The limit may be any number, so it is held as the largest integer and the largest float that do not exceed it."""

    mutable = _resident = ("position", "always", "whole", "real")
    reals = ("real",)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.new_cells()
        self.limit = None
        self.aim(*contents)

    def aim(self, target: Node, each: bool, limit: Length) -> None:
        if limit != self.limit:
            nearest = math.inf if limit == math.inf else float(max(-1, min(limit, _LARGEST_FLOAT)))
            self.real = nearest if nearest <= limit else math.nextafter(nearest, -math.inf)
            self.whole = math.floor(max(-1, min(limit, 2**63 - 1)))
        self.target, self.each, self.limit = target, each, limit
        self.position, self.always = -1 if target is NOWHERE else target, each

    def native_is_beyond_limit(self, distance: Length) -> bool:
        return distance > self.real if isinstance(distance, float) else distance > self.whole

    def native_stops_at(self, v: Node) -> bool:
        return self.always != 0 or v == self.position
