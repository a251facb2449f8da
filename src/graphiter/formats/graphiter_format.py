"""Reads the native format, whose arrays are used where they lie in the memory-mapped file.

A file is `MAGIC`, a `PREFIX`, a JSON header, and a body of little-endian arrays that each start at a multiple of
`ALIGNMENT`. docs/files.md gives the header's keys. A release that changes any of this raises `VERSION`, and goes on
reading the older versions.
"""

from __future__ import annotations

import mmap
import operator
import struct
import zlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from typing import IO, Any

import numpy as np

from graphiter.core.buffers import as_list
from graphiter.core.errors import FormatError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import POSITIONS, Labels, Listed, Numbered
from graphiter.formats.input_file import CHUNK, Source, damage
from graphiter.formats.node_link import load_json
from graphiter.formats.parser_interface import Draft, Options, ends_by_position
from graphiter.formats.registry import MAGIC
from graphiter.graphs.columns import objects
from graphiter.graphs.compact import Columns, Compact, IndexedCompact

VERSION = 1
PREFIX = struct.Struct("<IIQ")
"""The version, the header's CRC-32, and the header's size."""
ALIGNMENT = 64
TYPES = ("bool", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "float32", "float64")
ALWAYS_VERIFIED = 64 << 20
"""Up to so many bytes, checking the whole body takes no time that anyone would notice."""


def parse(source: Source, options: Options) -> Compact | Draft:
    file = source.seekable()
    header, start = _header(file)
    with damage("the file"):
        size = file.seek(0, 2)
        if size != start + header["bytes"]:
            raise FormatError(f"the file is cut off or damaged: it has {size} bytes of {start + header['bytes']}")
        verify = options.verify or size <= ALWAYS_VERIFIED
        if verify and _checksum(file, start) != header["crc32"]:
            raise FormatError("the file is damaged: its contents do not match their checksum")
        body = _Body(memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))[start:], source.name)
        graph = body.graph(header)
        if verify:
            _check_index(graph)
    if options.directed in (None, graph.directed):
        return graph
    return Draft(graph.size, *ends_by_position(graph), graph.columns, np.ones(graph.count_edges(), bool))


def _header(file: IO[bytes]) -> tuple[Any, int]:
    start = file.read(len(MAGIC) + PREFIX.size)
    if not start.startswith(MAGIC) or len(start) < len(MAGIC) + PREFIX.size:
        raise FormatError("this is no graphiter file, or its start is damaged")
    version, checksum, size = PREFIX.unpack_from(start, len(MAGIC))
    if not 0 < version <= VERSION:
        raise FormatError(
            f"the file has format version {version}, and this graphiter reads up to {VERSION}: upgrade it"
        )
    text = file.read(size) if size <= ALWAYS_VERIFIED else b""
    if len(text) != size or zlib.crc32(text) != checksum:
        raise FormatError("the file is cut off or damaged: its header does not match its checksum")
    return load_json(text), file.tell()


def _checksum(file: IO[bytes], start: int) -> int:
    checksum = 0
    file.seek(start)
    while chunk := file.read(CHUNK):
        checksum = zlib.crc32(chunk, checksum)
    return checksum


def _check_index(graph: Compact) -> None:
    offsets, targets, *positions = graph.index
    bounds = [(targets, graph.size), *((each, graph.count_edges()) for each in positions)]
    if any(len(array) and not 0 <= array.min() <= array.max() < bound for array, bound in bounds):
        raise ValueError("an index lies outside the graph")
    if (offsets[1:] < offsets[:-1]).any():
        raise ValueError("the offsets do not rise")


