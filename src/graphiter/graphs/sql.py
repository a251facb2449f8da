"""`sql`: a table of edges in a database, read one node at a time and only as far as a search goes."""

from __future__ import annotations

import sys
import threading
import warnings
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from graphiter.accessors.lookups import lacks
from graphiter.core.buffers import plain
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.labels import Labels
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter, Constant, Reader
from graphiter.graphs.databases import Database, database, quoted


def sql(
    connection: Any, table: str | tuple[str, ...], source: str = "source", target: str = "target", cache: int = 100_000
) -> Adapter:
    """A graph over a table or view with a row for each edge. Its columns are the edges' attributes.

    `connection` is a DB-API connection, or a function that opens one, which lets the graph be pickled. `table` is
    a name or `(schema, name)`. At most `cache` rows are kept. An edge is named by its row, as a dict.

    >>> import sqlite3, graphiter as gi
    >>> db = sqlite3.connect(":memory:")
    >>> _ = db.executescript('''CREATE TABLE roads (source, target, km); CREATE INDEX leaving ON roads (source);
    ...                         INSERT INTO roads VALUES ('a', 'b', 2), ('b', 'c', 3), ('a', 'c', 9)''')
    >>> gi.shortest_path(sql(db, "roads"), "a", "c", weight="km").edges
    [{'source': 'a', 'target': 'b', 'km': 2}, {'source': 'b', 'target': 'c', 'km': 3}]
    """
    path = (table,) if isinstance(table, str) else table
    if not (isinstance(path, tuple) and path and all(isinstance(name, str) for name in (*path, source, target))):
        raise GraphError("the table must be a name or a tuple (schema, name), and source and target names of columns")
    if not hasattr(cache, "__index__") or cache < 0:
        raise GraphError(f"cache must be a number of rows, not {cache!r}")
    return Sql(connection, path, source, target, cache)


