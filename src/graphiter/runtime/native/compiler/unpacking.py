"""Emits the code that builds the arguments of a `Layout` from its words, and writes their mutable fields back."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils

from graphiter.runtime.native.compiler.buffers import WORD, Buffer
from graphiter.runtime.native.compiler.functions import UserFunction
from graphiter.runtime.native.compiler.structs import struct
from graphiter.runtime.native.layout import BOOL, FLOAT, HEADER, INT, Shape
from graphiter.runtime.stores.store import Celled

_NUMBERS = {INT: types.int64, FLOAT: types.float64, BOOL: types.boolean}


class Unpacker:
    def __init__(self, context: Any, builder: Any, words: Any, state: Any, foreign: bool) -> None:
        self.context, self.builder, self.words, self.state, self.foreign = context, builder, words, state, foreign
        self.taken = 0
        self.parts: list[Any] = []
        self.counts: dict[str, Any] = {}
        self.taken_of_state = HEADER
        self.registers: list[Callable[[], object]] = []
        """For each field that does not lie in the state while the code runs, what writes it back."""

    def write_back(self) -> None:
        for write in self.registers:
            write()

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
            case ("constant", value):
                return types.none if value is None else types.literal(value), context.get_dummy_value()
            case ("float",):
                return types.float64, builder.bitcast(builder.load(self.word()), ir.DoubleType())
            case ("bool",):
                return types.boolean, builder.trunc(builder.load(self.word()), ir.IntType(1))
        return types.int64, builder.load(self.word())

    def part(self, cls: Any, names: tuple[str, ...], shapes: Shape) -> tuple[Any, Any]:
        number = len(self.parts)
        if cls:
            self.parts.append(None)
        context, builder = self.context, self.builder
        fixed = [name for name in names if not (cls and name in cls.mutable)]
        members = {name: self.unpack(shape) for name, shape in zip(fixed, shapes, strict=False)}
        members |= dict.fromkeys(cls._scratch if cls else (), (types.int64, WORD(0)))
        mutable = self.mutable_types(cls, names[len(fixed) :], shapes[len(fixed) :])
        resident = tuple(name for name in mutable if name in cls._resident)
        kind = struct(cls, {name: member[0] for name, member in members.items()} | mutable, resident)
        value = kind.allocate(context, builder)
        for name, member in members.items():
            builder.store(member[1], kind.cell(context, builder, value, name))
        for name, field in mutable.items():
            cell = kind.cell(context, builder, value, name)
            self.growing(field, cell) if isinstance(field, Buffer) else self.number(field, cell, name in resident)
        if cls:
            self.parts[number] = kind, value
        return kind, value

    def mutable_types(self, cls: Any, names: tuple[str, ...], shapes: Shape) -> dict[str, Any]:
        if not (cls and issubclass(cls, Celled)):
            return {name: _NUMBERS[shape] for name, shape in zip(names, shapes, strict=True)}
        fields = {name: types.float64 if name in cls.reals else types.int64 for name in names}
        for name, dtype in zip(cls.growing, shapes, strict=True):
            fields[name] = Buffer(_item_type(dtype), 1, True, True, name not in cls.unchecked, self.foreign)
        return fields

    def number(self, field: Any, cell: Any, is_resident: bool) -> None:
        builder = self.builder
        address = builder.bitcast(self.next_in_state(), self.context.get_data_type(field).as_pointer())
        if is_resident:
            builder.store(address, cell)
        else:
            builder.store(self.context.unpack_value(builder, field, address), cell)
            self.registers.append(lambda: self.context.pack_value(builder, field, builder.load(cell), address))

    def growing(self, field: Buffer, cell: Any) -> None:
        builder, words = self.builder, [self.next_in_state() for _ in range(3)]
        array = self.context.make_helper(builder, field, ref=cell)
        array.data = builder.inttoptr(builder.load(words[0]), array.data.type)
        array.shape, array.strides = (cgutils.pack_array(builder, [builder.load(word)]) for word in words[1:])

        def write() -> None:
            builder.store(builder.ptrtoint(array.data, WORD), words[0])
            builder.store(builder.extract_value(array.shape, 0), words[1])
            builder.store(builder.extract_value(array.strides, 0), words[2])

        self.registers.append(write)

    def array(
        self, form: str, dtype: Any, ndim: int, contiguous: bool, writable: bool, checked: Any, tie: Any
    ) -> tuple[Any, Any]:
        context, builder, item = self.context, self.builder, _item_type(dtype)
        data = builder.inttoptr(builder.load(self.word()), context.get_data_type(item).as_pointer())
        extents = [builder.load(self.word()) for _ in range(ndim)]
        size = context.get_abi_sizeof(context.get_data_type(item))
        if contiguous:
            steps = [*accumulate(extents[:0:-1], builder.mul, initial=WORD(size))][::-1]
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
            context.populate_array(value, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
        return kind, value._getvalue()


def _item_type(dtype: Any) -> Any:
    return from_dtype(np.dtype(dtype)) if isinstance(dtype, str) else types.Tuple([*map(_item_type, dtype)])
