"""CSV, TSV and edge lists cut by white space.

`Dialect.rows` defines what the text means. `Dialect.columns` is a quick way through a block that has only regular rows.
The csv module is not used because it cannot tell the spaces inside quotes, which count, from those outside.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.input_file import Block, Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.table_headers import Row, find_head, is_named
from graphiter.formats.text_cells import Cells, Lines
from graphiter.formats.text_table import Table

BLANKS = " \t\v\f\u00a0\u200b\u202f\u3000\ufeff"
FORMULA = r"'*[=+\-@\t\r]"
"""What a spreadsheet would run. Such a text is written in quotes after an apostrophe, which is taken off again here."""

_QUOTED = r'"((?:[^"]++|"")*+)"'


class Dialect:
    """`delimiter` is one character, or None for any run of white space."""

    def __init__(self, delimiter: str | None) -> None:
        self.delimiter = delimiter
        self.comment: list[str] = []
        """The cells of the last comment above the first row."""
        self._has_rows = False

    def split(self, text: str) -> list[str] | None:
        """The cells of a row, or None if it ends inside quotes. Among tabs, a row of numbers may have spaces."""
        delimiter = self.delimiter
        if '"' not in text:
            if delimiter is None or (delimiter == "\t" and re.fullmatch(r"[-0-9.]++( ++[-0-9.]++)++ *", text)):
                return re.findall(f"[^\0- {BLANKS}]+", text)
            return [cell.strip(BLANKS) for cell in text.split(delimiter)]
        if delimiter is None:
            pattern = f"[\0- {BLANKS}]*+(?:{_QUOTED}(?![^\0- {BLANKS}])|([^\0- {BLANKS}]+))"
        else:
            blanks, cut = BLANKS.replace(delimiter, ""), re.escape(delimiter)
            pattern, text = f"[{blanks}]*+(?:{_QUOTED}[{blanks}]*+|([^{cut}]*+)){cut}", text + delimiter
        cells = []
        for match in re.finditer(pattern, text if delimiter else text.rstrip(BLANKS)):
            quoted, bare = match.groups()
            if quoted is not None:
                is_guarded = quoted[:1] == "'" and re.match(FORMULA, quoted)
                cells.append((quoted[1:] if is_guarded else quoted).replace('""', '"'))
            elif bare[:1] == '"' and not re.compile(_QUOTED).match(text, match.start(2)):
                return None
            else:
                cells.append(bare.strip(BLANKS))
        return cells

    def is_comment(self, text: str) -> bool:
        """Only whole lines are comments. Between delimiters, a first cell such as #python is a node."""
        text = text.lstrip(" ")
        if not text.startswith(("#", "%")):
            return False
        return self.delimiter is None or text[1:2] in (" ", text[0]) or self.delimiter not in text

    def rows(self, block: Block, more: Iterator[Block]) -> list[Row]:
        """The rows of a block that are not empty. Where quotes are open at its end, it goes on into `more`."""
        rows, texts, index = [], block.data.decode().split("\n")[:-1], 0
        while index < len(texts):
            text, line = texts[index], block.line + index
            index += 1
            if self.is_comment(text):
                if not self._has_rows:
                    self.comment = self.split(text.lstrip("#% ")) or []
                continue
            cells, parts, size = self.split(text), [text], len(text)
            while cells is None:
                if index == len(texts):
                    texts += next(more, Block(0, b"")).data.decode().split("\n")[:-1]
                if index == len(texts) or size > limits.LINE_BYTES or len(parts) > limits.LINES_OF_A_ROW:
                    raise FormatError("a quotation mark opens a field here, and none closes it", line=line)
                parts.append(texts[index])
                size, index = size + len(texts[index]), index + 1
                if parts[-1].count('"') and '"' in parts[-1].replace('""', ""):
                    cells = self.split("\n".join(parts))
            if any(cells):
                rows.append(Row(line, cells))
                self._has_rows = True
        return rows

    def columns(self, block: Block, table: Table) -> list[Cells] | None:
        """The cells by column, or None unless each line is a row of the table's width with all its nodes."""
        data, width = block.data, len(table.names)
        odd_blanks = BLANKS[2:4] if data.isascii() else BLANKS[2:]
        if not (self.delimiter or " ").isascii() or any(blank.encode() in data for blank in odd_blanks):
            return None
        lines = Lines.split(*block, self.delimiter)
        if (lines.counts != width).any():
            return None
        cells = lines.cells
        if self.delimiter and any(blank in data for blank in {b" ", b"\t"} - {self.delimiter.encode()}):
            _trim(cells)
        initials = cells[::width].initials()
        if ((initials == ord("#")) | (initials == ord("%"))).any() or (b'"' in data and not _unquote(cells, data)):
            return None
        columns = [cells[index::width] for index in range(width)]
        if any((columns[key].starts == columns[key].ends).any() for key in table.keys):
            return None
        return None if table.head.has_names and _holds(columns[-1], table.head.names[-1].encode()) else columns


