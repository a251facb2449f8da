"""Gives each variable of a run its display, and each display its place on the page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar

from graphiter.algorithms.authored.parameters import Role
from graphiter.animation.displays.maps import Display, EdgeTexts, Members, NodeTexts, Partition, TreeLinks
from graphiter.animation.displays.sequences import SEQUENCES, Listing
from graphiter.animation.displays.stage import COLOURS, Stage
from graphiter.animation.film import NONE, Channel, Layer, Layers
from graphiter.core.compilable import Part
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.maps import EdgeMap, NodeMap, NodeSet
from graphiter.runtime.stores.trees import Tree

D = TypeVar("D", bound=Display)

_MOST_LINES = 4
_MOST_BESIDE = 3
_SUPPLIED: dict[Role | None, type[Display]] = {
    Role.NODE_MAP: NodeTexts,
    Role.EDGE_MAP: EdgeTexts,
    Role.NODE_SET: Members,
}
_ATOMS = (int, float, str, bool)


class Board:
    """`roles` tells the kind of the storage that a caller has supplied."""

    def __init__(self, stage: Stage, roles: Mapping[str, Role]) -> None:
        self.stage, self.roles = stage, roles
        self.displays: dict[tuple[str, type[Display]], Display] = {}
        self.rows: dict[str, int] = {}
        """Where the plain variables are in the panel."""
        self.plain: dict[str, object] = {}
        self.telling: set[str] = set()
        """Those that are ever anything but a node or the edge of the step, which the picture shows."""

    def follow(self, variables: Mapping[str, object]) -> None:
        """A store under several names is shown under the first."""
        shown, before, self.plain = set(), self.plain, {}
        for name, value in variables.items():
            if type(value) in _ATOMS or (display := self.display(name, value, id(value) in shown)) is None:
                if id(value) not in shown and not (isinstance(value, Part | Iterator) or callable(value)):
                    self.plain[name] = value
                continue
            shown.add(id(value))
            display.follow(value)
        for name, value in self.plain.items():
            if (
                name not in self.telling
                and not self.stage.is_current(value)
                and (name not in before or not self.stage.is_last)
            ):
                self.telling.add(name)
            if type(value) not in _ATOMS or before.get(name) is not value:
                self.stage.film.write(Channel.PANEL, self.rows.setdefault(name, len(self.rows)), self.stage.text(value))
        for name in before.keys() - self.plain.keys():
            self.stage.film.set(Channel.PANEL, self.rows[name], NONE)

    def display(self, name: str, value: object, is_shown: bool) -> Display | None:
        kind = None if is_shown else self.kind_of(name, value)
        if kind is not None and (name, kind) not in self.displays:
            count = len(self.all(kind))
            if count >= {Listing: _MOST_LINES, Partition: 1}.get(kind, count + 1):
                return None
            if kind is Members:
                made: Display = Members(self.stage, name, COLOURS[count] if count < len(COLOURS) else None)
            elif kind is NodeTexts or kind is EdgeTexts:
                made = kind(self.stage, name, getattr(value, "default", None))
            else:
                made = kind(self.stage, name)
            self.displays[name, kind] = made
        return None if kind is None else self.displays[name, kind]

    def kind_of(self, name: str, value: object) -> type[Display] | None:
        if isinstance(value, NodeMap):
            return EdgeTexts if isinstance(value, EdgeMap) else Members if value.default is False else NodeTexts
        for classes, kind in (NodeSet, Members), (SEQUENCES, Listing), (UnionFind, Partition), (Tree, TreeLinks):
            if isinstance(value, classes):
                return kind
        return None if value is None else _SUPPLIED.get(self.roles.get(name))

    def all(self, kind: type[D]) -> list[D]:
        return [each for each in self.displays.values() if isinstance(each, kind)]

    def arrange(self, weight: str | None) -> tuple[dict[str, str], Layers]:
        """The legend and the layers, after the last step. `weight` names the lengths that are written along edges."""
        film, legend = self.stage.film, {}
        maps, sets, edge_maps, lines = self.all(NodeTexts), self.all(Members), self.all(EdgeTexts), self.all(Listing)
        trees = [each for each in maps if each.is_tree][:2]
        for tree, style, channel in zip(
            trees, ("tree", "secondTree"), (Channel.TREE, Channel.SECOND_TREE), strict=False
        ):
            film.move(tree.links, channel)
            legend[style] = tree.name
        legend |= {style: each.name for style, each in zip(("done", "secondDone", "thirdDone"), sets, strict=False)}
        legend["group"] = "".join(each.name for each in self.all(Partition))
        legend["queued"] = "in " + " or ".join(each.name for each in lines if each.has_rings)
        marks = [(each.marks, each.name) for each in edge_maps if each.is_flag]
        marks += [(each.marks, each.name) for each in lines if each.gathers_edges]
        sparse = [each for each in edge_maps if not each.is_flag and each.set_at_first < len(self.stage.scene.tails)]
        marks += [(each.marks, f"{each.name} ≠ {each.default or None}") for each in sparse[:1]]
        for (source, name), style, channel in zip(
            marks, ("chosen", "trail"), (Channel.MARK, Channel.TRAIL), strict=False
        ):
            film.move(source, channel, 0 if channel is Channel.TRAIL else None)
            legend[style] = name
        beside = [each for each in maps if each not in trees and film.has_used(each.channel)][:_MOST_BESIDE]
        along = [each for each in edge_maps if not each.is_flag][:2]
        legend["value"] = " / ".join(each.name for each in beside)
        legend["length"] = " / ".join([each.name for each in along] + ([weight] if weight else []))
        return legend, Layers(
            beside=[each.layer for each in beside],
            along=[each.layer for each in along],
            tips=[each.layer for each in maps] + [Layer(each.name, each.channel, "") for each in sets],
            variables=[(name, row) for name, row in self.rows.items() if name in self.telling],
        )
