"""Distances between the places of two nodes. They serve as lengths, and as heuristics for A*."""

from __future__ import annotations

import math
from typing import Any

from graphiter.accessors.binding import node_reader
from graphiter.accessors.wrappers import Widened, as_number
from graphiter.core.compilable import Native, python_only
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Accessor, Adapter, Reader


def euclidean(*coordinates: Any) -> Accessor:
    """The straight-line distance between the ends of an edge or, as a heuristic, between a node and the target.

    Give one value by node for each axis, as for `on_source`; or a single one that holds points, such as an array
    with a row for each node or a mapping to tuples.

    >>> import graphiter as gi
    >>> places = {"a": (0, 0), "b": (3, 4)}
    >>> gi.shortest_path({"a": ["b"]}, "a", "b", weight=euclidean(places)).length
    5.0
    """
    if not coordinates:
        raise InvalidWeight("euclidean needs the coordinates of the nodes")
    return Euclidean(*coordinates)


def great_circle(latitude: Any, longitude: Any, radius: float = 6371.0088) -> Accessor:
    """Like `euclidean`, but over a sphere. The angles are in degrees, and the default radius is the Earth's in km.

    >>> import graphiter as gi
    >>> km = great_circle({"Paris": 48.857, "Wien": 48.208}, {"Paris": 2.352, "Wien": 16.373})
    >>> round(gi.shortest_path({"Paris": ["Wien"]}, "Paris", "Wien", weight=km).length)
    1033
    """
    number = as_number(radius)
    if number is None or not 0 < number < math.inf:
        raise InvalidWeight(f"the radius must be a positive number, not {radius!r:.80}")
    return GreatCircle(latitude, longitude, float(number))


class Euclidean(Accessor):
    def __init__(self, *coordinates: Any) -> None:
        self.coordinates = coordinates

    def _saved(self) -> tuple[Any, ...]:
        return self.coordinates

    def bind(self, graph: Adapter) -> Reader:
        axes = self.coordinates
        if len(axes) == 1 and len(getattr(axes[0], "shape", ())) == 2 and axes[0].shape[1]:
            table = axes[0]
            axes = tuple(table[name] for name in table.columns) if hasattr(table, "columns") else tuple(table.T)
        elif len(axes) == 1 and not (points := node_reader(axes[0], graph)).kind:
            return _Root(_PointSquares(points, graph))
        squares: Reader = _Square(_coordinate(axes[0], graph))
        for axis in axes[1:]:
            squares = _Sum(squares, _Square(_coordinate(axis, graph)))
        return _Root(squares)


class GreatCircle(Accessor):
    def __init__(self, latitude: Any, longitude: Any, radius: float) -> None:
        self.latitude, self.longitude, self.radius = latitude, longitude, radius

    def _saved(self) -> tuple[Any, ...]:
        return self.latitude, self.longitude, self.radius

    def bind(self, graph: Adapter) -> Reader:
        return _Haversine(_coordinate(self.latitude, graph), _coordinate(self.longitude, graph), self.radius, graph)


def _coordinate(values: Any, graph: Adapter) -> Reader:
    reader = node_reader(values, graph)
    return reader if reader.kind else _Coordinate(reader, graph)


@python_only
def _number(value: Any, graph: Adapter, v: Node) -> Any:
    number = as_number(value)
    if number is None:
        raise InvalidWeight(f"a coordinate of node {graph.labels.label(v)!r} is {value!r:.80}, which is no number")
    return number


class _Coordinate(Widened):
    def __init__(self, inner: Reader, graph: Adapter) -> None:
        super().__init__(inner)
        self.graph = graph

    @python_only
    def convert(self, v: Node, w: Node, e: Edge, value: Any) -> Any:
        return _number(value, self.graph, v)


class _Square(Reader, Native):
    """Of the difference along one axis."""

    fields = ("axis",)

    def __init__(self, axis: Reader) -> None:
        self.axis = axis

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        gap = float(self.axis.get(v, v, NOWHERE)) - float(self.axis.get(w, w, NOWHERE))
        return gap * gap


class _Sum(Reader, Native):
    fields = ("first", "second")

    def __init__(self, first: Reader, second: Reader) -> None:
        self.first, self.second = first, second

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.first.get(v, w, e) + self.second.get(v, w, e)


class _PointSquares(Reader, Native):
    """The sum of the squares, where each node has one sequence of coordinates."""

    fields = ("points",)

    def __init__(self, points: Reader, graph: Adapter) -> None:
        self.points, self.graph = points, graph

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        here, there = self.points.get(v, v, NOWHERE), self.points.get(w, w, NOWHERE)
        # Natively everything is plain, and only tuples of numbers compile.
        if not is_plain(self) and self.are_single(v, w, here, there):
            return self.on_a_line(v, w, here, there)
        total = 0.0
        for axis in range(len(here)):
            gap = self.number(here[axis], v) - self.number(there[axis], w)
            total += gap * gap
        return total

    def number(self, value: Any, v: Node) -> float:
        return float(value if is_plain(value) else self.convert(value, v))

    @python_only
    def convert(self, value: Any, v: Node) -> Any:
        return _number(value, self.graph, v)

    @python_only
    def on_a_line(self, v: Node, w: Node, here: Any, there: Any) -> float:
        gap = self.number(here, v) - self.number(there, w)
        return gap * gap

    @python_only
    def are_single(self, v: Node, w: Node, here: Any, there: Any) -> bool:
        """Whether both are single values and no sequences. They must be alike."""
        sizes = [len(p) if hasattr(p, "__len__") and not isinstance(p, str) else None for p in (here, there)]
        if sizes[0] != sizes[1]:
            nodes = " and ".join(map(repr, self.graph.labels.many([v, w])))
            raise InvalidWeight(f"nodes {nodes} are at {here!r:.80} and {there!r:.80}: give points of one dimension")
        return sizes[0] is None


class _Root(Reader, Native):
    fields = ("squares",)
    kind = "f"

    def __init__(self, squares: Reader) -> None:
        self.squares = squares

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return math.sqrt(self.squares.get(v, w, e))


_RADIAN = math.pi / 180


class _Haversine(Reader, Native):
    fields = ("latitude", "longitude", "radius")
    kind = "f"

    def __init__(self, latitude: Reader, longitude: Reader, radius: float, graph: Adapter) -> None:
        self.latitude, self.longitude, self.radius, self.graph = latitude, longitude, radius, graph

    def place(self, v: Node) -> tuple[float, float]:
        north, east = float(self.latitude.get(v, v, NOWHERE)), float(self.longitude.get(v, v, NOWHERE))
        if not (abs(north) <= 90 and abs(east) < math.inf):
            self.refuse(v, north, east)
        return north * _RADIAN, east * _RADIAN

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        (north_v, east_v), (north_w, east_w) = self.place(v), self.place(w)
        up, across = math.sin((north_v - north_w) / 2), math.sin((east_v - east_w) / 2)
        chord = math.sqrt(up * up + math.cos(north_v) * math.cos(north_w) * across * across)
        return 2 * self.radius * math.asin(min(chord, 1.0))

    @python_only
    def refuse(self, v: Node, north: float, east: float) -> None:
        node = self.graph.labels.label(v)
        raise InvalidWeight(f"node {node!r} has latitude {north} and longitude {east}, which is no place on a sphere")
