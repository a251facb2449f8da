"""Excel workbooks, through openpyxl. A sheet is read as the table that its cells show."""

from __future__ import annotations

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import IO, Any
from xml.parsers import expat

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.delimited import BLANKS
from graphiter.formats.input_file import Source, damage, extra
from graphiter.formats.parser_interface import Draft, Options, suggestion
from graphiter.formats.table_headers import Row, find_head, is_named
from graphiter.formats.text_table import Table


def parse(source: Source, options: Options) -> Draft:
    return read_table(source, options).draft(source.warnings.append)


def read_table(source: Source, options: Options, of_nodes: bool = False) -> Table:
    openpyxl, file = extra("openpyxl", "xlsx"), source.seekable()
    with damage("the workbook"), warnings.catch_warnings(action="ignore"):  # of styles and the like, which are not read
        _check_parts(file)
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book:
            sheet = _choose_sheet(book, options, source)
            rows = _rows(sheet, options)
            top = list(islice(rows, 1000))
            width = max((len(row.cells) for row in top), default=0)
            top = [Row(line, cells + [""] * (width - len(cells))) for line, cells in top]
            head = find_head(top, options, [], spaced=False)
            table = Table(head, options, of_nodes)
            table.facts["sheet"] = sheet.title
            table.add_rows(top[head.first :])
            while more := list(islice(rows, 1000)):
                table.add_rows(more)
    return table


class _Root(Exception):
    """The first element has begun, so no declaration can follow."""


def _check_parts(file: IO[bytes]) -> None:
    """Refuse a huge workbook, and XML entities, which openpyxl would expand."""

    def refuse(*_: Any) -> None:
        raise FormatError("the workbook declares XML entities, which are not expanded")

    def stop(*_: Any) -> None:
        raise _Root

    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise FormatError(f"unpacked, the workbook is larger than the limit of {limits.WORKBOOK_BYTES:,} bytes")
        for part in archive.infolist():
            parser = expat.ParserCreate()
            parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
            with archive.open(part) as contents, suppress(_Root, expat.ExpatError):  # a picture is no XML
                parser.ParseFile(contents)


def _choose_sheet(book: Any, options: Options, source: Source) -> Any:
    """The one that is asked for, or the only one that holds a table, or the only table that names its ends."""
    names = [sheet.title for sheet in book.worksheets]
    if options.sheet is not None:
        found = [name for name in names if name.casefold() == str(options.sheet).casefold()]
        if not found:
            raise FormatError(f"there is no sheet {options.sheet!r}.{suggestion(options.sheet, names, 40)}")
        return book[found[0]]
    tops = {name: list(islice(_rows(book[name], options), 20)) for name in names}
    tables = [name for name in names if any(len(row.cells) - row.cells.count("") > 1 for row in tops[name])]
    found = [name for name in tables if any(is_named(row, options) for row in tops[name])] or tables or names[:1]
    if len(found) != 1:
        raise FormatError(f"the workbook has the sheets {str(found)[1:-1]}: choose with sheet= (--sheet)")
    if len(tables) > 1:
        source.warnings.append(f"of the sheets {str(tables)[1:-1]}, {found[0]!r} was read: see sheet= (--sheet)")
    return book[found[0]]


def _rows(sheet: Any, options: Options) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > limits.SHEET_ROWS:
            raise FormatError(f"the sheet has more rows than the limit of {limits.SHEET_ROWS:,}")
        cells = [_text(value, options.decimal or ".") for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells and line > options.skip:
            yield Row(line, cells)


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) <= 2**53 else repr(value).replace(".", mark)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value).strip(BLANKS).replace("\0", "")
