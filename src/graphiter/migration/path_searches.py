"""Converts the shortest-path searches of 0.1.0."""

from __future__ import annotations

import math
from collections.abc import Mapping

from graphiter.algorithms.paths.lengths import Length
from graphiter.core.buffers import as_list
from graphiter.core.cursors import cursor_over
from graphiter.core.handles import NOWHERE, Node
from graphiter.migration.places import PLACES, START, Place, Position
from graphiter.migration.states import NewRun, OldRun, within
from graphiter.runtime.stores.store import Contents

_OUTCOMES = ("kept", "improved")
_COMMON = ("distance", "tree", "queue", "order", "goal")


def dijkstra(old: OldRun) -> NewRun:
    position = _position(old, PLACES["dijkstra"], old.report.finished)
    return NewRun(position, old.kept("search", *_COMMON), old.steps, old.due)


def astar(old: OldRun) -> NewRun:
    """It also called itself finished at its target, from where it can go on to another."""
    has_arrived = old.options["target"] in as_list(old.stores["proven"])
    position = _position(old, PLACES["astar"], old.report.finished and not has_arrived)
    stores = old.kept("search", *_COMMON, "waiting", "expanded", "proven")
    return NewRun(position, stores | {"search.current": old.stores["cursor"][0]}, old.steps, old.due)


def _position(old: OldRun, places: Mapping[str, Place], is_exhausted: bool) -> Position:
    v, rest = old.stores["cursor"]
    if is_exhausted or rest == []:  # between two nodes, the stores are all its state
        return (places["end"] if is_exhausted else START).at()
    d = _distance_of(v, old.stores["distance"])
    if rest is None:
        return places["settled"].at(v=v, d=d)
    outcome = _OUTCOMES[old.report.kind]
    return places[outcome].at((outcome, *old.report[2:]), v=v, d=d, edges=cursor_over(v, rest))


def bidirectional(old: OldRun) -> NewRun:
    places, is_backward, best = PLACES["meet"], bool(old.stores["turn"]), old.stores["best"]
    stores = old.kept("both", "seen", "order", "goal")
    stores |= {"both.is_backward": is_backward, "both.best": (math.inf, NOWHERE) if best is None else best[::-1]}
    for side in ("ahead", "behind"):
        *front, (v, rest) = old.stores[side]
        latest = v, 0 if v is NOWHERE else _distance_of(v, front[0]), rest != []
        stores |= within(f"both.{side}", ("distance", "tree", "queue", "latest"), (*front, latest))
    side = "behind" if is_backward else "ahead"
    v, rest = old.stores[side][-1]
    if old.report.finished:
        position = places["end"].at()
    elif rest:
        outcome, d = _OUTCOMES[old.report.kind % 2], stores[f"both.{side}.latest"][1]
        event, edges = (outcome, *old.report[2:], is_backward), cursor_over(v, rest)
        position = places[outcome + " backward" * is_backward].at(event, v=v, d=d, edges=edges, has_returned=False)
    else:
        position = (places["backward"] if is_backward else START).at()
    return NewRun(position, stores, old.steps, old.due)


def _distance_of(v: Node, exported: Contents) -> Length:
    nodes, lengths = map(as_list, exported)
    return lengths[nodes.index(v)]
