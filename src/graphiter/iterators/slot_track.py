"""The track of an iterator on an array graph. It moves with the methods that native code runs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter, Slotted
from graphiter.graphs.editing import EDGES, IN, NODES, OUT
from graphiter.graphs.linked_lists import FORWARD
from graphiter.iterators.places import EdgePlace, InPlace, Marker, NodePlace, OutPlace
from graphiter.iterators.sequences import Arc, Stamped, spellings

_PLACES: dict[str, type[Marker]] = {NODES: NodePlace, EDGES: EdgePlace, OUT: OutPlace, IN: InPlace}


def rows_of(graph: Adapter, sequence: str) -> Adapter:
    """The graph whose slots the sequence goes through."""
    return graph.transposed(exact=True) if sequence == IN and graph.directed else graph


class SlotTrack(Stamped):
    """A place is a `Marker`, which is copied before it is moved."""

    form = "slots"

    def __init__(self, graph: Adapter, sequence: str, v: Node) -> None:
        super().__init__(graph, sequence, v)
        self.blank = _PLACES[sequence](cast(Slotted, rows_of(graph, sequence)))
        self.blank.owner = cast(Slotted, graph)
        self.blank.invalidate()
        if v is not NOWHERE:
            vars(self.blank)["origin"] = int(v)

    def end(self, direction: int) -> Marker | None:
        place = _twin(self.blank)
        place.first() if direction == FORWARD else place.last()
        return place or None

    def beside(self, place: Marker, direction: int) -> Marker | None:
        place = _twin(place)
        place.ahead() if direction == FORWARD else place.back()
        return place or None

    def arc(self, place: Marker) -> Arc:
        v, w, e = place.ends()
        return int(v), int(w), e if e is NOWHERE else int(e)

    def find(self, name: object) -> Marker | None:
        if self.sequence == NODES:
            return self.restored((int(cast(int, name)),))
        names = spellings(self.graph, name)
        place: Marker | None = self.search(lambda arc: self.graph.edge_label(*arc) in names)
        return place

    def saved(self, place: Marker) -> tuple[int, ...]:
        return tuple([int(getattr(place, name)) for name in place.mutable if name != "given"])

    def restored(self, saved: Iterable[int]) -> Marker | None:
        place = _twin(self.blank)
        vars(place).update(zip(place.mutable, saved, strict=False))
        return place or None


def _twin(place: Marker) -> Marker:
    twin = object.__new__(type(place))
    twin.__dict__ = place.__dict__.copy()
    return twin