class _Body:
    """Builds arrays from the header's descriptions of them. It raises ValueError where the two do not fit."""

    def __init__(self, data: memoryview, name: str) -> None:
        self.data, self.name = data, name

    def array(self, place: Any, count: int | None = None, kinds: str = "biuf") -> Any:
        kind, start, length = place
        if kind not in TYPES or np.dtype(kind).kind not in kinds or start % ALIGNMENT or min(start, length) < 0:
            raise ValueError("an array is of an unknown kind")
        if count not in (None, length):
            raise ValueError(f"an array has {length} items in place of {count}")
        stored = np.frombuffer(self.data, np.dtype(kind).newbyteorder("<"), length, start)
        return stored.view(kind) if stored.dtype.isnative else stored.astype(kind)

    def graph(self, header: Any) -> Compact:
        size, count = operator.index(header["nodes"]), operator.index(header["edges"])
        offsets, targets = self.array(header["offsets"], size + 1, "i"), self.array(header["targets"], None, "i")
        positions = [self.array(header["positions"], len(targets), "i")] if "positions" in header else []
        directed, length = header["directed"] is True, header["length"]
        slots_fit = len(targets) == count if directed else positions and count <= len(targets) <= 2 * count
        if not slots_fit or offsets[0] != 0 or offsets[-1] != len(targets):
            raise ValueError("the counts of edges differ")
        of_edges, of_nodes = _Columns(self, header["of_edges"], count), _Columns(self, header["of_nodes"], size)
        if length is not None and length not in of_edges:
            raise ValueError("the column of lengths is missing")
        columns = Columns(self.labels(header["labels"], size), directed, of_edges, of_nodes, length)
        return (IndexedCompact if positions else Compact)(columns, count, offsets, targets, *positions)

    def labels(self, place: Any, size: int) -> Labels:
        if "first" in place:
            return Numbered(operator.index(place["first"])) if place["first"] else POSITIONS
        if "order" not in place:
            names = self.column(place, size)
            if len(set(names.tolist())) != size:
                raise ValueError("two nodes have one name")
            return Listed(names)
        order = self.array(place["order"], size, "i")
        if "values" in place:
            return _Numbers(self.array(place["values"], size, "iu"), order)
        return _Names(_Texts(self, place, size), order)

    def column(self, place: Any, count: int) -> Any:
        if "json" in place:
            from graphiter.formats.json_values import untagged

            values = untagged(load_json(self.array(place["json"]).tobytes()))
            if not isinstance(values, list) or len(values) != count:
                raise ValueError("a column has too few or too many values")
            return objects(values)
        values = self.array(place["values"], count)
        return np.ma.MaskedArray(values, self.array(place["missing"], count, "b")) if "missing" in place else values


class _Columns(Mapping[str, Any]):
    """A column that is not plain numbers is decoded when it is first used."""

    def __init__(self, body: _Body, places: dict[str, Any], count: int) -> None:
        self.body, self.places, self.count = body, dict(places), count
        self.ready = {name: body.column(place, count) for name, place in self.places.items() if "json" not in place}

    def __getitem__(self, name: str) -> Any:
        if name not in self.ready:
            place = self.places[name]
            with damage(self.body.name):
                self.ready[name] = self.body.column(place, self.count)
        return self.ready[name]

    def __contains__(self, name: object) -> bool:
        return name in self.places

    def __iter__(self) -> Iterator[str]:
        return iter(self.places)

    def __len__(self) -> int:
        return len(self.places)


class _Texts:
    """Text i is the UTF-8 from `bounds[i]` to `bounds[i + 1]`."""

    def __init__(self, body: _Body, place: Any, count: int) -> None:
        self.data, self.name = body.array(place["utf8"], None, "u").data, body.name
        self.bounds = body.array(place["bounds"], count + 1, "i")

    def pick(self, positions: list[int]) -> list[str]:
        with damage(self.name):
            at = np.array(positions, np.int64)
            spans = zip(self.bounds[at].tolist(), self.bounds[at + 1].tolist(), strict=True)
            return [str(self.data[start:stop], "utf-8", "surrogatepass") for start, stop in spans]

    def get(self, position: int) -> str:
        try:
            return str(self.data[self.bounds[position] : self.bounds[position + 1]], "utf-8", "surrogatepass")
        except (IndexError, UnicodeError):
            raise FormatError("the file is damaged: a node's name cannot be read", self.name) from None


class _Names(Labels):
    """Names that stay in the file. `order` sorts them, so that one is found by bisection."""

    fields = ("texts",)  # which native code cannot read, so a function that asks for names runs interpreted

    def __init__(self, texts: _Texts, order: Any) -> None:
        self.texts, self.order = texts, order

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Listed(objects(self.many(range(len(self.order))))).__reduce_ex__(protocol)

    def label(self, v: Node) -> Any:
        return self.texts.get(v)

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return self.texts.pick(as_list(handles))

    def find(self, label: Any) -> Node:
        return _bisected(self.order, label, self.label) if isinstance(label, str) else NOWHERE


class _Numbers(Listed):
    """The same for integers."""

    def __init__(self, names: Any, order: Any) -> None:
        super().__init__(names)
        self.order = order

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Listed(self.names.obj).__reduce_ex__(protocol)

    def find(self, label: Any) -> Node:
        number = POSITIONS.find(label)
        return NOWHERE if number is NOWHERE else _bisected(self.order, number, self.label)


def _bisected(order: Any, wanted: Any, key: Any) -> Node:
    with damage("the file"):
        at = bisect_left(order, wanted, key=key)
        return int(order[at]) if at < len(order) and key(order[at]) == wanted else NOWHERE
