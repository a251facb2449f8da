"""Converts the runs of 0.1.0 that visit nodes: the traversals, the components and the topological sort."""

from __future__ import annotations

from collections.abc import Mapping

from graphiter.core.buffers import as_list
from graphiter.core.cursors import cursor_over
from graphiter.core.handles import NOWHERE
from graphiter.migration.places import PLACES, START, Place, Position
from graphiter.migration.states import NewRun, OldRun
from graphiter.runtime.snapshots import Reference
from graphiter.runtime.stores.store import Contents

_DFS_EVENTS = ("grow_depth", "grow_breadth", "leaf", "shrink")
_GABOW_EVENTS = ("entered", "read", "left", "completed")
_ENTERING, _CROSSING = range(2)


def frontier_search(old: OldRun) -> NewRun:
    """The stores are all its state, so it goes on from the top of the text."""
    place = PLACES["spread"]["end"] if old.report.finished else START
    return NewRun(place.at(), old.kept("search", "marks", "parent", "frontier", "order"), old.steps, old.due)


def dfs(old: OldRun) -> NewRun:
    position, path = _depth_first(old, PLACES["descend"], _DFS_EVENTS, is_leaf=old.report.kind == _ENTERING)
    stores = old.kept("search", "marks", "parent", "order", "postorder")
    return NewRun(position, stores | {"search.path": path}, old.steps, old.due)


def strong_components(old: OldRun) -> NewRun:
    above_all = sum(1 for _ in old.graph.handles()) + 1
    position, path = _depth_first(old, PLACES["gabow"], _GABOW_EVENTS, above_all=above_all)
    stores = old.kept("search", "pending", "groups", "height", "order", "starts")
    return NewRun(position, stores | {"search.path": path}, old.steps, old.due)


def _depth_first(
    old: OldRun, places: Mapping[str, Place], events: tuple[str, ...], **values: object
) -> tuple[Position, Contents]:
    """The position and the ancestors. The old stack also held the node in hand, unless that had just been left."""
    finished, kind, v, w, e = old.report
    if finished or kind < 0:
        return (places["end"] if finished else START).at(), []
    path = [(node, cursor_over(node, rest)) for node, rest in old.stores["stack"]]
    if kind in (_ENTERING, _CROSSING):
        place = places["across" if kind == _CROSSING else "root" if w is NOWHERE else "down"]
        values["top"], values["edges"] = path.pop()
    else:
        place = places.get(events[kind], places["up"])
    event = (events[kind], v) if w is NOWHERE else (events[kind], v, w, e)
    return place.at(event, roots=Reference(("search", "roots"), old.stores["roots"]), **values), path


def connected_components(old: OldRun) -> NewRun:
    places, report = PLACES["flood"], old.report
    if report.finished or report.kind < 0:
        position = (places["end"] if report.finished else START).at()
    else:
        roots = Reference(("search", "roots"), old.stores["roots"])
        position = places["visited"].at(("visited", report.node), roots=roots)
    stores = old.kept("search", "marks", "starts") | {"search.frontier": old.stores["order"]}
    return NewRun(position, stores, old.steps, old.due)


def topological_sort(old: OldRun) -> NewRun:
    """0.1.0 also counted a step for each node in each of the two passes that come before the first."""
    places, nodes, stores = PLACES["sort"], as_list(old.graph.handles()), old.kept("sorting", "degree", "order")
    order, taken = as_list(old.stores["order"][0]), old.stores["order"][1]

    def before(place: str, at: int) -> Position:
        return places[place].at(v=nodes[at], nodes=Reference(("sorting", "nodes"), at + 1))

    if old.report.finished:
        position = places["end"].at()
    elif taken:
        position = places["visited"].at(("visited", order[taken - 1]))
    elif not old.stores["uncounted"]:
        position = START.at()
    elif old.stores["uncounted"] < len(nodes):
        position = before("counting", old.stores["uncounted"])
    elif old.stores["unsorted"] < len(nodes):
        position = before("queueing", old.stores["unsorted"])
    else:  # no place follows the second pass, so it looks at the last node again, and must pass it over
        position = before("queueing", len(nodes) - 1)
        degrees = dict(zip(*map(as_list, old.stores["degree"]), strict=True))
        degrees[nodes[-1]] = degrees.get(nodes[-1]) or 1
        stores["sorting.degree"] = list(degrees), list(degrees.values())
    return NewRun(position, stores, taken, max(old.due - 2 * len(nodes), 0))
