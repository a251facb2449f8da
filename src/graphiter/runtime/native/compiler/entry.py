"""Compiles to object code with one entry, which reads its arguments from blocks of words."""

from __future__ import annotations

import gc
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaWarning
from numba.core.registry import cpu_target

from graphiter.core.errors import NotNative
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.functions import Library, compile_function, forget
from graphiter.runtime.native.compiler.unpacking import Unpacker
from graphiter.runtime.native.layout import REASON, STEPS, Shape
from graphiter.runtime.native.loader import ALLOCATORS, ENTRY, Compiled, target_machine

_RESULTS = {types.Boolean: "b", types.Integer: "i", types.Float: "f"}
_RUNTIME = ("Py", "_Py", "NRT", "numba", "_Z")  # symbols that exist only in a process that has imported Numba


def compiled_by(emit: Callable[[Any], tuple[Any, Library | None]], foreign: bool) -> Compiled:
    """`emit` takes Numba's context, and gives the notes and the code. `foreign` says that some text is the user's."""
    with global_compiler_lock, _without_collecting(), warnings.catch_warnings():
        warnings.simplefilter("ignore", NumbaWarning)
        if foreign:
            forget()
        cpu_target.typing_context.refresh()
        cpu_target.target_context.refresh()
        try:
            notes, library = emit(cpu_target.target_context.subtarget(enable_nrt=False))
            if library is None:
                return Compiled(notes, b"")
            library.finalize()
        except NotNative:
            raise
        except Exception as error:  # Numba reports what it cannot compile with many types of error
            raise NotNative(cause_of(error)) from error
        return Compiled(notes, _object_code(library.get_llvm_str()))


def new_entry(module: Any) -> Any:
    """A builder for the function that takes the words and the state. Nothing else reaches those while it runs."""
    entry = ir.Function(module, ir.FunctionType(ir.VoidType(), [WORD.as_pointer()] * 2), ENTRY)
    for argument in entry.args:
        argument.add_attribute("noalias")
    return ir.IRBuilder(entry.append_basic_block())


def compile_function_entry(function: Any, shape: Shape, order: tuple[int, ...], foreign: bool) -> Compiled:
    return compiled_by(lambda context: _entry(context, function, shape, order, foreign), foreign)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes so many objects that the garbage collector would take a sixth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _entry(context: Any, function: Any, shape: Shape, order: tuple[int, ...], foreign: bool) -> tuple[str, Library]:
    library = Library(ENTRY)
    builder = new_entry(library.create_ir_module(ENTRY))
    words, state = builder.function.args
    unpacker = Unpacker(context, builder, words, state, foreign)
    unpacked = [unpacker.unpack(each) for each in shape]
    budget = builder.gep(state, [WORD(STEPS)])
    kinds, values = zip(*(unpacked[at] for at in order), (types.int64, builder.load(budget)), strict=True)

    compiled = compile_function(function, kinds)
    returned = compiled.signature.return_type
    kind = next((letter for cls, letter in _RESULTS.items() if isinstance(returned, cls)), None)
    if kind is None:
        raise NotNative(f"a function gives {returned}, where native code needs a number")
    status, result = context.call_internal_no_propagate(builder, compiled.fndesc, compiled.signature, values)
    unpacker.write_back()
    if kind == "i":
        builder.store(context.cast(builder, result, returned, types.int64), budget)
    reason = builder.select(status.is_error, builder.sext(status.code, WORD), WORD(0))
    builder.store(reason, builder.gep(state, [WORD(REASON)]))
    builder.ret_void()
    library.add_ir_module(builder.module)
    library.add_linking_library(compiled.library)
    return kind, library


def _object_code(text: str) -> bytes:
    module, machine = llvm.parse_assembly(text), target_machine()
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != ENTRY:
            symbol.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = False  # it would search for the next slot that is no hole, at many times the cost
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    for symbol in (*module.functions, *module.global_variables):
        if symbol.is_declaration and symbol.name.startswith(_RUNTIME) and symbol.name not in ALLOCATORS:
            raise NotNative(f"a function needs Python or Numba's runtime ({symbol.name})")
    return bytes(machine.emit_object(module))


def cause_of(error: Exception) -> str:
    """The first line of Numba's message that is not about its own pipeline."""
    lines = (line.strip() for line in re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines())
    first = next((line for line in lines if line and not line.startswith("Failed in")), type(error).__name__)
    return f"Numba cannot compile it: {first:.300}"
