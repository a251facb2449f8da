"""Converts the matchings of 0.1.0.

A search goes on where it stood. A greedy start that was cut short keeps its pairs, and begins again on the nodes that
are free. 0.1.0 counted the nodes whose edges it had read, and today a step is a search, so the steps that an error
had left to repeat are not known: such a run stands at its start, as it did, and shows them again.
"""

from __future__ import annotations

from collections.abc import Mapping

from graphiter.core.buffers import as_list
from graphiter.migration.places import PLACES, START, Place, Position
from graphiter.migration.states import NewRun, OldRun, within
from graphiter.runtime.snapshots import Reference
from graphiter.runtime.stores.store import Contents

_OUTCOMES = ("augmented", "failed")
_FLAT = ("ring", "key", "name", "others")
_GROUPS = {
    "union-find": ("ring", "leader"),
    "flat": _FLAT,
    "trees": (*_FLAT, "child", "sibling", "former_key", "begins_level"),
}


def general(old: OldRun) -> NewRun:
    groups, *others = old.stores["blossoms"]
    stores = within("pairing.blossoms", ("bases", "bridge", "pending"), others)
    stores |= within("pairing.blossoms.groups", _GROUPS[old.options["realisation"]], groups)
    return _run(old, _position(old, PLACES["edmonds"], _later_nodes(old)), stores)


def bipartite(old: OldRun) -> NewRun:
    if old.stores["sides"] is None:  # a matrix
        later_rows = iter(range(old.stores["roots"], old.graph.rows))  # type: ignore[attr-defined]
        return _run(old, _position(old, PLACES["match_rows"], later_rows), {})
    places, (_, *sides) = PLACES["match_sides"], old.stores["sides"]
    position = places["odd cycle"].at() if len(sides[-1][0]) else _position(old, places, _later_nodes(old))
    return _run(old, position, within("pairing.sides", ("side", "parent", "queue", "clashing"), sides))


def _later_nodes(old: OldRun) -> Reference:
    return Reference(("pairing", "nodes"), old.stores["roots"])


def _position(old: OldRun, places: Mapping[str, Place], roots: object) -> Position:
    finished, kind, root, end, _ = old.report
    *_, (nodes, _), (queue, taken) = old.stores["tree"]
    if finished:
        return places["end"].at()
    if taken < len(queue):
        return places["searching"].at(roots=roots, root=as_list(nodes[:1])[0], has_returned=False)
    return START.at() if kind < 0 else places["searched"].at((_OUTCOMES[kind], root, end), roots=roots, end=end)


def _run(old: OldRun, position: Position, stores: dict[str, Contents]) -> NewRun:
    tree = within("pairing.tree", ("label", "parent", "nodes", "queue"), old.stores["tree"])
    return NewRun(position, stores | tree | old.kept("pairing", "mate", "order"), len(old.stores["order"][0]), 0)
