"""The state of an iterator, and how it is copied, pickled, and passed between the engines."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, ClassVar, Self, cast

from graphiter.core.handles import NOWHERE
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.editing import IN, OUT
from graphiter.iterators.inside import beneath
from graphiter.iterators.layers import Layer
from graphiter.iterators.places import Marker
from graphiter.iterators.positions import restored_position, saved_position
from graphiter.iterators.sequences import Place, Track
from graphiter.iterators.slot_track import SlotTrack
from graphiter.runtime.snapshots import Duplicator, Reference
from graphiter.views.handle_view import HandleView

_STATE = frozenset({"_graph", "_escape", "_layers", "_track", "_place", "_given"})


class Standing(Persistent):
    """Stands at a place on a track, or at none."""

    _sequence: ClassVar[str]
    _native_place: ClassVar[type[Marker]]
    _graph: Adapter
    _escape: int
    _layers: tuple[Layer, ...]
    _track: Track | None
    _place: Place
    _given: tuple[Track, Place] | None
    """Where a loop last took an item, unless the iterator has been moved since. The loop goes on from there."""

    def __init_subclass__(cls) -> None:
        if "_native_place" in vars(cls):
            cls._native_place.iterator = cls

    def _here(self) -> tuple[Track | None, Place]:
        """The track and the place, after any escape that is due."""
        raise NotImplementedError

    def copy(self) -> Self:
        """An iterator at the same place that moves independently."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    __copy__ = copy

    def _saved(self) -> tuple[object, ...]:
        if self._track is not None and self._track.is_current():
            self._here()
        position = saved_position(self._track, self._place, self._given)
        further = {name: value for name, value in vars(self).items() if name not in _STATE}  # a subclass's
        return self._graph, getattr(self._graph, "input", ""), self._escape, self._layers, position, further

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = object.__new__(cls)
        self._graph, name, self._escape, self._layers, position, further = saved
        if isinstance(self._graph, HandleView):
            self._graph.input = name
        self._track, self._place, self._given = restored_position(self._graph, self._sequence, position)
        vars(self).update(further)
        return self

    def __deepcopy__(self, memo: dict[Any, Any]) -> Self:
        """In the copy of a run, it goes along the copy's own view of the graph."""
        duplicate: Duplicator | None = memo.get(Reference)
        if duplicate is None:
            return self._restored(*copy.deepcopy(self._saved(), memo))
        graph, name = self._graph, getattr(self._graph, "input", "")
        if name and duplicate.find:
            graph = duplicate.find((name,))
        is_same = beneath(graph) is beneath(self._graph) or graph is self._graph
        twin = self.copy() if is_same else self._restored(graph, *self._saved()[1:])
        twin._graph = graph
        twin._layers = tuple(
            Layer(each.role, graph, each.subject if isinstance(each.subject, Reader) else duplicate(each.subject))
            for each in self._layers
        )
        vars(twin).update({name: duplicate(value) for name, value in vars(self).items() if name not in _STATE})
        return twin

    def _outward(self, translate: Callable[[object], object]) -> Self:
        """A copy that speaks the user's labels."""
        twin = self.copy()
        twin._graph = beneath(self._graph)
        return twin

    @classmethod
    def _at(cls, place: Marker) -> Self:
        """The iterator that native code holds as `place`."""
        self, v = object.__new__(cls), vars(place).get("origin", -1) if cls._sequence in (OUT, IN) else NOWHERE
        self._graph, self._escape, self._layers = cls._view_of(place), 0, ()
        self._track = self._place = self._given = None
        if v != -1:
            self._track = track = SlotTrack(beneath(self._graph), cls._sequence, v)
            self._place = track.restored(track.saved(place))
            self._given = (track, self._place) if place.given else None
        return self

    def _put_into(self, place: Marker) -> bool:
        """The opposite. False if it is not what `place` can stand for."""
        track = self._track
        if self._layers or getattr(self._graph, "input", None) != self._view_of(place).input:
            return False
        if track is not None and not (isinstance(track, SlotTrack) and track.is_current()):
            return False
        place.invalidate()
        if isinstance(track, SlotTrack):
            vars(place).update(zip(place.mutable, track.saved(self._place or track.blank), strict=False))
            place.given = int(self._given is not None)
        return True

    @classmethod
    def _view_of(cls, place: Marker) -> HandleView:
        view = cast(HandleView, place.graph)
        return view.opposite if cls._sequence == IN and view.opposite else view
