"""What a budget loop keeps in stores where a generator has variables: a number, and the last step's event."""

from __future__ import annotations

from graphiter.core.compilable import Native
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.store import Contents, Store


class Counter(Store):
    value = 0

    def export(self) -> Contents:
        return self.value

    def take_objects(self, contents: Contents) -> None:
        self.value = contents

    def clear(self) -> None:
        self.value = 0


class ArrayCounter(Counter, Native, form_of=Counter):
    mutable = ("value",)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.take_objects(contents)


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

    def export(self) -> Contents:
        return self.finished, self.kind, self.node, self.neighbour, self.edge

    def take_objects(self, contents: Contents) -> None:
        self.finished = contents[0]
        self.report(*contents[1:])

    def clear(self) -> None:
        self.take_objects((False, -1, NOWHERE, NOWHERE, NOWHERE))


class ArrayProgress(Progress, Native, form_of=Progress):
    mutable = ("finished", "kind", "node", "neighbour", "edge")

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.take_objects(contents)

    def export(self) -> Contents:
        handles = (NOWHERE if handle == -1 else handle for handle in (self.node, self.neighbour, self.edge))
        return self.finished, self.kind, *handles