class Row(Persistent, dict[str, Any]):
    """An edge. It is hashable, as edges must be, and is not to be edited."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(item for item in self.items() if isinstance(item[1], int | str)))

    def _saved(self) -> tuple[Any, ...]:
        return (dict(self),)


class _Values(Labels):
    def find(self, label: Any) -> Node:
        return plain(label)  # drivers do not bind NumPy's scalars


class Sql(Adapter):
    labels = _Values()
    _names_repeat = True

    def __init__(self, connection: Any, path: tuple[str, ...], source: str, target: str, capacity: int) -> None:
        self.opener = connection if callable(connection) and not hasattr(connection, "cursor") else None
        self.shared = None if self.opener else database(connection)
        self.local, self.lock = threading.local(), threading.Lock()
        self.path, self.table, self.capacity = path, ".".join(map(quoted, path)), capacity
        self.cached: OrderedDict[tuple[str, Node], list[tuple[Node, Row]]] = OrderedDict()
        self.held = 0  # the rows in the cache, counting a node without any as one
        self.version: Hashable = None
        with self.database.trial():
            self.columns = self.database.ask(f"SELECT * FROM {self.table} WHERE 1 = 0")[0]
        for name in (source, target):
            if name not in self.columns:
                raise GraphError(f"{self.table} has no column {name!r}: it has {', '.join(map(repr, self.columns))}")
        self.source, self.target = source, target
        self.advise_index(source)

    def _saved(self) -> tuple[Any, ...]:
        if self.opener is None:
            raise GraphError("a connection cannot be pickled: give sql a function that opens one instead")
        return self.opener, self.path, self.source, self.target, self.capacity

    @property
    def database(self) -> Database:
        """With an opener each thread gets its own connection, since some drivers tie one to its thread."""
        if self.shared is None and not hasattr(self.local, "database"):
            self.local.database = database(self.opener())  # type: ignore[misc]
        return self.shared or self.local.database

    def advise_index(self, column: str) -> None:
        with self.database.trial():
            missing = self.database.lacks_index(self.path, column)
        if missing:
            frame, level = sys._getframe(), 1
            while frame.f_back and frame.f_globals.get("__name__", "").startswith(("graphiter.", "functools")):
                frame, level = frame.f_back, level + 1
            name = quoted(f"{self.path[-1]}_{column}")
            warnings.warn(
                f"{self.table} has no index on {quoted(column)}, so each node costs a pass over the table: "
                f"CREATE INDEX {name} ON {self.table} ({quoted(column)})",
                stacklevel=level,
            )

    def refresh(self) -> Hashable:
        """Changed rows must be seen, so the cache is dropped unless the database vouches that there are none."""
        version = self.database.version()
        with self.lock:
            if version is None or (self.database, version) != self.version:
                self.cached.clear()
                self.held, self.version = 0, (self.database, version)
        return None

    def edges_at(self, v: Node, near: str, far: str) -> list[tuple[Node, Row]]:
        """The rows whose column `near` holds `v`, each with its column `far`."""
        with self.lock:
            if (near, v) in self.cached:
                self.cached.move_to_end((near, v))
                return self.cached[near, v]
            query = f"SELECT * FROM {self.table} WHERE {quoted(near)} = "
            rows = self.rows(*self.database.ask_about(query, v, f" ORDER BY {quoted(far)}"))
            # The database may match more loosely than Python does: "7" with 7, or "a" with "A".
            edges = [(row[far], row) for row in rows if row[near] == v]
            if other := next((row for row in rows if isinstance(row[near], str) != isinstance(v, str)), None):
                raise GraphError(
                    f"{self.table} has both {v!r} and {other[near]!r} as a node: give both end columns the same type"
                )
            self.cached[near, v] = edges
            self.held += len(edges) or 1
            while self.held > self.capacity:
                self.held -= len(self.cached.popitem(last=False)[1]) or 1
            return edges

    def rows(self, names: list[str], values: list[Any]) -> list[Row]:
        rows = [Row(zip(names, each, strict=True)) for each in values]
        for row in rows:
            if row[self.source] is None or row[self.target] is None:
                raise GraphError(f"a row of {self.table} has NULL for an end: {row!r:.200}")
        return rows

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.edges_at(v, self.source, self.target)

    def handles(self) -> Iterable[Node]:
        source, target = quoted(self.source), quoted(self.target)
        query = f"SELECT {source} FROM {self.table} UNION SELECT {target} FROM {self.table} ORDER BY 1"
        nodes = [row[0] for row in self.database.ask(query)[1]]
        if None in nodes:
            raise GraphError(f"a row of {self.table} has NULL for an end")
        return nodes

    def has_node(self, v: Node) -> bool:
        for name in (self.source, self.target):
            column = quoted(name)
            value = self.database.comparable(v, column, self.table)
            query = f"SELECT DISTINCT {column} FROM {self.table} WHERE {column} = "
            if value is not None and any(row[0] == v for row in self.database.ask_about(query, value)[1]):
                return True
        return False

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        query = f"SELECT * FROM {self.table} ORDER BY {quoted(self.source)}, {quoted(self.target)}"
        return ((row[self.source], row[self.target], row) for row in self.rows(*self.database.ask(query)))

    def count_edges(self) -> int:
        return int(self.database.ask(f"SELECT COUNT(*) FROM {self.table}")[1][0][0])

    def index_in_edges(self) -> Adapter:
        self.advise_index(self.target)
        return _Inward(self)

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        """Parallel rows come in no fixed order. As text, a row that holds NaN or a list equals itself and hashes."""
        return repr([bytes(value) if isinstance(value, memoryview) else value for value in e.values()])

    def lengths(self) -> Reader:
        return _Column("weight", 1) if "weight" in self.columns else Constant(1)

    def edge_attribute(self, name: str) -> Reader:
        if name not in self.columns:
            lacks("each edge of the graph", name, self.attribute_names()[1])
        return _Column(name, None)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return [], [name for name in self.columns if name not in (self.source, self.target)]


class _Inward(Adapter):
    def __init__(self, graph: Sql) -> None:
        self.graph = graph

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.graph.edges_at(v, self.graph.target, self.graph.source)


class _Column(Reader):
    """`default` stands for NULL."""

    def __init__(self, name: str, default: Any) -> None:
        self.name, self.default = name, default

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.default if e[self.name] is None else e[self.name]

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        raise GraphError("a graph in a database is read-only: change it with SQL")
