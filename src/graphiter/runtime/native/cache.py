"""Finds the machine code for a function and a layout: in memory, on disk, or by compiling it."""

from __future__ import annotations

import contextlib
import hashlib
import os
import threading
from collections.abc import Callable
from pathlib import Path
from struct import Struct
from typing import Any, NamedTuple

from graphiter.core.compilable import is_ours
from graphiter.core.errors import NotNative
from graphiter.runtime.native.fingerprint import fingerprint, reachable_text
from graphiter.runtime.native.layout import BOOL, FLOAT, INT, Layout
from graphiter.runtime.native.loader import Compiled, Loaded, load


class Code(NamedTuple):
    loaded: Loaded
    words: Struct
    """Packs the layout's words."""
    state: Struct
    """Packs its mutable fields; the budget, whose word also takes the result; and the flag of success."""


_FORMATS = {INT: "q", FLOAT: "d", BOOL: "?7x"}
_loaded: dict[Any, Code | str] = {}  # a text says why compiling failed
_lock = threading.Lock()


def machine_code(function: Callable[..., Any], layout: Layout, order: tuple[int, ...]) -> Code:
    """For a call with the arguments at the places in `order`, and a budget. Raises NotNative if there is none."""
    foreign = layout.foreign or not is_ours(function)
    key = function, layout.shape, order, foreign and reachable_text(function, layout.classes)
    found = _loaded.get(key)  # hashing a shape takes microseconds, so it is done once
    if found is None:
        with _lock:
            if key not in _loaded:
                try:
                    words = "".join("d" if type(word) is float else "q" for word in layout.words)
                    state = "".join(_FORMATS[shape] for shape in layout.formats)
                    loaded = load(_object_code(function, layout, order, foreign))
                    _loaded[key] = Code(loaded, Struct(f"={words}"), Struct(f"={state}qq"))
                except NotNative as error:
                    _loaded[key] = str(error)
        found = _loaded[key]
    if isinstance(found, str):
        raise NotNative(found)
    return found


def _object_code(function: Any, layout: Layout, order: tuple[int, ...], foreign: bool) -> Compiled:
    name = fingerprint(function, (order, layout.shape), layout.classes)
    compiled = _read(name)
    if compiled is None:
        from graphiter.runtime.native.compiler.entry import compile_entry

        compiled = compile_entry(function, layout.shape, order, foreign)
        _write(name, compiled)
    return compiled


def _folder() -> Path:
    if chosen := os.environ.get("GRAPHITER_CACHE_DIR"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "graphiter"


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()


def _read(name: str) -> Compiled | None:
    """The file holds a checksum, one letter for the result's kind, and the object code. A damaged one is no hit."""
    try:
        data = (_folder() / name).read_bytes()
    except (OSError, RuntimeError):  # RuntimeError: there is no home folder
        return None
    body = data[32:]
    return Compiled(chr(body[0]), body[1:]) if data[:32] == _checksum(name, body) else None


def _write(name: str, compiled: Compiled) -> None:
    """Processes that race each put a whole file in place. Where nothing can be written, each compiles for itself."""
    body = compiled.kind.encode() + compiled.object_code
    with contextlib.suppress(OSError, RuntimeError):
        folder = _folder()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = folder / f"{name}.{os.urandom(8).hex()}"
        try:
            draft.write_bytes(_checksum(name, body) + body)
            draft.replace(folder / name)
        finally:
            draft.unlink(missing_ok=True)
