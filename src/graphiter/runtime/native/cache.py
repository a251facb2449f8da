"""Finds the machine code for a text and a layout: in memory, on disk, or by compiling it."""

from __future__ import annotations

import contextlib
import hashlib
import marshal
import os
import threading
from collections.abc import Callable, Hashable
from pathlib import Path
from struct import Struct
from types import FunctionType
from typing import NamedTuple

from graphiter.core.compilable import is_ours
from graphiter.core.errors import NotNative
from graphiter.runtime.native.fingerprint import fingerprint, reachable_text
from graphiter.runtime.native.layout import Layout
from graphiter.runtime.native.loader import Compiled, Loaded, load


class Code(NamedTuple):
    loaded: Loaded
    words: Struct
    """Packs the layout's words."""


_loaded: dict[Hashable, Code | str] = {}  # a text says why compiling failed
_lock = threading.RLock()


def machine_code(
    functions: tuple[FunctionType, ...], layout: Layout, details: Hashable, build: Callable[[bool], Compiled]
) -> Code:
    """Raises NotNative if there is none.

    `details` is what else decides the code, as plain values. `build` compiles it, and is told whether any of the text
    is the user's.
    """
    foreign = layout.foreign or not is_ours(functions[0])
    key = functions, layout.shape, details, foreign and reachable_text(functions, layout.classes)
    found = _loaded.get(key)  # hashing a shape takes microseconds, so it is done once
    if found is None:
        with _lock:
            if key not in _loaded:
                try:
                    name = fingerprint(functions, (details, layout.shape), layout.classes)
                    words = "".join("d" if type(word) is float else "q" for word in layout.words)
                    _loaded[key] = Code(load(_read(name) or _write(name, build(foreign))), Struct(f"={words}"))
                except NotNative as error:
                    _loaded[key] = str(error)
        found = _loaded[key]
    if isinstance(found, str):
        raise NotNative(found)
    return found


def _folder() -> Path:
    if chosen := os.environ.get("GRAPHITER_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "graphiter"


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()


def _read(name: str) -> Compiled | None:
    """The file holds a checksum, the notes and the object code. A damaged one is no hit."""
    try:
        data = (_folder() / name).read_bytes()
    except (OSError, RuntimeError):  # RuntimeError: there is no home folder
        return None
    body = data[32:]
    return Compiled(*marshal.loads(body)) if data[:32] == _checksum(name, body) else None


def _write(name: str, compiled: Compiled) -> Compiled:
    """Processes that race each put a whole file in place. Where nothing can be written, each compiles for itself."""
    body = marshal.dumps(tuple(compiled))
    with contextlib.suppress(OSError, RuntimeError):
        folder = _folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = folder / f"{name}.{os.urandom(8).hex()}"
        try:
            draft.write_bytes(_checksum(name, body) + body)
            draft.replace(folder / name)
        finally:
            draft.unlink(missing_ok=True)
    return compiled
