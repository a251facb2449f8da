"""Places the nodes of a graph that has no coordinates, so that distances on the page follow those in the graph.

Each component starts from classical scaling on a few pivots (Brandes and Pich, "Eigensolver methods for progressive
multidimensional scaling of large data"), and is refined by stress majorisation against its edges and those pivots.
In a small component every node is a pivot. The components are then packed in rows. Nothing depends on chance.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from graphiter.algorithms.components.connected import connected_components
from graphiter.algorithms.paths.dijkstra import distances
from graphiter.graphs.compact import Columns, compact

_PAIRS = 150_000
"""How many distances between a node and a pivot a component aims for."""
_FEWEST_PIVOTS = 20
_WORK = 30_000_000
"""Pairs times rounds."""
_MOST_SPREAD = 400
"""Up to this size, a component's nodes are pushed apart so that none hides another."""
_ASPECT = 1.5


def lay_out(size: int, tails: Any, heads: Any) -> Any:
    """An array with a point for each node, as a complex number. An edge is about 1 long."""
    ends = np.sort(np.array([tails, heads], np.int64), axis=0)
    tails, heads = np.unique(ends[:, ends[0] != ends[1]], axis=1)
    parts = sorted(map(sorted, connected_components(_graph(size, tails, heads))), key=len, reverse=True)
    part_of, place = np.empty(size, int), np.empty(size, int)
    for number, nodes in enumerate(parts):
        part_of[nodes], place[nodes] = number, range(len(nodes))
    by_part = np.argsort(part_of[tails], kind="stable")
    bounds = np.searchsorted(part_of[tails][by_part], np.arange(1, len(parts)))
    drawn: dict[bytes, Any] = {}  # small components are mostly alike
    drawings = []
    for nodes, edges in zip(parts, np.split(by_part, bounds), strict=False):
        local = place[tails[edges]], place[heads[edges]]
        key = local[0].tobytes() + local[1].tobytes()
        if key not in drawn:
            drawn[key] = _draw(len(nodes), *local)
        drawings.append(drawn[key])
    points = np.empty(size, complex)
    for nodes, drawing in zip(parts, _packed(drawings), strict=True):
        points[nodes] = drawing
    return points


def two_columns(sides: list[bool]) -> Any:
    """The two sides of a small bipartite graph, each in the order of its nodes."""
    points, second = np.empty(len(sides), complex), np.array(sides)
    for x, column in enumerate((~second, second)):
        points[column] = 0.8 * x + 1j * np.linspace(1, 0, column.sum())
    return points


def _graph(size: int, tails: Any, heads: Any) -> Any:
    return compact(size, tails, heads, Columns(directed=False))


def _draw(size: int, tails: Any, heads: Any) -> Any:
    """A connected graph, lying on its long side with its lower left corner at 0."""
    if size <= 2:
        return np.arange(size, dtype=complex)
    pivots, hops = _pivots(_graph(size, tails, heads), min(size, max(_FEWEST_PIVOTS, _PAIRS // size)))
    points = _relaxed(_scaled(hops), pivots, hops, tails, heads)
    if size <= _MOST_SPREAD:
        points = _spread(points, tails, heads)
    points -= points.mean()
    points *= np.exp(-0.5j * np.angle((points**2).sum()))
    if points[0].real > 0:
        points = -points.conj()
    return points - complex(points.real.min(), points.imag.min())


def _pivots(graph: Any, count: int) -> tuple[list[int], Any]:
    """Nodes that lie far apart, and the distances from each to all nodes."""
    pivots, hops, nearest = [], np.empty((count, graph.size)), np.full(graph.size, math.inf)
    for row in hops:
        pivots.append(int(nearest.argmax()))
        row[:] = distances(graph, pivots[-1]).to_numpy()
        nearest = np.minimum(nearest, row)
    return pivots, hops


def _scaled(hops: Any) -> Any:
    squares = hops**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, axes = np.linalg.eigh(squares @ squares.T)
    points = axes[:, -1] @ squares + 1j * (axes[:, -2] @ squares)
    points *= hops.max() / np.abs(points).max() / 2
    return points + 0.1 * np.exp(2.4j * np.arange(len(points)))  # nodes with the same neighbours must not coincide


def _relaxed(points: Any, pivots: list[int], hops: Any, tails: Any, heads: Any) -> Any:
    """Moves each node towards the mean of the places where its neighbours and the pivots would have it."""
    size = len(points)
    stands_for = np.bincount(hops.argmin(axis=0), minlength=len(pivots))[:, None]
    weights = np.where(hops > 1, np.minimum(stands_for, hops) / np.maximum(hops, 1) ** 2, 0)
    nodes, neighbours = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    total = weights.sum(axis=0) + np.bincount(nodes)
    for _ in range(min(300, _WORK // (hops.size + len(nodes)))):
        anchors = points[pivots, None]
        wishes = (weights * (anchors + hops * _direction(points - anchors))).sum(axis=0)
        near = points[neighbours] + _direction(points[nodes] - points[neighbours])
        wishes += np.bincount(nodes, near.real, size) + 1j * np.bincount(nodes, near.imag, size)
        move = 0.9 * (wishes / total - points)  # with full moves, two halves can swap places for ever
        points = points + move
        if np.abs(move).max() < 1e-3:
            break
    return points


def _spread(points: Any, tails: Any, heads: Any) -> Any:
    """Pushes nodes away from each other and, in a sparse graph, off the edges of others."""
    for _ in range(40):
        points = points + 0.3 * _push(points[:, None] - points, 0.62).sum(axis=1)
        if len(tails) <= 3 * len(points):
            spans, offsets = points[heads] - points[tails], points[:, None] - points[tails]
            shares = np.clip((offsets * _direction(spans).conj()).real / np.maximum(np.abs(spans), 1e-9), 0, 1)
            points = points + 0.3 * _push(offsets - shares * spans, 0.22).sum(axis=1)
    return points


def _push(offsets: Any, clearance: float) -> Any:
    """What each offset lacks of the clearance. One of length 0, such as a node's from itself, lacks nothing."""
    lengths = np.abs(offsets)
    return np.where(lengths > 1e-9, np.maximum(clearance - lengths, 0), 0) * _direction(offsets)


def _direction(offsets: Any) -> Any:
    return offsets / np.maximum(np.abs(offsets), 1e-9)


def _packed(drawings: list[Any]) -> list[Any]:
    """The drawings side by side, in rows from the top."""
    boxes = [(drawing.real.max() + 1, drawing.imag.max() + 1) for drawing in drawings]
    row_width = max([math.sqrt(_ASPECT * sum(w * h for w, h in boxes)), *(w for w, _ in boxes)])
    packed, left, top, row_height = [], 0.0, 0.0, 0.0
    for drawing, (width, height) in zip(drawings, boxes, strict=True):
        if left + width > row_width + 1:
            left, top, row_height = 0.0, top - row_height, 0.0
        packed.append(drawing + complex(left, top - height))
        left, row_height = left + width, max(row_height, height)
    return packed
