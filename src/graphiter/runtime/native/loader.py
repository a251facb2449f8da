"""Turns object code into a function that can be called. It needs only llvmlite, which imports far faster than Numba."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

ENTRY = "graphiter_entry"
ALLOCATORS = ("PyMem_RawMalloc", "PyMem_RawRealloc")
"""All that machine code needs of Python. They work without the GIL."""

_Entry = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.c_char_p)  # ctypes releases the GIL around the call


class Compiled(NamedTuple):
    notes: Any
    """Plain values that say how to call it: for a function, whether it returns "b", "i" or "f"."""
    object_code: bytes


class Loaded(NamedTuple):
    notes: Any
    entry: Callable[[bytes, Any], None]
    """Takes the words and the state."""
    owner: Any
    """Keeps the code in memory."""


@cache
def _host() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def processor() -> str:
    return f"{llvmlite.__version__} {_host()}"


def target_machine() -> Any:
    triple, cpu, features = _host()
    return llvm.Target.from_triple(triple).create_target_machine(cpu=cpu, features=features, opt=3, jit=True)


def load(compiled: Compiled) -> Loaded:
    if not compiled.object_code:
        return Loaded(compiled.notes, _Entry(), None)
    for name in ALLOCATORS:
        llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(compiled.object_code))
    engine.finalize_object()
    return Loaded(compiled.notes, _Entry(engine.get_function_address(ENTRY)), engine)
