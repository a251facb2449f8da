"""Compiles a loop to object code with one entry, which reads its arguments from blocks of words."""

from __future__ import annotations

import gc
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaWarning
from numba.core.registry import cpu_target

from graphiter.core.errors import NotNative
from graphiter.runtime.native.compiler.buffers import WORD, Buffer
from graphiter.runtime.native.compiler.functions import Library, UserFunction, compile_function, forget
from graphiter.runtime.native.compiler.structs import struct
from graphiter.runtime.native.layout import BOOL, FLOAT, INT, Shape
from graphiter.runtime.native.loader import ENTRY, Compiled, target_machine

_NUMBERS = {INT: types.int64, FLOAT: types.float64, BOOL: types.boolean}
_RESULTS = {types.Boolean: "b", types.Integer: "i", types.Float: "f"}
_RUNTIME = ("Py", "_Py", "NRT", "numba", "_Z")  # symbols that exist only in a process that has imported Numba


class _Unpacker:
    """Emits the code that builds the arguments of a `Layout` from its words."""

    def __init__(self, context: Any, builder: Any, words: Any, state: Any, foreign: bool) -> None:
        self.context, self.builder, self.words, self.state, self.foreign = context, builder, words, state, foreign
        self.taken = 0
        self.parts: list[Any] = []
        self.counts: dict[str, Any] = {}
        self.taken_of_state = 0
        self.registers: list[tuple[Any, Any]] = []
        """The cell, and the address in the state, of each field that must be written back."""

    def word(self) -> Any:
        self.taken += 1
        return self.builder.gep(self.words, [WORD(self.taken - 1)])

    def next_in_state(self) -> Any:
        self.taken_of_state += 1
        return self.builder.gep(self.state, [WORD(self.taken_of_state - 1)])

    def unpack(self, shape: Shape) -> tuple[Any, Any]:
        """The Numba type and the LLVM value."""
        context, builder = self.context, self.builder
        match shape:
            case ("same", number):
                return self.parts[number]  # type: ignore[no-any-return]
            case ("tuple", shapes):
                items = [self.unpack(item) for item in shapes]
                kind = types.Tuple([item[0] for item in items])
                return kind, context.make_tuple(builder, kind, [item[1] for item in items])
            case ("part", cls, names, shapes):
                return self.part(cls, names, shapes)
            case ("closure", text, names, shapes):
                kind, value = self.part(None, names, shapes)
                return UserFunction(text.function, kind), value
            case ("buffer" | "array", *_):
                return self.array(*shape)
            case ("float",):
                return types.float64, builder.bitcast(builder.load(self.word()), ir.DoubleType())
            case ("bool",):
                return types.boolean, builder.trunc(builder.load(self.word()), ir.IntType(1))
        return types.int64, builder.load(self.word())

    def part(self, cls: Any, names: tuple[str, ...], shapes: Shape) -> tuple[Any, Any]:
        number = len(self.parts)
        if cls:
            self.parts.append(None)
        context, builder, by_name = self.context, self.builder, dict(zip(names, shapes, strict=True))
        mutable = {name: _NUMBERS[by_name.pop(name)] for name in names if cls and name in cls.mutable}
        members = {name: self.unpack(shape) for name, shape in by_name.items()}
        members |= dict.fromkeys(cls._scratch if cls else (), (types.int64, WORD(0)))
        resident = tuple(name for name in mutable if name not in cls._registers)
        kind = struct(cls, {name: member[0] for name, member in members.items()} | mutable, resident)
        value = kind.allocate(context, builder)
        for name, member in members.items():
            builder.store(member[1], kind.cell(context, builder, value, name))
        for name, number_type in mutable.items():
            cell = kind.cell(context, builder, value, name)
            address = builder.bitcast(self.next_in_state(), context.get_value_type(number_type).as_pointer())
            builder.store(address if name in resident else builder.load(address), cell)
            if name not in resident:
                self.registers.append((cell, address))
        if cls:
            self.parts[number] = kind, value
        return kind, value

    def array(
        self, form: str, dtype: str, ndim: int, contiguous: bool, writable: bool, checked: Any, tie: Any
    ) -> tuple[Any, Any]:
        context, builder, item = self.context, self.builder, from_dtype(np.dtype(dtype))
        data = builder.inttoptr(builder.load(self.word()), context.get_data_type(item).as_pointer())
        extents = [builder.load(self.word()) for _ in range(ndim)]
        if contiguous:
            steps = [*accumulate(extents[:0:-1], builder.mul, initial=WORD(np.dtype(dtype).itemsize))][::-1]
        else:
            steps = [builder.load(self.word()) for _ in range(ndim)]
        shape, strides = cgutils.pack_array(builder, extents), cgutils.pack_array(builder, steps)
        if tie:
            count, a, b = tie
            own = builder.udiv(builder.sub(builder.extract_value(shape, 0), WORD(b)), WORD(a))
            shared = self.counts.setdefault(count, builder.and_(own, WORD(2**31 - 1)))  # the mask tells LLVM its range
            shape = cgutils.pack_array(builder, [builder.add(builder.mul(shared, WORD(a)), WORD(b))])
        if form == "buffer":
            kind = Buffer(item, ndim, contiguous, writable, bool(checked) if self.foreign else checked, self.foreign)
            value = context.make_helper(builder, kind)
            value.data, value.shape, value.strides = data, shape, strides
        else:
            kind = types.Array(item, ndim, "C" if contiguous else "A", readonly=not writable)
            value = context.make_array(kind)(context, builder)
            context.populate_array(
                value, data=data, shape=shape, strides=strides, itemsize=np.dtype(dtype).itemsize, meminfo=None
            )
        return kind, value._getvalue()


