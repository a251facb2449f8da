"""The native forms of `core.primitives`, and the exact arithmetic that users' functions are given."""

from __future__ import annotations

import math
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic

from graphiter.core import primitives
from graphiter.runtime.native.compiler.buffers import WORD, address, leave_if, wide, widen
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.native.loader import ALLOCATORS

_WHOLE = (types.Integer, types.Boolean)
_SIGN = WORD(2**63 - 1)


@intrinsic
def _is_plain(_: Any, value: Any) -> Any:
    return types.boolean(value), lambda context, builder, sig, args: cgutils.true_bit


@intrinsic
def _plus(_: Any, a: Any, b: Any) -> Any:
    result = types.int64 if isinstance(a, _WHOLE) and isinstance(b, _WHOLE) else types.float64

    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        x, y = (context.cast(builder, value, kind, result) for value, kind in zip(args, sig.args, strict=True))
        if result == types.int64:
            pair = builder.sadd_with_overflow(x, y)
            total = builder.extract_value(pair, 0)
            # The largest integer stands for infinity in a store, so a sum must stay below it too.
            leave_if(
                context,
                builder,
                builder.or_(builder.extract_value(pair, 1), builder.icmp_signed("==", total, _SIGN)),
                Reason.OVERFLOW,
            )
            return total
        total = builder.fadd(x, y)
        if isinstance(a, _WHOLE) or isinstance(b, _WHOLE):
            inexact = builder.fcmp_ordered(">=", total, total.type(2.0**53))
            leave_if(
                context,
                builder,
                builder.and_(inexact, builder.fcmp_ordered("<", total, total.type(float("inf")))),
                Reason.ROUNDING,
            )
        return total

    return result(a, b), build


@intrinsic
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        i32 = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, i32, i32, i32])
        pointer = builder.bitcast(address(context, builder, sig.args, args, checked=False), cgutils.voidptr_t)
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [pointer, i32(0), i32(3), i32(1)])  # for reading, into every cache level, as data
        return context.get_dummy_value()

    return types.none(array, index), build


@intrinsic
def _precedes(_: Any, key: Any, tag: Any, other_key: Any, other_tag: Any) -> Any:
    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        pair = ir.IntType(128)
        a, b = (
            builder.or_(builder.shl(builder.zext(high, pair), pair(64)), builder.zext(low, pair))
            for high, low in (args[:2], args[2:])
        )
        return builder.icmp_signed("<", a, b)

    return types.boolean(types.int64, types.int64, types.int64, types.int64), build


