"""Writes the native format, which `formats.graphiter_format` describes."""

from __future__ import annotations

import json
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from graphiter.core.buffers import index_type, is_masked
from graphiter.core.labels import Listed, Numbered
from graphiter.formats.graphiter_format import ALIGNMENT, PREFIX, VERSION
from graphiter.formats.json_values import tagged
from graphiter.formats.registry import MAGIC
from graphiter.graphs.columns import objects
from graphiter.graphs.compact import Compact


def chunks(graph: Compact, warn: Callable[[str], None]) -> Iterator[Any]:
    body, columns = _Body(), graph.columns
    header = {"nodes": graph.size, "edges": graph.count_edges(), "directed": graph.directed, "length": columns.length}
    header |= {
        name: body.array(each) for name, each in zip(("offsets", "targets", "positions"), graph.index, strict=False)
    }
    described = header | {
        "labels": body.labels(graph),
        "of_nodes": {name: body.column(column) for name, column in columns.of_nodes.items()},
        "of_edges": {name: body.column(column) for name, column in columns.of_edges.items()},
    }
    text = json.dumps(described | {"bytes": body.size, "crc32": body.checksum}).encode()
    text += b" " * (-(len(MAGIC) + PREFIX.size + len(text)) % ALIGNMENT)
    yield MAGIC + PREFIX.pack(VERSION, zlib.crc32(text), len(text)) + text
    for piece in body.pieces:
        for start in range(0, len(piece), 1 << 24):
            yield piece[start : start + (1 << 24)]


class _Body:
    """Collects arrays, and gives for each the description that goes into the header."""

    def __init__(self) -> None:
        self.pieces: list[memoryview] = []
        self.size = self.checksum = 0

    def array(self, values: Any) -> Any:
        place = [values.dtype.name, self.size, len(values)]
        data = np.ascontiguousarray(values, values.dtype.newbyteorder("<")).view(np.uint8).data
        for piece in data, memoryview(bytes(-len(data) % ALIGNMENT)):
            self.pieces.append(piece)
            self.size, self.checksum = self.size + len(piece), zlib.crc32(piece, self.checksum)
        return place

    def column(self, values: Any) -> dict[str, Any]:
        if values.dtype == object:
            text = json.dumps(tagged(values.tolist()), separators=(",", ":"))
            return {"json": self.array(np.frombuffer(text.encode(), np.uint8))}
        if is_masked(values):
            return {"values": self.array(values.filled(0)), "missing": self.array(values.mask)}
        return {"values": self.array(np.asarray(values))}

    def labels(self, graph: Compact) -> dict[str, Any]:
        labels, kind = graph.labels, index_type(graph.size)
        if isinstance(labels, Numbered):
            return {"first": labels.first}
        names = labels.names.obj if isinstance(labels, Listed) else None
        if names is None or names.dtype.kind not in "iu":
            listed = labels.many(range(graph.size))
            if all(isinstance(name, str) for name in listed):
                encoded = [name.encode(errors="surrogatepass") for name in listed]
                return {
                    "utf8": self.array(np.frombuffer(b"".join(encoded), np.uint8)),
                    "bounds": self.array(np.cumsum([0, *map(len, encoded)], dtype=np.int64)),
                    "order": self.array(np.array(sorted(range(graph.size), key=listed.__getitem__), kind)),
                }
            return self.column(objects(listed))
        return {"values": self.array(names), "order": self.array(np.argsort(names).astype(kind))}