def compile_entry(function: Any, shape: Shape, order: tuple[int, ...], foreign: bool) -> Compiled:
    """`foreign` says that the function or a part is the user's."""
    with global_compiler_lock, _without_collecting(), warnings.catch_warnings():
        warnings.simplefilter("ignore", NumbaWarning)
        if foreign:
            forget()
        try:
            kind, text = _entry(function, shape, order, foreign)
        except NotNative:
            raise
        except Exception as error:  # Numba reports what it cannot compile with many types of error
            raise NotNative(f"Numba cannot compile it: {_cause(error)}") from error
        return Compiled(kind, _object_code(text))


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


def _entry(function: Any, shape: Shape, order: tuple[int, ...], foreign: bool) -> tuple[str, str]:
    cpu_target.typing_context.refresh()
    cpu_target.target_context.refresh()
    context = cpu_target.target_context.subtarget(enable_nrt=False)
    library = Library(ENTRY)
    module = library.create_ir_module(ENTRY)
    entry = ir.Function(module, ir.FunctionType(ir.VoidType(), [WORD.as_pointer()] * 2), ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    unpacker = _Unpacker(context, builder, entry.args[0], entry.args[1], foreign)
    unpacked = [unpacker.unpack(each) for each in shape]
    budget = unpacker.next_in_state()
    kinds, values = zip(*(unpacked[at] for at in order), (types.int64, builder.load(budget)), strict=True)

    compiled = compile_function(function, kinds)
    returned = compiled.signature.return_type
    kind = next((letter for cls, letter in _RESULTS.items() if isinstance(returned, cls)), None)
    if kind is None:
        raise NotNative(f"a function gives {returned}, where native code needs a number")
    status, result = context.call_internal_no_propagate(builder, compiled.fndesc, compiled.signature, values)
    with cgutils.if_unlikely(builder, status.is_error):
        builder.ret_void()
    for cell, address in unpacker.registers:
        builder.store(builder.load(cell), address)
    if kind == "i":
        builder.store(context.cast(builder, result, returned, types.int64), budget)
    builder.store(WORD(1), unpacker.next_in_state())  # a value to return would hold a register in every loop
    builder.ret_void()

    library.add_ir_module(module)
    library.add_linking_library(compiled.library)
    library.finalize()
    return kind, library.get_llvm_str()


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
        if symbol.is_declaration and symbol.name.startswith(_RUNTIME):
            raise NotNative(f"a function needs Python or Numba's runtime ({symbol.name})")
    return bytes(machine.emit_object(module))


def _cause(error: Exception) -> str:
    """The first line of Numba's message that is not about its own pipeline."""
    lines = (line.strip() for line in re.sub(r"\x1b\[[0-9;]*m", "", str(error)).splitlines())
    return next((line for line in lines if line and not line.startswith("Failed in")), type(error).__name__)[:300]
