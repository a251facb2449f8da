"""The adjacency iterator of array graphs: what `for w, e in graph.out(v)` is in native code."""

from __future__ import annotations

from typing import Any, Self

from graphiter.core.compilable import Native
from graphiter.core.handles import HOLE


class Walk(Native):
    """Goes through the slots of a node, part by part, and passes over the holes."""

    fields = ("graph",)
    mutable = ("node", "part", "slot", "stop")
    _registers = ("slot", "stop")
    _scratch = ("target", "edge")

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self.close()

    def close(self) -> None:
        self.node = self.part = self.target = self.edge = -1
        self.slot = self.stop = 0

    def begin(self, v: int) -> None:
        self.node = v
        self.part = self.slot = self.stop = 0
        self.slot, self.stop = self.graph.span(v, 0)

    def advance(self) -> bool:
        while True:
            while self.slot < self.stop:
                self.target, self.edge = self.graph.arc(self.node, self.part, self.slot)
                self.slot += 1
                if self.target != HOLE:
                    return True
            part = self.graph.next_part(self.node, self.part) if self.part >= 0 else -1
            if part < 0:
                return False
            self.part = part
            self.slot, self.stop = self.graph.span(self.node, part)

    def item(self) -> Any:
        return self.target, self.edge

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        if self.advance():
            return self.item()
        raise StopIteration


class OutWalk(Walk):
    """Natively, the value of `graph.out(v)`. It lives in the frame of the function that asks for it."""


class NeighbourWalk(OutWalk):
    """Natively, the value of `graph.neighbours(v)`."""

    def item(self) -> Any:
        return self.target


NATIVE_WALKS: dict[str, type[OutWalk]] = {"out": OutWalk, "neighbours": NeighbourWalk}
