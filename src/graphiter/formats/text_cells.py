"""Cuts a block of text into cells and reads whole numbers from them, with no Python object for each cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError

_MARGIN = b"\n" * 24  # so that three words of eight bytes can be read before any cell's end
_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)


class Cells:
    """Cell i is `data[starts[i]:ends[i]]`."""

    def __init__(self, data: Any, starts: Any, ends: Any) -> None:
        self.data, self.starts, self.ends = data, starts, ends

    @staticmethod
    def of(texts: Sequence[str]) -> Cells:
        """From texts that hold no zero byte."""
        return Cells.within("\0".join([*texts, ""]).encode())

    @staticmethod
    def within(joined: bytes) -> Cells:
        data = np.frombuffer(_MARGIN + joined, np.uint8)
        ends = np.flatnonzero(data == 0)
        return Cells(data, np.concatenate([[len(_MARGIN)], ends + 1])[:-1], ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Any) -> Cells:
        return Cells(self.data, self.starts[which], self.ends[which])

    def initials(self) -> Any:
        """The first byte of each cell; of an empty one, the byte that ends it."""
        return self.data.take(self.starts)

    def joined(self) -> bytes:
        """The cells, each ended by a zero byte."""
        sizes = self.ends - self.starts + 1
        stops = np.cumsum(sizes)
        picked = self.data.take(np.repeat(self.ends + 1 - stops, sizes) + np.arange(stops[-1] if len(stops) else 0))
        picked[stops - 1] = 0
        return picked.tobytes()  # type: ignore[no-any-return]

    def texts(self) -> list[str]:
        return texts_in(self.joined())

    def _words(self) -> Any:
        """Item i is the eight bytes from `data[i]` on."""
        return np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))

    def padded(self, width: int) -> Any:
        """A row of `width` words for each cell, which holds its bytes and zeros."""
        rows, words, sizes = np.empty((len(self), width), np.uint64), self._words(), self.ends - self.starts
        for index in range(width):
            wanted = _LAST_BYTES.take(sizes - 8 * index, mode="clip")
            rows[:, index] = words[np.maximum(self.ends - 8 * (index + 1), 0)] & wanted
        return rows

    def integers(self) -> Any:
        """The cells as int64 if each is spelt exactly as Python prints an integer of up to 18 digits; else None."""
        if not len(self):
            return np.zeros(0, np.int64)
        initials, digits = self.initials(), self.ends - self.starts
        negative = initials == ord("-")
        if signed := negative.any():
            digits -= negative
            initials = self.data.take(self.ends - digits)
        longest = int(digits.max())
        if longest > 18 or digits.min() < 1 or ((initials == ord("0")) & ((digits > 1) | negative)).any():
            return None
        words = self._words()
        values = None
        for done in range(0, longest, 8):
            part = _eight_digits(words[self.ends - (done + 8)], _LAST_BYTES.take(digits - done, mode="clip"))
            if part is None:
                return None
            values = part if values is None else values + part * 10**done
        return np.negative(values, out=values, where=negative) if signed else values  # type: ignore[arg-type]


def _eight_digits(words: Any, wanted: Any) -> Any:
    """The numbers that the wanted bytes of each word spell. Neighbouring digits are summed in three rounds."""
    words ^= ord("0") * _EACH_BYTE
    words &= wanted
    if np.bitwise_or.reduce((words + (0x80 - 10) * _EACH_BYTE) | words) & (0x80 * _EACH_BYTE):  # a byte above 9
        return None
    for bits, scale, keep in (8, 10, 0x00FF00FF00FF00FF), (16, 100, 0x0000FFFF0000FFFF), (32, 10_000, 0xFFFFFFFF):
        words *= (scale << bits) + 1
        words >>= bits
        words &= keep
    return words.view(np.int64)


def texts_in(joined: bytes) -> list[str]:
    return joined.decode().split("\0")[:-1]


class Lines:
    """The lines of a block. Line i has the number `numbers[i]`, and `counts[i]` cells from `cells[firsts[i]]` on."""

    def __init__(self, cells: Cells, firsts: Any, counts: Any, numbers: Any) -> None:
        self.cells, self.firsts, self.counts, self.numbers = cells, firsts, counts, numbers

    @staticmethod
    def split(line: int, block: bytes, delimiter: str | None = None) -> Lines:
        """Cut at each delimiter, which is one ASCII character, or at each run of white space."""
        data = np.frombuffer(_MARGIN + block, np.uint8)
        breaks = data <= 32 if delimiter is None else (data == ord(delimiter)) | (data == 10)
        cuts = np.flatnonzero(breaks)[len(_MARGIN) - 1 :]
        cells = Cells(data, cuts[:-1] + 1, cuts[1:])
        stops = np.flatnonzero(data.take(cells.ends) == 10) + 1
        if delimiter is None and not (filled := cells.starts != cells.ends).all():
            cells, stops = cells[filled], np.cumsum(filled)[stops - 1]
        counts = np.diff(stops, prepend=0)
        return Lines(cells, stops - counts, counts, np.arange(line, line + len(stops)))

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, which: Any) -> Lines:
        return Lines(self.cells, self.firsts[which], self.counts[which], self.numbers[which])

    def where(self, mask: Any) -> Lines:
        return self if mask.all() else self[mask]

    def initials(self) -> Any:
        """The first byte of each line's first cell, and 0 where it has none."""
        if not len(self.cells):
            return np.zeros(len(self), np.uint8)
        return self.cells.data.take(self.cells.starts.take(self.firsts, mode="clip")) * (self.counts > 0)

    def words(self, index: int) -> list[str]:
        return self.cells[self.firsts[index] : self.firsts[index] + self.counts[index]].texts()

    def column(self, index: int) -> Cells:
        width = self.counts[0] if len(self) else 0
        if width and width * len(self) == len(self.cells) and (self.counts == width).all():
            return self.cells[index::width]
        return self.cells[self.firsts + index]

    def refuse(self, wrong: Any, expected: str) -> None:
        """Raise an error for the first line that `wrong` marks, if there is one."""
        if wrong.any():
            index = int(wrong.argmax())
            found = " ".join(self.words(index))
            raise FormatError(f"expected {expected}, and found {found!r:.80}", line=int(self.numbers[index]))


def node_numbers(cells: Cells, lines: Any, size: int) -> Any:
    """The positions of nodes that a file numbers from 1 to `size`. `lines` has the line of each cell."""
    values = cells.integers()
    if values is None or (len(values) and (values.min() < 1 or values.max() > size)):
        values = np.array([node_number(*each, size) for each in zip(cells.texts(), lines.tolist(), strict=True)])
    values -= 1
    return values.astype(np.int32 if size < 2**31 else np.int64)


def node_number(word: str, line: int, size: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 20 and 1 <= int(word) <= size):
        raise FormatError(f"{word!r:.40} is no node: the nodes are numbered from 1 to {size}", line=line)
    return int(word)


def concatenated(pieces: list[Any], dtype: Any = np.int32) -> Any:
    """One array from a list of pieces, which is emptied to free them."""
    whole = np.concatenate(pieces) if pieces else np.zeros(0, dtype)
    pieces.clear()
    return whole
