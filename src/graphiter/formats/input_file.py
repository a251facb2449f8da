"""The one place that reads input: a path, an open file or standard input, compressed or not."""

from __future__ import annotations

import importlib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from itertools import chain
from typing import IO, Any, NamedTuple

from graphiter.core.errors import FormatError, GraphError
from graphiter.formats import limits
from graphiter.formats.decoding import Decoder, count_lines

CHUNK = 1 << 18
"""Bytes read at a time. The arrays that parse so many fit in the processor's cache."""

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"\x28\xb5\x2f\xfd": "zstd"}
_COMPRESSIONS |= {b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)}
_PACKED_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".zst": "zstd", ".zip": "zip"}


class Block(NamedTuple):
    """Whole lines of UTF-8, each ended by a line feed, and the number of the first."""

    line: int
    data: bytes


class Source(ExitStack):
    """A file's contents, which can be gone through once. `head` and `sample` look ahead without using them up."""

    def __init__(self, file: Any, encoding: str | None = None) -> None:
        super().__init__()
        if (isinstance(file, str) and file == "-") or file is sys.stdin:
            file, name = getattr(sys.stdin, "buffer", sys.stdin), "standard input"
        elif isinstance(file, str | os.PathLike):
            name = os.fsdecode(file)
        elif hasattr(file, "read"):
            name = file.name if isinstance(getattr(file, "name", None), str) else "the open file"
        else:
            raise GraphError(f"read takes a path or an open file, not a {type(file).__name__}")
        self.name = self._inner_name = name
        self.warnings: list[str] = []
        self.size: int | None = None
        """The bytes on disk, if that is known. `position` says how many of them have been read."""
        self.position = 0
        self.on_disk: IO[bytes] | None = None
        """The file itself, if it was given by its path and needs no unpacking."""
        self.is_workbook = False
        self.given_encoding = encoding
        self._file, self._is_text = file, False

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        """Close what was opened here, and put the file's name into an error."""
        if isinstance(error, FormatError) and error.file is None:
            error.file = self.name
        super().__exit__(kind, error, traceback)

    def open(self) -> None:
        file = self._file
        if not hasattr(file, "read"):
            file = self.enter_context(open(file, "rb"))  # noqa: SIM115
            if file.seekable():
                self.on_disk, self.size = file, os.fstat(file.fileno()).st_size
        self._start(self._raw(file))
        if not self.head:
            raise FormatError("the file is empty")
        for _ in range(3):
            packing = next((name for mark, name in _COMPRESSIONS.items() if self.head.startswith(mark)), None)
            if packing:
                self._start(_unpacked(_opener(packing)(io.BufferedReader(_Stream(self._bytes)))))
            elif not (self.head.startswith(b"PK\x03\x04") and self._unzip()):
                break
            self.on_disk = None
        if self.head[257:262] == b"ustar" and b"\0" in self.head[:257]:
            raise FormatError("this is a tar archive: unpack it, and read the graph's file")
        self.decoder = Decoder("utf-8" if self._is_text else self.given_encoding, self.warnings.append)

    def _raw(self, file: Any) -> Iterator[bytes]:
        while True:
            try:
                chunk = file.read(CHUNK)
                if isinstance(chunk, str):
                    chunk, self._is_text = chunk.encode(), True
            except UnicodeError as error:
                raise FormatError(f"{error}: open the file in binary mode, or give its path") from None
            if not chunk:
                return
            self.position += len(chunk)
            yield chunk

    def _start(self, chunks: Iterator[bytes]) -> None:
        self.head = b""
        while len(self.head) < 1024 and (chunk := next(chunks, b"")):
            self.head += chunk
        self._bytes: Iterator[bytes] = chain([self.head], chunks)

    def _unzip(self) -> bool:
        import zipfile

        file = self.seekable()
        with damage("the zip archive"):
            archive = self.enter_context(zipfile.ZipFile(file))
            names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
            if "[Content_Types].xml" in names:
                self.is_workbook = True
                return False
            if len(names) != 1:
                raise FormatError(f"the archive holds {len(names)} files ({', '.join(names):.200}): unpack one of them")
            self._inner_name = names[0]
            self._start(_unpacked(archive.open(names[0])))
        return True

    @property
    def suffix(self) -> str:
        return split_suffix(self._inner_name)[0]

    def seekable(self) -> IO[bytes]:
        """The bytes as a file on disk, from its start. What is not one yet is copied to a temporary file."""
        if self.on_disk is None:
            import tempfile

            self.on_disk = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            self.on_disk.writelines(self._bytes)
        self.on_disk.seek(0)
        return self.on_disk

    @cached_property
    def _text(self) -> tuple[bytes, Iterator[bytes]]:
        chunks, start = self.decoder.clean(self._bytes), b""
        while len(start) < 1 << 16 and (chunk := next(chunks, None)) is not None:
            start += chunk
        return start, chunks

    @cached_property
    def sample(self) -> str:
        """The start of the text."""
        return self._text[0][: 1 << 16].decode(errors="ignore")

    def chunks(self) -> Iterator[bytes]:
        """The text as UTF-8, cut anywhere."""
        return chain([self._text[0]], self._text[1])

    def blocks(self) -> Iterator[Block]:
        line, held = 1, bytearray()
        for chunk in self.chunks():
            end = chunk.rfind(b"\n") + 1
            if len(held) + (chunk.find(b"\n") if end else len(chunk)) > limits.LINE_BYTES:
                raise FormatError(f"the line is longer than the limit of {limits.LINE_BYTES:,} bytes", line=line)
            if end:
                data = b"".join([held, memoryview(chunk)[:end]])
                held.clear()
                yield Block(line, data)
                line += count_lines(data)
            held += chunk[end:]
        if last := held.rstrip(b"\x1a"):  # DOS ends a text with Ctrl-Z
            yield Block(line, bytes(last) + b"\n")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number."""
        for line, data in self.blocks():
            yield from enumerate(data.decode().split("\n")[:-1], line)


def split_suffix(name: str) -> tuple[str, str | None]:
    """The suffix that says what a file holds, and the compression that a further suffix stands for."""
    stem, suffix = os.path.splitext(name.lower())
    return (os.path.splitext(stem)[1], _PACKED_SUFFIXES[suffix]) if suffix in _PACKED_SUFFIXES else (suffix, None)


@contextmanager
def damage(what: str) -> Iterator[None]:
    """Another library's parser raises errors of every kind on a damaged file. This makes them all a FormatError."""
    try:
        yield
    except (GraphError, MemoryError):
        raise
    except Exception as error:
        raise FormatError(f"{what} is damaged or cut off: {error}") from error


def extra(module: str, name: str) -> Any:
    """An optional dependency, which the extra `name` installs."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise FormatError(f"reading {name} needs another package: pip install 'graphiter[{name}]'") from None


def _opener(packing: str) -> Any:
    if packing != "zstd":
        return importlib.import_module(packing).open
    for module in "compression.zstd", "backports.zstd":
        try:
            return importlib.import_module(module).open
        except ImportError:
            continue
    raise FormatError("reading Zstandard needs Python 3.14, or another package: pip install backports.zstd")


def _unpacked(file: IO[bytes]) -> Iterator[bytes]:
    with damage("the compressed file"), file:
        while chunk := file.read(CHUNK):
            yield chunk


class _Stream(io.RawIOBase):
    """Chunks as a file."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks, self.rest = chunks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(self.chunks, b""))
        count = min(len(buffer), len(self.rest))
        buffer[:count], self.rest = self.rest[:count], self.rest[count:]
        return count
