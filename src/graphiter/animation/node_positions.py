"""Where the nodes are drawn: at the user's coordinates, in the cells of a grid, or where a layout puts them."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from graphiter.accessors.binding import node_reader
from graphiter.animation.layout import lay_out, two_columns
from graphiter.animation.scene import Scene
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE

_LONGEST_COLUMN = 16
_LONGITUDES = ("lon", "lng", "long", "longitude")
_USUAL_NAMES = [("pos",), ("x", "y"), *((lon, lat) for lon in _LONGITUDES for lat in ("lat", "latitude"))]


def by_node(scene: Scene, values: Any, argument: str) -> list[Any]:
    """A value for each node of the scene, from any of the forms that a node accessor takes."""
    graph = scene.graph
    try:
        get: Callable[[Any], Any]
        if isinstance(values, list | np.ndarray):
            handles = range(graph.size) if graph.size is not None else list(graph.handles())
            if len(values) != len(handles):
                raise GraphError(f"there are {len(values)} for {len(handles)} nodes")
            get = dict(zip(handles, values, strict=True)).__getitem__
        elif callable(values):
            return [values(node) for node in scene.nodes]
        else:
            reader = node_reader(values, graph)
            get = lambda v: reader.get(v, v, NOWHERE)  # noqa: E731
        return [get(graph.handle(node)) for node in scene.nodes]
    except GraphError as error:
        raise GraphError(f"cannot read the {argument}: {error}") from None


def points_of(scene: Scene, positions: Any, sides: list[bool] | None) -> Any:
    """An array with a point for each node, as a complex number whose imaginary part grows upward."""
    if positions is not None:
        return _given(scene, positions)
    names = {str(name).lower(): name for name in scene.graph.attribute_names()[0]} if scene.is_whole else {}
    for usual in _USUAL_NAMES:
        if all(name in names for name in usual):
            with suppress(GraphError):  # some node lacks them, or they are no coordinates
                found = tuple(names[name] for name in usual)
                return _given(scene, found if len(found) == 2 else found[0])
    if sides and max(sum(sides), len(sides) - sum(sides)) <= _LONGEST_COLUMN:
        return two_columns(sides)
    return lay_out(len(scene.nodes), scene.tails, scene.heads)


def _given(scene: Scene, positions: Any) -> Any:
    is_pair = isinstance(positions, tuple) and len(positions) == 2
    if is_pair:
        pairs = list(zip(*(by_node(scene, axis, "positions") for axis in positions), strict=True))
    else:
        pairs = by_node(scene, positions, "positions")
    points = np.array([_point(node, pair) for node, pair in zip(scene.nodes, pairs, strict=True)], complex)
    if is_pair and isinstance(positions[0], str) and positions[0].lower() in _LONGITUDES and len(points):
        middle = (points.imag.min() + points.imag.max()) / 2
        if abs(middle) < 90:
            points.real *= math.cos(math.radians(middle))  # a degree of longitude narrows towards the poles
    return points


def _point(node: Any, pair: Any) -> complex:
    with suppress(TypeError, ValueError, OverflowError):
        x, y = map(float, () if isinstance(pair, str | Mapping) else pair)
        if math.isfinite(x) and math.isfinite(y):
            return complex(x, y)
    raise GraphError(f"the position of node {node!r} must be two finite numbers, not {pair!r:.80}")


def grid_of(scene: Scene) -> Any:
    """The cells of the two-dimensional grid beneath the graph and its views, or None."""
    graph: Any = scene.graph
    while not hasattr(graph, "cells") and hasattr(graph, "base"):
        graph = graph.base
    is_grid = len(getattr(graph, "shape", ())) == 2 and hasattr(graph, "cells") and graph.labels is scene.graph.labels
    return np.asarray(graph.cells) if is_grid else None
