"""Node-link JSON, as NetworkX and D3 write it."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.attribute_records import Records
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options


def parse(source: Source, options: Options) -> Draft:
    data = load_json(b"".join(source.chunks()))
    keys = [key for key in ("edges", "links") if key in data] if isinstance(data, dict) else []
    if len(keys) != 1:
        raise FormatError('node-link JSON is an object with a list of "nodes", and a list of either "edges" or "links"')
    nodes, edges = data.get("nodes", []), data[keys[0]]
    directed = data.get("directed", False)
    if not isinstance(nodes, list) or not isinstance(edges, list) or directed not in (True, False):
        raise FormatError(f'"nodes" and "{keys[0]}" must be lists, and "directed" true or false')
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    ends = [_ends(edge, index) for index, edge in enumerate(edges, 1)]
    names = _names(nodes)
    records = Records()
    for name, node in zip(names, nodes, strict=True):
        records.add_node(name, node, None)
    known = records.positions
    if nodes and all(type(end) is int and 0 <= end < len(nodes) and end not in known for pair in ends for end in pair):
        ends = [(names[start], names[end]) for start, end in ends]  # old D3 gives the places in the list
    for pair, edge in zip(ends, edges, strict=True):
        for end in pair:
            if nodes and end not in known:
                raise FormatError(f'an edge ends at {end!r:.80}, which is not among the "nodes"')
        records.add_edge(*pair, edge, None)
    return records.draft(bool(directed))


def load_json(data: bytes) -> Any:
    """The nesting is measured first, because the parser recurses."""
    bare = re.sub(rb'"(?:[^"\\]++|\\.)*+"?', b"", data).translate(None, bytes(set(range(256)) - set(b"[]{}")))
    opens = (np.frombuffer(bare, np.uint8) & 2).astype(np.int8) - 1  # this bit is set in [ and {
    limits.check_depth(int(opens.cumsum().max(initial=0)))
    try:
        return json.loads(data, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise FormatError(f"the JSON is damaged or cut off: {error.msg}", line=error.lineno) from None
    except ValueError as error:
        raise FormatError(f"the JSON cannot be read: {error}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise FormatError(f"an object has the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r:.40} twice")
    return found


def _ends(edge: Any, index: int) -> tuple[Any, Any]:
    for source, target in ("source", "target"), ("from", "to"):
        if isinstance(edge, dict) and source in edge and target in edge:
            return _name(edge.pop(source)), _name(edge.pop(target))
    raise FormatError(f'edge number {index} is no object with a "source" and a "target"')


def _names(nodes: list[dict[str, Any]]) -> list[Any]:
    """The nodes' ids; or their names, if those are distinct; or their places in the list."""
    if any("id" in node for node in nodes):
        if not all("id" in node for node in nodes):
            raise FormatError('some nodes have an "id" and some have none')
        return [_name(node.pop("id")) for node in nodes]
    names = [node.get("name") for node in nodes]
    if all(isinstance(name, str) for name in names) and len(set(names)) == len(names):
        return [node.pop("name") for node in nodes]
    return list(range(len(nodes)))


def _name(value: Any) -> Any:
    """JSON has a list where a node was a tuple. D3 leaves the whole node at each end of an edge."""
    if isinstance(value, list):
        return tuple(map(_name, value))
    if isinstance(value, dict) and "id" in value:
        return _name(value["id"])
    if value is None or isinstance(value, dict) or value != value:
        raise FormatError(f"{json.dumps(value):.80} cannot be a node")
    return value