@intrinsic
def _bit(_: Any, index: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, sig, args: builder.shl(WORD(1), args[0])


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, sig, args: builder.cttz(args[0], cgutils.true_bit)


def _mirror_negatives(builder: Any, bits: Any) -> Any:
    return builder.xor(bits, builder.and_(builder.ashr(bits, WORD(63)), _SIGN))


@intrinsic
def _ordinal(_: Any, number: Any, like: Any) -> Any:
    if isinstance(number, types.Float) and not isinstance(like, types.Float):
        raise TypingError("a queue of integers is given a float")

    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        if not isinstance(like, types.Float):
            return args[0]
        return _mirror_negatives(builder, builder.bitcast(builder.fadd(args[0], args[0].type(0.0)), WORD))

    return types.int64(wide(like), like), build


@intrinsic
def _from_ordinal(_: Any, rank: Any, like: Any) -> Any:
    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        if not isinstance(like, types.Float):
            return args[0]
        return builder.bitcast(_mirror_negatives(builder, args[0]), ir.DoubleType())

    return wide(like)(types.int64, like), build


@intrinsic
def _first(_: Any, item: Any) -> Any:
    if not isinstance(item, types.BaseTuple):
        return item(item), lambda context, builder, sig, args: args[0]
    return item[0](item), lambda context, builder, sig, args: builder.extract_value(args[0], 0)


@intrinsic
def _grown(_: Any, array: Any) -> Any:
    """A growing array has no use for its stride, which says instead whether native code has allocated it."""

    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        fields, size = (
            context.make_helper(builder, array, args[0]),
            context.get_abi_sizeof(context.get_data_type(array.dtype)),
        )
        length, old = builder.extract_value(fields.shape, 0), builder.bitcast(fields.data, cgutils.voidptr_t)
        is_own = builder.icmp_signed("!=", builder.extract_value(fields.strides, 0), WORD(0))
        new = builder.call(_doubler(builder.module), [old, builder.mul(length, WORD(size)), is_own])
        leave_if(context, builder, cgutils.is_null(builder, new), Reason.MEMORY)
        fields.data = builder.bitcast(new, fields.data.type)
        fields.shape, fields.strides = (
            cgutils.pack_array(builder, [each]) for each in (builder.add(length, length), WORD(1))
        )
        return fields._getvalue()

    return array(array), build


def _doubler(module: Any) -> Any:
    """The function that doubles a block of memory. It keeps the caller's registers, so loops lose none to it."""
    pointer = cgutils.voidptr_t
    function = cgutils.get_or_insert_function(
        module, ir.FunctionType(pointer, [pointer, WORD, ir.IntType(1)]), "double"
    )
    if function.is_declaration:
        function.linkage, function.calling_convention = "linkonce_odr", "preserve_mostcc"
        for attribute in ("noinline", "cold", "nounwind"):
            function.attributes.add(attribute)
        (old, size, is_own), builder = function.args, ir.IRBuilder(function.append_basic_block())
        allocate, reallocate = (
            cgutils.get_or_insert_function(module, ir.FunctionType(pointer, parameters), name)
            for name, parameters in zip(ALLOCATORS, ([WORD], [pointer, WORD]), strict=True)
        )
        with builder.if_then(is_own):
            builder.ret(builder.call(reallocate, [old, builder.add(size, size)]))
        new = builder.call(allocate, [builder.add(size, size)])
        with builder.if_then(cgutils.is_not_null(builder, new)):
            cgutils.raw_memcpy(builder, new, old, size, 1)
        builder.ret(new)
    return function


NATIVE_FORMS: dict[Any, Any] = {
    primitives.first: _first,
    primitives.grown: _grown,
    primitives.is_plain: _is_plain,
    primitives.plus: _plus,
    primitives.prefetch: _prefetch,
    primitives.precedes: _precedes,
    primitives.bit: _bit,
    primitives.trailing_zeros: _trailing_zeros,
    primitives.ordinal: _ordinal,
    primitives.from_ordinal: _from_ordinal,
}


@intrinsic
def widened(_: Any, value: Any) -> Any:
    """A number in 64 bits; anything else as it is."""

    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return widen(context, builder, args[0], sig.args[0])

    return wide(value)(value), build


def _checked(operation: Any, instruction: str | None) -> Any:
    """`operation`, which on integers leaves to the interpreter a result that 64 bits may not hold."""

    @intrinsic
    def checked(typing: Any, a: Any, b: Any) -> Any:
        if isinstance(a, types.Boolean) and isinstance(b, types.Boolean):
            raise TypingError("arithmetic on two truth values means different things to Python and NumPy")
        whole = isinstance(a, _WHOLE) and isinstance(b, _WHOLE)
        operands = (types.int64, types.int64) if whole else (a, b)
        plain = typing.resolve_function_type(operation, operands, {})

        def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
            if whole and instruction:
                pair = getattr(builder, instruction)(*args)
                leave_if(context, builder, builder.extract_value(pair, 1), Reason.OVERFLOW)
                return builder.extract_value(pair, 0)
            if whole:
                estimate = _power_estimate if operation is operator.pow else _shift_estimate
                fits = context.compile_internal(builder, estimate, types.boolean(*operands), args)
                leave_if(context, builder, builder.not_(fits), Reason.OVERFLOW)
            return context.get_function(operation, plain)(builder, args)

        return plain and (plain, build)

    return checked


def _power_estimate(base: int, exponent: int) -> bool:
    return exponent >= 0 and bool(abs(float(base)) ** float(exponent) < 9e18)


def _shift_estimate(value: int, bits: int) -> bool:
    return 0 <= bits < 63 and (value << bits) >> bits == value


@intrinsic
def python_invert(_: Any, value: Any) -> Any:
    if not isinstance(value, types.Integer):
        raise TypingError("~ on a truth value is not its negation in Python: write `not`")
    return types.int64(types.int64), lambda context, builder, sig, args: builder.not_(args[0])


@intrinsic
def in_domain(_: Any, result: Any, argument: Any) -> Any:
    """The result of a function in PARTIAL. Where Python may raise instead, the step is left to the interpreter."""

    def build(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        y, x = (context.cast(builder, value, kind, types.float64) for value, kind in zip(args, sig.args, strict=True))
        undefined = builder.fcmp_unordered("uno", builder.fsub(y, y), y)
        passed_on = builder.or_(builder.fcmp_ordered("==", x, y), builder.fcmp_unordered("uno", x, x))  # as sqrt(inf)
        leave_if(context, builder, builder.and_(undefined, builder.not_(passed_on)), Reason.DOMAIN)
        return args[0]

    return result(result, argument), build


PARTIAL = frozenset(
    getattr(math, name)
    for name in "sqrt log log2 log10 log1p exp expm1 pow sin cos tan asin acos sinh cosh acosh atanh gamma".split()  # noqa: SIM905
)
"""The functions that raise in Python where their native forms give NaN or an infinity."""

EXACT = {
    operator.add: _checked(operator.add, "sadd_with_overflow"),
    operator.sub: _checked(operator.sub, "ssub_with_overflow"),
    operator.mul: _checked(operator.mul, "smul_with_overflow"),
    operator.pow: _checked(operator.pow, None),
    operator.lshift: _checked(operator.lshift, None),
}
