"""GML: nested lists of keys and values. A nested attribute gets a dotted name, such as graphics.x."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.attribute_records import Records, name_by_label
from graphiter.formats.column_types import number
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options

_TOKEN = re.compile(r'#.*|"[^"]*"?|[][]|[^][\s"]+')


def parse(source: Source, options: Options) -> Draft:
    records, tokens = Records(), _tokens(source)
    path: list[str] = []
    item: dict[str, Any] = {}
    directed, graphs, began = False, 0, 0
    for key, line in tokens:
        if key == "]":
            if not path:
                raise FormatError("this ] closes nothing", line=line)
            if path == ["graph", "node"] or path == ["graph", "edge"]:
                _add(records, path[1], item, began)
            path.pop()
            continue
        value, line = next(tokens, ("]", line))
        if key[0] in '"[' or value == "]":
            raise FormatError(f"expected a key and its value, and found {key!r:.40}", line=line)
        if value == "[":
            path.append(key.lower() if len(path) < 2 else key)
            limits.check_depth(len(path), line)
            if len(path) == 2:
                item, began = {}, line
            graphs += path == ["graph"]
            if graphs > 1:
                raise FormatError("the file holds more than one graph: put each in a file of its own", line=line)
        elif len(path) > 1:
            name, new = ".".join([*path[2:], key]) if len(path) > 2 else key, _value(value, line)
            if name not in item:
                item[name] = new
            elif isinstance(item[name], list):  # a key that is repeated makes a list
                item[name].append(new)
            else:
                item[name] = [item[name], new]
        elif path == ["graph"] and key.lower() == "directed":
            directed = value.strip('"').lower() not in ("0", "false")
    if path or not graphs:
        raise FormatError(f"the file is cut off inside {path[-1]!r:.40}" if path else "there is no 'graph ['")
    draft = records.draft(directed)
    name_by_label(draft.columns, draft.size)
    of_edges = draft.columns.of_edges
    if "weight" not in of_edges and "value" in of_edges and of_edges["value"].dtype != object:
        draft.columns.length = "value"
    return draft


def _tokens(source: Source) -> Iterator[tuple[str, int]]:
    lines = source.lines()
    for line, text in lines:
        if '"' in text and not text.lstrip().startswith("#"):
            parts, size = [text], len(text)
            last = _TOKEN.findall(text)[-1]
            is_open = last[0] == '"' and last.count('"') == 1
            while is_open:
                _, text = next(lines, (0, None))  # type: ignore[assignment]
                if text is None or size > limits.LINE_BYTES:
                    raise FormatError("a quotation mark opens a text here, and none closes it", line=line)
                parts.append(text)
                size += len(text) + 1
                is_open = text.count('"') % 2 == 0
            text = "\n".join(parts)
        for token in _TOKEN.findall(text):
            if token[0] != "#":
                yield token, line


def _value(token: str, line: int) -> Any:
    if token[0] == '"':  # only whole references: "R&D&copy" holds none
        return (
            re.sub(r"&#?\w{1,30};", lambda match: html.unescape(match[0]), token[1:-1]) if "&" in token else token[1:-1]
        )
    return token if token[0].isalpha() and token.lower() not in ("inf", "nan") else number(token, line)


def _add(records: Records, kind: str, item: dict[str, Any], line: int) -> None:
    keys = ["id"] if kind == "node" else ["source", "target"]
    names = [item.pop(key, None) for key in keys]
    if not all(isinstance(name, int | str) for name in names):
        raise FormatError(f"each {kind} needs one {' and one '.join(keys)}", line=line)
    if kind == "node":
        records.add_node(names[0], item, line)
    else:
        records.add_edge(names[0], names[1], item, line)
