"""Gives a column of text its type. It becomes numbers only if every cell is one, or is missing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.text_cells import Cells, concatenated, texts_in
from graphiter.graphs.columns import array_of, objects

MISSING = frozenset(["", "-", "?", "na", "n/a", "#n/a", "null", "none", "\\n"])
"""In any case, and only among numbers."""

_SPACES = " '\u00a0\u2009\u202f\u2019"
_NUMBER = (
    r"[-+\u2212]?(?:(?:(?:0|[1-9][0-9]{{0,{digits}}}|[1-9][0-9]{{0,2}}(?:[{groups}][0-9]{{3}}){{1,99}})"
    r"(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[-+]?[0-9]+)?|inf|infinity|nan)"
)
_SPELLINGS = {
    mark: (
        _NUMBER.format(mark=mark, groups=groups + _SPACES, digits=limits.DIGITS - 1),
        str.maketrans(mark + "\u2212", ".-", groups + _SPACES),
    )
    for mark, groups in (".,", ",.")
}


class Ambiguous(FormatError):
    """A column reads as different numbers with a decimal point and with a decimal comma."""


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark. One with a leading zero, as 007, is a code."""
    return any(re.fullmatch(pattern, text, re.I | re.A) for pattern, _ in _SPELLINGS.values())


def is_integer(text: str) -> bool:
    """Whether the text is exactly what Python prints for an integer."""
    return len(text) <= limits.DIGITS and re.fullmatch("0|-?[1-9][0-9]*", text) is not None


class Column:
    """Cells as they are read. A piece is held as integers if that loses nothing, and else as joined text."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.pieces: list[Any] = []
        self._lines: list[Any] = []
        self.count = self.longest = 0
        self.mark: str | None = None
        """The decimal mark, if `typed` has found that only one fits."""

    def add(self, cells: Cells, lines: Any) -> None:
        if not len(cells):
            return
        self.count += len(cells)
        self.longest = max(self.longest, int((cells.ends - cells.starts).max()))
        values = cells.integers()
        if values is not None and values.min() >= -(2**31) and values.max() < 2**31:
            values = values.astype(np.int32)
        self.pieces.append(cells.joined() if values is None else values)
        in_a_row = lines[-1] - lines[0] == len(lines) - 1
        self._lines.append(range(lines[0], lines[-1] + 1) if in_a_row else lines if values is None else [])

    def is_integers(self) -> bool:
        return not any(isinstance(piece, bytes) for piece in self.pieces)

    def texts(self) -> Iterator[list[str]]:
        """The cells as they were spelt, piece by piece."""
        return (texts_in(joined(piece)) for piece in self.pieces)

    def _cells(self) -> Iterator[tuple[str, int]]:
        """Each cell that is not held as an integer, with its line."""
        for piece, lines in zip(self.pieces, self._lines, strict=True):
            if isinstance(piece, bytes):
                yield from zip(texts_in(piece), map(int, lines), strict=True)

    def numbers(self) -> Any:
        """For a format that allows nothing but numbers, as C spells them."""
        pieces = []
        for piece, lines in zip(self.pieces, self._lines, strict=True):
            if isinstance(piece, bytes):
                values = _plain(piece)
                piece = array_of([*map(number, texts_in(piece), map(int, lines))]) if values is None else values
            pieces.append(piece)
        return _merged(pieces)

    def typed(self, decimal: str | None = None, usual: str | None = None) -> Any:
        """Numbers, or else texts. `usual` is the decimal mark that goes with the file's delimiter."""
        if self.is_integers():
            return _merged(self.pieces)
        if decimal:
            values = self._under(decimal)
            return self._as_text() if values is None else values
        first, second = (",", ".") if usual == "," else (".", ",")
        values = self._under(first)
        if values is None:
            values, self.mark = self._under(second), second
            if values is None:
                self.mark = None
                return self._as_text()
            return values
        # Both marks fit only where each one that occurs could separate thousands, as in 1,234.
        marks = [mark for mark in ".," if any(mark.encode() in p for p in self.pieces if isinstance(p, bytes))]
        if marks and self._under(second) is None:
            self.mark = first
        elif second in marks:
            text, line = next(cell for cell in self._cells() if second in cell[0])
            raise Ambiguous(
                f"{text!r} in column {self.name!r} may have a decimal mark or a thousands separator: "
                "give the decimal mark with decimal='.' or decimal=',' (--decimal)",
                line=line,
            )
        return values

    def _under(self, mark: str) -> Any:
        pieces = []
        for piece in self.pieces:
            if isinstance(piece, bytes):
                piece = _spelt(piece, mark)
                if piece is None:
                    return None
            pieces.append(piece)
        values = _merged(pieces)
        return None if not _has_values(values) else values

    def _as_text(self) -> Any:
        shared: dict[str, str | None] = {"": None}  # equal cells become one object
        return concatenated([objects([*map(shared.setdefault, texts, texts)]) for texts in self.texts()], object)


