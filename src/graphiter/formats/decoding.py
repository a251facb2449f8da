"""From bytes in any encoding, with any line ends, to UTF-8 with line feeds."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from graphiter.core.errors import FormatError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ASK = "name the encoding with encoding= (--encoding), such as cp1250, cp1251, cp850, mac_roman or shift_jis"
# Read as Windows-1252, other code pages give runs of accented letters, or signs inside words.
_NOT_WESTERN = (
    rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]"
    rb"|[A-Za-z\xc0-\xff][\x82-\x84\x86-\x89\x8b\x98\x9b\xa1-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf][a-z\xe0-\xff]"
)


class Decoder:
    """Uses the encoding that it is given or that the file marks; else UTF-8, and failing that Windows-1252."""

    def __init__(self, encoding: str | None, warn: Callable[[str], None]) -> None:
        try:
            "".encode(encoding or "utf-8")
        except (LookupError, ValueError):
            raise FormatError(f"there is no text encoding called {encoding!r}") from None
        self.encoding, self.warn = encoding, warn

    def clean(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        head = next(chunks, b"")
        self.encoding = self.encoding or _marked(head)
        line, after_return, first = 1, False, True
        try:
            for chunk in filter(None, self._utf8(chain([head], chunks))):
                if first:
                    chunk, first = chunk.removeprefix(codecs.BOM_UTF8), False
                if after_return:
                    chunk = chunk.removeprefix(b"\n")
                after_return = chunk.endswith(b"\r")
                if b"\r" in chunk:
                    chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                if b"\0" in chunk:
                    line += chunk.count(b"\n", 0, chunk.index(b"\0"))
                    raise FormatError("this is not text, or it is damaged: it holds a zero byte", line=line)
                line += count_lines(chunk)
                yield chunk
        except UnicodeError as error:
            before = getattr(error, "object", b"")[: getattr(error, "start", 0)]
            line += before.count(b"\n") if isinstance(before, bytes) else 0
            raise FormatError(f"the text is not {self.encoding or 'UTF-8'}: {_ASK}", line=line) from None

    def _utf8(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")()
        guessing, western = self.encoding is None, False
        for chunk in chain(filter(None, chunks), [b""]):
            pending = decoder.getstate()[0]
            if guessing and not pending and chunk.isascii():
                yield chunk
                continue
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                chunk = pending + chunk
                if not guessing or not chunk[: error.start].isascii() or re.search(_NOT_WESTERN, chunk):
                    raise
                self.encoding, western = "cp1252", True
                decoder = codecs.getincrementaldecoder("cp1252")()
                text = decoder.decode(chunk)
                word = re.findall(r"\w{0,20}[^\0-\x7f]\w{0,20}", text[max(error.start - 20, 0) : error.start + 20])[0]
                self.warn(f"the text is not UTF-8 and was read as Windows-1252. If {word!r} is misspelt, {_ASK}")
            guessing = guessing and not western and text.isascii()
            yield text.encode()


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2], head[1:400:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if 3 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    if head.startswith(b"<?xml") and (match := re.match(rb"""[^>]*encoding=["']([\w-]+)""", head[:200])):
        name = match[1].decode()
        if not name.lower().startswith("utf"):  # an editor that changes the encoding leaves the declaration as it is
            return Decoder(name, print).encoding
    return None


def count_lines(data: bytes) -> int:
    """The number of line feeds. On long texts NumPy counts several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10))
