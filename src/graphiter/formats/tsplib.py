"""TSPLIB's problems in the plane, as a complete graph whose lengths are computed from the points."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from graphiter.accessors.arrays import flat_reader
from graphiter.accessors.geometry import euclidean
from graphiter.accessors.lookups import lacks
from graphiter.accessors.wrappers import Wrapper
from graphiter.core.errors import FormatError
from graphiter.core.handles import Edge, Node
from graphiter.core.labels import Numbered
from graphiter.core.protocols import Adapter, Reader
from graphiter.formats import limits
from graphiter.formats.column_types import number
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Options
from graphiter.graphs.complete import Complete


def parse(source: Source, options: Options) -> Adapter:
    lines = ((line, text.strip()) for line, text in source.lines() if text.strip() not in ("", "EOF"))
    header = {}
    for _, text in lines:
        key, _, value = text.partition(":")
        if key.strip().endswith("_SECTION"):
            break
        header[key.strip()] = value.strip()
    if (kind := header.get("EDGE_WEIGHT_TYPE")) != "EUC_2D":
        raise FormatError(f"only the EDGE_WEIGHT_TYPE EUC_2D can be read, and this file has {kind!r:.40}")
    size, points = limits.declared(header.get("DIMENSION", ""), "nodes", None), list[Any]()
    for line, text in lines:
        name, *words = text.split()
        point = [number(word, line) for word in words]
        if name.lstrip("0") != str(len(points) + 1) or len(point) != 2 or not all(abs(x) < 1e15 for x in point):
            raise FormatError(f"expected '{len(points) + 1} X Y', and found {text!r:.80}", line=line)
        points.append(point)
    if len(points) != size:
        raise FormatError(f"{size} nodes are declared, but the file has {len(points)}")
    return Points(*np.array(points, float).reshape(-1, 2).T.copy())


class Points(Complete):
    """The nodes count from 1, and have the attributes x and y."""

    labels = Numbered(1)

    def __init__(self, x: Any, y: Any) -> None:
        super().__init__(len(x))
        self.axes = {"x": x, "y": y}

    def _saved(self) -> tuple[Any, ...]:
        return tuple(self.axes.values())

    def lengths(self) -> Reader:
        return _Rounded(euclidean("x", "y").bind(self))

    def node_attribute(self, name: str) -> Reader:
        if name not in self.axes:
            lacks("each node of the graph", name, list(self.axes))
        return flat_reader(self.axes[name], by_node=True)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return list(self.axes), []


class _Rounded(Wrapper):
    """To the nearest integer, as the format defines its lengths."""

    kind = "i"

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return math.floor(self.inner.get(v, w, e) + 0.5)