def _trim(cells: Cells) -> None:
    for edge, step, inside in (cells.starts, 1, 0), (cells.ends, -1, -1):
        found = cells.data.take(edge + inside)
        padded = np.flatnonzero(((found == 32) | (found == 9)) & (cells.starts < cells.ends))
        if len(padded):
            solid = np.flatnonzero((cells.data != 32) & (cells.data != 9))
            nearest = solid[np.searchsorted(solid, edge[padded]) + inside] - inside
            edge[padded] = np.clip(nearest, cells.starts[padded], cells.ends[padded])


def _unquote(cells: Cells, data: bytes) -> bool:
    """Take off the quotes, unless one of them does more than enclose a whole cell."""
    quoted = (cells.initials() == 34) & (cells.data.take(cells.ends - 1) == 34) & (cells.ends - cells.starts > 1)
    if 2 * np.count_nonzero(quoted) != data.count(b'"') or b"\"'" in data:
        return False
    cells.starts, cells.ends = cells.starts + quoted, cells.ends - quoted
    return True


def _holds(cells: Cells, text: bytes) -> bool:
    alike = cells[(cells.ends - cells.starts == len(text)) & (cells.initials() == (text or b"\0")[0])]
    return bool(text) and text + b"\0" in alike.joined()


def _sniff(texts: list[str]) -> str | None:
    """The delimiter that makes a header of the first line, or else cuts the lines most evenly."""
    texts = [text for text in texts if text.strip(BLANKS) and not text.lstrip().startswith(("# ", "% "))][:200]
    texts = [text for text in texts if text[0] not in "#%"] or texts

    for delimiter in "\t;|,":
        if texts and is_named(Row(1, Dialect(delimiter).split(texts[0][:10_000]) or []), Options()):
            return delimiter

    def fit(delimiter: str | None) -> tuple[int, int]:
        """How many lines have the commonest number of cells above one, and that number."""
        widths = Counter(len(Dialect(delimiter).split(text[:10_000]) or "") for text in texts)
        return max(((times, width) for width, times in widths.items() if width > 1), default=(0, 0))

    fits = {delimiter: fit(delimiter) for delimiter in "\t;|," if 2 * sum(delimiter in t for t in texts) >= len(texts)}
    best = max(fits, key=lambda each: (fits[each][0], each == "\t", fits[each][1]), default=None)
    if best is None or not fits[best][0]:
        return None
    spaced = fit(None)
    if best == "\t" and spaced[0] > fits[best][0] and spaced[0] == len(texts):  # tabs that align the columns
        return None
    if best == "," and spaced[0] == len(texts) and all(re.fullmatch(r"([^\s,]+\s+){2}[-\d\s,]+", t) for t in texts):
        return None  # decimal commas
    return best


def _skipped(blocks: Iterator[Block], count: int) -> Iterator[Block]:
    for line, data in blocks:
        if line <= count:
            *passed, data = data.split(b"\n", count + 1 - line)
            line += len(passed)
        if data:
            yield Block(line, data)


def read_table(source: Source, options: Options, of_nodes: bool = False) -> Table:
    texts, skip = source.sample.split("\n")[options.skip :], options.skip
    if hint := re.match(r'"?sep=(.)"?\W*$', texts[0] if texts else ""):  # as Excel reads it
        texts, skip = texts[1:], skip + 1
    delimiter = options.delimiter or (hint[1] if hint else _sniff(texts))
    dialect, blocks = Dialect(None if delimiter == " " else delimiter), _skipped(source.blocks(), skip)
    rows: list[Row] = []
    while len(rows) < 100 and (block := next(blocks, None)):
        cut = block.data.find(b"\n", 1 << 15) + 1  # the rest of the block may go the quick way
        if 0 < cut < len(block.data):
            blocks = chain([Block(block.line + block.data.count(b"\n", 0, cut), block.data[cut:])], blocks)
            block = Block(block.line, block.data[:cut])
        rows += dialect.rows(block, blocks)
    ragged = dialect.delimiter is not None
    head = find_head(rows, options, dialect.comment, spaced=not ragged)
    table = Table(head, options, of_nodes)
    table.facts["delimiter"], table.usual_mark = delimiter or " ", "," if delimiter == ";" else None
    table.add_rows(rows[head.first :], ragged)
    for block in blocks:
        if columns := dialect.columns(block, table):
            table.add_cells(columns, range(block.line, block.line + len(columns[0])))
        else:
            table.add_rows(dialect.rows(block, blocks), ragged)
    return table


def parse(source: Source, options: Options) -> Draft:
    return read_table(source, options).draft(source.warnings.append)
