"""Chooses the track for an iterator, and turns where it stands into plain values and back."""

from __future__ import annotations

from typing import NamedTuple

from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.slot_iterator import has_slots
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.editing import IN, NODES, OUT, Mutable
from graphiter.iterators.inside import beneath
from graphiter.iterators.sequences import Chained, Listed, NodeList, Place, Stale, Track
from graphiter.iterators.slot_track import SlotTrack, rows_of
from graphiter.runtime.machine import uncounted


class Position(NamedTuple):
    track: Track | None = None
    place: Place = None
    given: tuple[Track, Place] | None = None


Saved = tuple[str, Node, list[object], object, object] | None
"""What pickles hold: the form, node and order of the track, then the place, and that of a loop."""


def open_track(view: Adapter, sequence: str, v: Node = NOWHERE) -> Track:
    """An algorithm goes by slots wherever there are any, so that its engines agree.

    Elsewhere only compressed rows are read so: other graphs list their edges faster, or in an order of their own.
    """
    graph = beneath(view)
    if isinstance(graph, Mutable):
        return Chained(graph._editor, sequence, graph._editor.chain(sequence, v))
    is_rows = isinstance(graph, ArrayAdapter) and type(graph)._slot_count is not Adapter._slot_count
    may_use_slots = graph is not view or (is_rows and sequence in (OUT, IN))
    if may_use_slots and has_slots(graph) and has_slots(rows_of(graph, sequence)):
        return SlotTrack(graph, sequence, v)
    return (NodeList if sequence == NODES else Listed)(graph, sequence, v)


def saved_position(track: Track | None, place: Place, given: tuple[Track, Place] | None) -> Saved:
    if track is None or not track.is_current():
        return None if track is None else (Stale.form, track.node, [], None, None)
    loop = given and (given[0].saved_loop(given[1]),)
    return track.form, track.node, track.order(), None if place is None else track.saved(place), loop


def restored_position(view: Adapter, sequence: str, saved: Saved) -> Position:
    """If the place is no longer there, the iterator says that the graph has changed."""
    if saved is None:
        return Position()
    form, v, order, mark, loop = saved
    if form == Stale.form:
        return Position(Stale(v))
    with uncounted([view]):
        track = SlotTrack(beneath(view), sequence, v) if form == SlotTrack.form else open_track(view, sequence, v)
        track.arrange(order)
        place = None if mark is None else track.restored(mark)
    if place is None and mark is not None:
        return Position(Stale(v))
    return Position(track, place, track.restored_loop(loop[0], place) if isinstance(loop, tuple) else None)
