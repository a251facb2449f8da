"""A run's state before and after its conversion."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.migration.places import Position
from graphiter.runtime.stores.store import Contents


class Report(NamedTuple):
    """The store `progress`: the event of the last step that used up a budget. `kind` is -1 before the first."""

    finished: bool
    kind: int
    node: Node
    neighbour: Node
    edge: Edge


class OldRun(NamedTuple):
    """What 0.1.0 saved. Its maps, sets, lists, trees and heaps exported what today's do.

    A queue over the node list exported how many nodes it had given, and a cursor its node and the edges that remained,
    or None for these if it had not asked for them. A store of stores exported a list, and one that was the caller's or
    that nobody read exported None.
    """

    graph: Adapter
    options: dict[str, Any]
    steps: int
    due: int
    """The steps to repeat: an error in mid-step had put the run back to its start."""
    stores: dict[str, Contents]

    @property
    def report(self) -> Report:
        return Report(*self.stores["progress"])

    def kept(self, holder: str, *names: str) -> dict[str, Contents]:
        """The stores that have kept their names, by their paths."""
        return within(holder, names, [self.stores[name] for name in names])


class NewRun(NamedTuple):
    position: Position
    stores: Mapping[str, Contents]
    """By path. One that is left out is empty."""
    steps: int
    due: int


def within(holder: str, names: Iterable[str], exported: Iterable[Contents]) -> dict[str, Contents]:
    return {f"{holder}.{name}": contents for name, contents in zip(names, exported, strict=True)}
