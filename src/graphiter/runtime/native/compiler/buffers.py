"""The native type of a part's array. Items widen on reading; an index or value out of range ends the native run."""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model

from graphiter.runtime.native.hand_backs import Reason

WORD = ir.IntType(64)


def leave_if(context: Any, builder: Any, condition: Any, reason: Reason) -> None:
    """Hand over to the interpreter, which words the error or finds the exact result."""
    with cgutils.if_unlikely(builder, condition):
        builder.ret(ir.IntType(32)(reason.status))


def wide(number: Any) -> Any:
    """The type in which a number of this type is computed with."""
    if isinstance(number, types.BaseTuple):
        return types.Tuple([wide(item) for item in number])
    if isinstance(number, types.Integer):
        return types.int64
    return types.float64 if isinstance(number, types.Float) else types.unliteral(number)


def widen(context: Any, builder: Any, value: Any, source: Any) -> Any:
    result = context.cast(builder, value, source, wide(source))
    if source == types.uint64:
        leave_if(context, builder, builder.icmp_signed("<", result, WORD(0)), Reason.OVERFLOW)
    return result


class Buffer(types.Type):
    """`checked` is about indices: True, False or "spanned".

    `guarded` is about values: graphiter's own loops store only what fits.
    """

    def __init__(self, dtype: Any, ndim: int, contiguous: bool, writable: bool, checked: Any, guarded: bool) -> None:
        self.dtype, self.ndim, self.contiguous, self.writable = dtype, ndim, contiguous, writable
        self.checked, self.guarded = checked, guarded
        super().__init__(f"buffer({dtype}, {ndim}, {contiguous}, {writable}, {checked}, {guarded})")

    def takes(self, index: Any) -> bool:
        indices = list(index) if isinstance(index, types.BaseTuple) else [index]
        return len(indices) == self.ndim and all(isinstance(i, types.Integer) for i in indices)


@register_model(Buffer)
class _BufferModel(models.StructModel):
    def __init__(self, manager: Any, buffer: Buffer) -> None:
        extents = types.UniTuple(types.int64, buffer.ndim)
        members = [("data", types.CPointer(buffer.dtype)), ("shape", extents), ("strides", extents)]
        super().__init__(manager, buffer, members)


def address(context: Any, builder: Any, kinds: Any, values: Any, checked: bool = True) -> Any:
    """The address of an item. `kinds` and `values` start with the buffer and the index."""
    buffer, index = kinds[:2]
    fields = context.make_helper(builder, buffer, values[0])
    several = isinstance(index, types.BaseTuple)
    indices = zip(cgutils.unpack_tuple(builder, values[1]), index, strict=True) if several else [(values[1], index)]
    offset = WORD(0)
    for axis, (value, kind) in enumerate(indices):
        i, extent = context.cast(builder, value, kind, types.int64), builder.extract_value(fields.shape, axis)
        if checked and buffer.checked == "spanned":  # this spares the checks of arrays that are tied to it, too
            builder.assume(builder.icmp_unsigned("<", i, extent))
        elif checked and buffer.checked:
            leave_if(context, builder, builder.icmp_unsigned(">=", i, extent), Reason.INDEX)
        if buffer.contiguous:
            offset = builder.add(builder.mul(offset, extent), i)
        else:
            offset = builder.add(offset, builder.mul(i, builder.extract_value(fields.strides, axis)))
    return (
        builder.gep(fields.data, [offset]) if buffer.contiguous else cgutils.pointer_add(builder, fields.data, offset)
    )


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        if isinstance(args[0], Buffer) and args[0].takes(args[1]):
            return signature(wide(args[0].dtype), *args)
        return None


@lower_builtin(operator.getitem, Buffer, types.Any)
def _get_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    dtype = sig.args[0].dtype
    item = context.unpack_value(builder, dtype, address(context, builder, sig.args, args), align=1)
    return widen(context, builder, item, dtype)


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        buffer, index, value = args
        if not (isinstance(buffer, Buffer) and buffer.writable and buffer.takes(index)):
            return None
        if isinstance(value, types.Float) and not isinstance(buffer.dtype, types.Float):
            return None  # it would be rounded
        if isinstance(buffer.dtype, types.BaseTuple) and value != wide(buffer.dtype):
            return None
        return signature(types.none, *args)


@lower_builtin(operator.setitem, Buffer, types.Any, types.Any)
def _set_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    dtype = sig.args[0].dtype
    value = context.cast(builder, args[2], sig.args[2], dtype)
    if sig.args[0].guarded:
        back, several = context.cast(builder, value, dtype, sig.args[2]), isinstance(dtype, types.BaseTuple)
        pairs = zip(
            *(cgutils.unpack_tuple(builder, each) if several else [each] for each in (back, args[2])), strict=True
        )
        for (kept, given), item in zip(pairs, dtype if several else [dtype], strict=True):
            if isinstance(item, types.Integer) and given.type == WORD:
                leave_if(context, builder, builder.icmp_signed("!=", kept, given), Reason.NARROW)
    context.pack_value(builder, dtype, value, address(context, builder, sig.args, args), align=1)
    return context.get_dummy_value()


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        return signature(types.int64, *args) if isinstance(args[0], Buffer) else None


@lower_builtin(len, Buffer)
def _length(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return builder.extract_value(context.make_helper(builder, sig.args[0], args[0]).shape, 0)