def joined(piece: Any) -> bytes:
    """A column's piece as text."""
    return piece if isinstance(piece, bytes) else "".join(f"{value}\0" for value in piece.tolist()).encode()


def number(text: str, line: int | None) -> int | float:
    try:
        if "_" not in text and len(text) <= limits.DIGITS:
            return int(text) if text.strip().lstrip("+-").isdigit() else float(text)
    except ValueError:
        pass
    raise FormatError(f"expected a number, and found {text!r:.40}", line=line)


def _plain(piece: bytes) -> Any:
    """The quick way for floats that no rule but Python's own concerns; None for all else."""
    if piece.translate(None, b"0123456789.eE+-\0") or b"." not in piece:
        return None
    try:
        values = np.array([*map(float, piece.split(b"\0")[:-1])])
    except ValueError:
        return None
    return values if np.abs(values).max() < 2**53 else None


def _spelt(piece: bytes, mark: str) -> Any:
    """The cells as numbers with this decimal mark, or None if one of them is neither a number nor missing."""
    if (b"," if mark == "." else b".") not in piece and not re.search(rb"\x00[-+]?0[0-9]", b"\0" + piece):
        values = _plain(piece.replace(b",", b"."))
        if values is not None:
            return values
    pattern, plain = _SPELLINGS[mark]
    matches, found = re.compile(pattern, re.I | re.A).fullmatch, list[Any]()
    for text in texts_in(piece):
        if matches(text) and len(text) <= limits.DIGITS:
            found.append(number(text.translate(plain), None))
        elif text.lower() in MISSING:
            found.append(None)
        else:
            return None
    if all(value is None for value in found):
        return np.ma.MaskedArray(np.zeros(len(found), np.int64), True)
    return array_of(found)


def _merged(pieces: list[Any]) -> Any:
    kinds = {piece.dtype.kind for piece in pieces}
    wide = (np.abs(piece).max() > 2**53 for piece in pieces if piece.dtype == np.int64)
    if "O" in kinds or (len(kinds) > 1 and any(wide)):
        return array_of([value for piece in pieces for value in piece.tolist()])
    if any(hasattr(piece, "mask") for piece in pieces):
        return np.ma.concatenate(pieces)  # type: ignore[no-untyped-call]
    return concatenated(pieces.copy())


def _has_values(column: Any) -> bool:
    return not (hasattr(column, "mask") and column.mask.all())


def is_quantity(column: Any) -> bool:
    """Whether a column could be meant as lengths. A few typing errors must not make it pass for text."""
    if column.dtype != object:
        return bool(column.dtype.kind in "iuf") and _has_values(column)
    values = [value for value in column[:: len(column) // 1000 + 1].tolist() if value is not None]
    numbers = sum(
        is_number(value) or value.isdigit()
        if isinstance(value, str)
        else hasattr(value, "__float__") and not isinstance(value, bool)
        for value in values
    )
    return numbers > 0 and 2 * numbers >= len(values)
