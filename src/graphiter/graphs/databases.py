"""What differs between DB-API drivers: placeholders, cursors, and what they tell of indexes and changes."""

from __future__ import annotations

import re
import sys
import threading
from collections.abc import Hashable, Mapping
from contextlib import AbstractContextManager, closing, nullcontext
from numbers import Number
from typing import Any

from graphiter.core.errors import GraphError

_PLACEHOLDERS = {"qmark": "?", "numeric": ":1", "named": ":node", "format": "%s", "pyformat": "%s"}

Answer = tuple[list[str], list[Any]]
"""The names of the columns, and the rows as sequences."""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class Database:
    """A connection that follows PEP 249, to a database that follows standard SQL."""

    def __init__(self, connection: Any, style: str) -> None:
        self.connection, self.style, self.lock = connection, style, threading.Lock()

    def ask(self, query: str) -> Answer:
        return self.fetch(query)

    def ask_about(self, before: str, value: Any, after: str = "") -> Answer:
        """The query in which the value is bound between two pieces of text."""
        placeholder = _PLACEHOLDERS[self.style]
        if placeholder == "%s":
            before, after = before.replace("%", "%%"), after.replace("%", "%%")
        return self.fetch(f"{before}{placeholder}{after}", {"node": value} if self.style == "named" else (value,))

    def fetch(self, *statement: Any) -> Answer:
        try:
            with self.lock, self.cursor() as cursor:
                cursor.execute(*statement)
                names = [column[0] for column in cursor.description]
                rows = cursor.fetchall()
        except Exception as error:  # each driver has its own errors
            raise GraphError(f"the database refused {statement[0]}: {error}") from error
        return names, [list(row.values()) if isinstance(row, Mapping) else row for row in rows]

    def cursor(self) -> AbstractContextManager[Any]:
        return closing(self.connection.cursor())

    def trial(self) -> AbstractContextManager[Any]:
        """Keeps a query that may fail from spoiling the caller's transaction."""
        return nullcontext()

    def version(self) -> Hashable:
        """A value that changes with the data, or None if the database does not tell."""
        return None

    def lacks_index(self, table: tuple[str, ...], column: str) -> bool:
        """Whether looking up a value in the column is known to read the whole table."""
        return False

    def comparable(self, label: Any, column: str, table: str) -> Any:
        """The label as a value that the column can be compared with, or None. A mismatch would be an error."""
        _, rows = self.ask(f"SELECT {column} FROM {table} WHERE {column} IS NOT NULL LIMIT 1")
        if not rows:
            return None
        kind = type(rows[0][0])
        if not (isinstance(label, Number) and issubclass(kind, Number)):
            return label if isinstance(label, kind) else None
        try:
            return kind(label)  # type: ignore[call-arg]
        except (TypeError, ValueError, ArithmeticError):
            return None


class _SQLite(Database):
    def version(self) -> Hashable:
        if getattr(self.connection, "in_transaction", True):  # a rollback would go unnoticed
            return None
        pragmas = (self.ask(f"PRAGMA {name}_version")[1][0][0] for name in ("data", "schema"))
        return None if self.is_composite else (self.connection.total_changes, *pragmas)

    @property
    def is_composite(self) -> bool:
        """Whether there are temporary or attached tables, of which the main file's versions say nothing."""
        return len(self.ask("PRAGMA database_list")[1]) > 1

    def lacks_index(self, table: tuple[str, ...], column: str) -> bool:
        query = f"EXPLAIN QUERY PLAN SELECT * FROM {'.'.join(map(quoted, table))} WHERE {quoted(column)} = "
        return any(step[-1].startswith("SCAN") for step in map(tuple, self.ask_about(query, 0)[1]))

    def comparable(self, label: Any, column: str, table: str) -> Any:
        fits = -(2**63) <= label < 2**63 if isinstance(label, int) else isinstance(label, float | str | bytes)
        return label if fits else None


class _DuckDB(Database):
    def cursor(self) -> AbstractContextManager[Any]:
        """Its `cursor` is a second connection, which sees no temporary table and nothing uncommitted."""
        return nullcontext(self.connection)

    def lacks_index(self, table: tuple[str, ...], column: str) -> bool:
        def named(listing: str, columns: str) -> list[Any]:
            return self.ask_about(
                f"SELECT {columns} FROM {listing}() WHERE lower(table_name) = lower(", table[-1], ")"
            )[1]

        if not named("duckdb_tables", "1"):  # a view, a file or a data frame
            return False
        indexed = [re.sub(r"""^\[['"]*|['"]*\]$""", "", str(row[0])) for row in named("duckdb_indexes", "expressions")]
        keys = named("duckdb_constraints", "constraint_type, constraint_column_names")
        indexed += [names[0] for kind, names in keys if len(names) == 1 and kind.endswith(("KEY", "UNIQUE"))]
        return column not in [name.replace('""', '"') for name in indexed]


class _PostgreSQL(Database):
    def trial(self) -> AbstractContextManager[Any]:
        return getattr(self.connection, "transaction", nullcontext)()

    def lacks_index(self, table: tuple[str, ...], column: str) -> bool:
        query = (
            "SELECT a.attname FROM pg_class c LEFT JOIN pg_index i ON i.indrelid = c.oid "
            "LEFT JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = i.indkey[0] "
            "WHERE c.relkind IN ('r', 'm', 'p') AND c.oid = to_regclass("
        )
        _, leading = self.ask_about(query, ".".join(map(quoted, table)), ")")
        return bool(leading) and column not in [row[0] for row in leading]


_BY_PACKAGE = {"sqlite3": _SQLite, "duckdb": _DuckDB, "psycopg": _PostgreSQL, "psycopg2": _PostgreSQL}


def database(connection: Any) -> Database:
    """Finds the driver from the class of the connection or, behind a pool's wrapper, from that of its cursor."""
    if not hasattr(connection, "cursor"):
        raise GraphError(
            f"sql takes a DB-API connection, or a function that opens one, not a {type(connection).__name__}: "
            "from an SQLAlchemy engine, take raw_connection()"
        )
    package = _driver_of(connection)
    if package is None:
        with closing(connection.cursor()) as cursor:
            package = _driver_of(cursor)
    style = "qmark" if package is None else sys.modules[package].paramstyle
    return _BY_PACKAGE.get(package or "", Database)(connection, style)


def _driver_of(item: Any) -> str | None:
    packages = (cls.__module__.partition(".")[0].lstrip("_") for cls in type(item).__mro__)
    return next((package for package in packages if hasattr(sys.modules.get(package), "paramstyle")), None)
