"""Puts a film, its scene and the files of assets/ into one page. `unpack` in assets/film.js undoes `_packed`."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import zlib
from importlib import resources
from string import Template
from typing import Any

import numpy as np

import graphiter
from graphiter.animation.narrators.narrator import Narrator
from graphiter.animation.node_positions import by_node, grid_of, points_of
from graphiter.animation.scene import Scene

_SCRIPTS = ("film", "styles", "camera", "labels", "blossoms", "network", "grid", "panel", "player")
_EXTENT = 1 << 24
"""Coordinates are stored as whole numbers up to this."""


def page_of(narrator: Narrator, positions: Any, labels: Any, title: str) -> str:
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    return Template(_asset("page.html")).substitute(
        version=graphiter.__version__,
        title=html.escape(title).encode("ascii", "xmlcharrefreplace").decode(),
        style=_asset("page.css"),
        film=_packed(*_contents(narrator, positions, labels)),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return (resources.files("graphiter.animation") / "assets" / name).read_text(encoding="utf-8")


def _contents(narrator: Narrator, positions: Any, labels: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """What the scripts know: a header of plain values, and columns of whole numbers."""
    scene, film = narrator.scene, narrator.film
    cells = grid_of(scene) if positions is None else None
    header = {
        "directed": scene.graph.directed,
        "shape": None if cells is None else cells.shape,
        "labels": None,  # the page names a cell by its row and column
        "texts": list(film.texts),
        "captions": list(film.captions),
        "legend": narrator.full_legend(),
        "lines": [
            {key: getattr(line, key) for key in ("title", "channel", "shows", "names")} for line in narrator.lines
        ],
        "channels": film.channels,
        **narrator.layers._asdict(),
    }
    if labels is not None or cells is None:
        header["labels"] = list(map(str, scene.nodes if labels is None else by_node(scene, labels, "labels")))
    lengths = narrator.lengths() if cells is None else {}
    header["lengths"] = [lengths.get(e, "") for e in range(len(scene.tails))] if lengths else None
    places = _coordinates(points_of(scene, positions, narrator.sides())) if cells is None else _cells(scene, cells)
    return header, {"tail": scene.tails, "head": scene.heads, **places, **film.frames, **film.changes}


def _coordinates(points: Any) -> dict[str, Any]:
    """With y growing downward, as on a screen."""
    axes = np.array([points.real, -points.imag]) / 2  # so that no difference overflows
    if len(points):
        axes -= axes.min(axis=1, keepdims=True)
        axes = axes / (axes.max() or 1) * _EXTENT
    return {"x": axes[0].round(), "y": axes[1].round()}


def _cells(scene: Scene, cells: Any) -> dict[str, Any]:
    """Each node's column, its row, and a shade from 0 for the cheapest cell to 255 for the dearest."""
    rows, columns = np.array(scene.nodes, int).reshape(-1, 2).T
    costs = cells[rows, columns].astype(float) if cells.dtype.kind in "iuf" else np.zeros(len(rows))
    costs = np.nan_to_num(costs, posinf=0, neginf=0)
    costs -= costs.min(initial=np.inf)
    return {"x": columns, "y": rows, "shade": (costs / (costs.max(initial=0) or 1) * 255).round()}


def _packed(header: dict[str, Any], columns: dict[str, Any]) -> str:
    """The header as a line of JSON, then each column's differences, byte plane by byte plane: deflated, in base 64.

    So no label, whatever it contains, is ever read as HTML or JavaScript.
    """
    header = header | {"columns": {name: len(column) for name, column in columns.items()}}
    parts = [json.dumps(header, separators=(",", ":")).encode(), b"\n"]
    for column in columns.values():
        differences: Any = np.diff(np.asarray(column, np.int32), prepend=np.int32(0))
        unsigned = (differences << 1) ^ (differences >> 31)  # small negative numbers get high bytes of 0 too
        parts.append(unsigned.astype("<i4").view(np.uint8).reshape(-1, 4).T.tobytes())
    return base64.b64encode(zlib.compress(b"".join(parts))).decode()
