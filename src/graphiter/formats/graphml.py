"""GraphML, through the standard library's Expat. Nested graphs are flattened, and yEd's labels and places are kept."""

from __future__ import annotations

import re
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.attribute_records import Attributes, Records
from graphiter.formats.column_types import is_integer, number
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.graphs.columns import labels_of

NODE_TYPE, LENGTH = "graphiter.node_type", "graphiter.length"
"""Attributes of the graph, for two facts that GraphML has no place for."""

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class _Key(NamedTuple):
    name: str
    type: str
    owner: str


def parse(source: Source, options: Options) -> Draft:
    document, fed = _Document(), 0
    try:
        for chunk in source.chunks():
            if not fed:  # XML allows no white space before its declaration. Moved behind it, the lines still count.
                chunk = re.sub(rb"\A(\s++)(<\?xml[^>]*>)", rb"\2\1", chunk)
            document.parser.Parse(chunk)
            fed += len(chunk)
            if fed - document.last_tag > limits.LINE_BYTES:
                document.fail(f"a tag or a text is longer than the limit of {limits.LINE_BYTES:,} bytes")
        document.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise FormatError(
            f"the XML is damaged or cut off: {expat.ErrorString(error.code)}", line=error.lineno
        ) from None
    return document.draft()


class _Document:
    def __init__(self) -> None:
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self.entity
        self.texts: list[str] = []
        parser.CharacterDataHandler = self.texts.append
        self.records, self.of_graph = Records(), Attributes()
        self.keys: dict[str, _Key] = {}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, dict[str, str]]] = []
        self.owners: list[tuple[Attributes, int]] = []
        self.directions: list[bool] = []
        self.directed: bool | None = None
        self.last_tag = 0
        self.data_depth = 0
        """Inside a data element, how many elements are open up to it; else 0."""
        self.has_markup = False

    def fail(self, message: str) -> NoReturn:
        raise FormatError(message, line=self.parser.CurrentLineNumber)

    def entity(self, name: str, *_: Any) -> None:
        self.fail(f"the XML entity {name!r:.40} is not expanded: write its text out")

    def needed(self, tag: str, given: dict[str, str], name: str) -> str:
        return given[name] if name in given else self.fail(f"a <{tag}> needs the attribute {name!r}")

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag, line, self.last_tag = tag.rpartition(":")[2], self.parser.CurrentLineNumber, self.parser.CurrentByteIndex
        if not self.open and tag != "graphml":
            self.fail(f"this XML is not GraphML: it starts with <{tag:.40}>")
        if self.data_depth:
            self.take_label(self.open[-1][0])
        self.open.append((tag, given))
        limits.check_depth(len(self.open), line)
        self.texts.clear()
        if self.data_depth:
            self.has_markup = True
            if tag == "Geometry":
                self.offer({axis: number(given[axis], line) for axis in "xy" if axis in given})
        elif tag in ("data", "default"):
            self.data_depth, self.has_markup = len(self.open), False
        elif tag == "node":
            self.owners.append((self.records.of_nodes, self.records.add_node(self.needed(tag, given, "id"), {}, line)))
        elif tag == "edge":
            self.start_edge(given, line)
        elif tag == "key":
            name = self.needed(tag, given, "id")
            self.keys[name] = _Key(given.get("attr.name", name), given.get("attr.type", ""), given.get("for", "all"))
        elif tag == "graph":
            if self.directed is not None and not self.directions:
                self.fail("the file holds more than one graph: put each in a file of its own")
            self.directions.append(given.get("edgedefault", "").lower() == "directed")
            self.directed = self.directions[0]
            self.owners.append((self.of_graph, len(self.directions) - 1))
        elif tag == "hyperedge":
            self.fail("a hyperedge joins more than two nodes, which a graph cannot hold")

    def start_edge(self, given: dict[str, str], line: int) -> None:
        source, target = self.needed("edge", given, "source"), self.needed("edge", given, "target")
        directed = self.directions[-1] if self.directions else self.fail("an <edge> lies outside any <graph>")
        if "directed" in given:
            directed = self.value(given["directed"], _Key("directed", "boolean", "edge"))
        values: dict[str, str] = {name: given[name] for name in ("id", "sourceport", "targetport") if name in given}
        self.owners.append((self.records.of_edges, self.records.add_edge(source, target, values, line, directed)))

    def end(self, _: str) -> None:
        depth, (tag, given) = len(self.open), self.open.pop()
        if depth == self.data_depth:
            self.data_depth = 0
            if not self.has_markup:
                self.end_data(tag, given, "".join(self.texts))
        elif self.data_depth:
            self.take_label(tag)
        elif tag in ("node", "edge", "graph"):
            self.owners.pop()
            if tag == "graph":
                self.directions.pop()

    def take_label(self, tag: str) -> None:
        """The text so far, if it lies directly in one of yEd's labels."""
        if tag in ("NodeLabel", "EdgeLabel", "Label.Text") and (text := "".join(self.texts).strip()):
            self.offer({"label": text})
        self.texts.clear()

    def end_data(self, tag: str, given: dict[str, str], text: str) -> None:
        parent, of_parent = self.open[-1]
        if tag == "default" and parent == "key":
            key = self.keys[of_parent["id"]]
            for owner in self.defaults:
                if key.owner in (owner, "all") and text.strip():
                    self.defaults[owner][key.name] = self.value(text, key)
        elif tag == "data" and parent in ("node", "edge", "graph"):
            name = self.needed(tag, given, "key")
            key = self.keys.get(name) or _Key(name, "", parent)
            attributes, position = self.owners[-1]
            attributes.add(position, {key.name: self.value(text, key)}, self.parser.CurrentLineNumber)

    def offer(self, values: dict[str, Any]) -> None:
        """Values from a drawing, which give way to any that the item has."""
        if self.owners:
            attributes, position = self.owners[-1]
            new = {name: value for name, value in values.items() if position not in attributes.values.get(name, ())}
            attributes.add(position, new, self.parser.CurrentLineNumber)

    def value(self, text: str, key: _Key) -> Any:
        if key.type not in ("boolean", "int", "integer", "long", "float", "double"):
            return text
        if not (text := text.strip()):
            return None
        if key.type == "boolean":
            truth = _TRUTHS.get(text.lower())
            return self.fail(f"{key.name!r} must be true or false, not {text!r:.40}") if truth is None else truth
        value = number(text, self.parser.CurrentLineNumber)
        return float(value) if key.type in ("float", "double") and abs(value) <= 2**53 else value

    def draft(self) -> Draft:
        if self.directed is None:
            raise FormatError("the file holds no <graph>")
        draft = self.records.draft(self.directed, self.defaults["node"], self.defaults["edge"])
        node_type, length = (self.of_graph.values.get(name, {}).get(0) for name in (NODE_TYPE, LENGTH))
        if node_type == "integer" and all(map(is_integer, self.records.positions)):
            draft.columns.labels = labels_of([*map(int, self.records.positions)])
        if length in draft.columns.of_edges:
            draft.columns.length = length
        return draft
