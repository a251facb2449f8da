"""Python's operators and numeric functions on a program's values. Each gives Python's result, or hands back."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.callconv import NumpyErrorModel

from graphiter.core import primitives
from graphiter.runtime.kinds import BOOL, EXTENDED, FLOAT, HANDLES, INT, TEXT, TOP, nil_of
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.primitives import EXACT, NATIVE_FORMS, PARTIAL, in_domain
from graphiter.runtime.native.compiler.values import BIT, KNOWN, REAL, Refusal, Value, Values, truth, tuple_of
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.rewriting.scopes import MISSING

BINARY: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
}
ORDERS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_BY_SYMBOL = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_PLAIN = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
_BITWISE = {operator.and_: "and_", operator.or_: "or_", operator.xor: "xor"}
_TOTAL = (math.fabs, math.atan, math.atan2, math.tanh, math.isinf, math.isnan, math.isfinite, math.copysign)


class Operators(Values):
    is_trusted = False
    """Whether the statement in hand is graphiter's own, whose integers are counts unless it adds them with `plus`."""

    def by_numba(self, function: Any, operands: list[tuple[Any, Any]]) -> Value:
        context = self.context.subtarget(error_model=NumpyErrorModel(self.context.call_conv))  # `binary` tests for 0
        typing = context.typing_context
        callee = typing.resolve_value_type(function)
        signature = typing.resolve_function_type(callee, tuple(kind for kind, _ in operands), {})
        if signature is None:
            raise Refusal(f"{getattr(function, '__name__', function)} does not take these operands")
        values = [context.cast(self.builder, value, *kinds) for (value, *kinds) in _casts(operands, signature.args)]
        implementation = context.get_function(callee, signature)
        context.add_linking_libs(getattr(implementation, "libs", ()))
        return self.from_numba(signature.return_type, implementation(self.builder, values))

    def binary(self, operation: Any, a: Value, b: Value, exact: bool = False) -> Value:
        a, b, builder = self.number(a), self.number(b), self.builder
        if operation in _BITWISE:
            words = (a.word, b.word) if a.kind == b.kind == BOOL else (self.whole(a), self.whole(b))
            return Value(BOOL if a.kind == b.kind == BOOL else INT, [getattr(builder, _BITWISE[operation])(*words)])
        if EXTENDED in (a.kind, b.kind):
            is_infinity = any(each.kind == EXTENDED and each.constant is not MISSING for each in (a, b))
            is_sum = operation in (operator.add, operator.sub)
            if FLOAT in (a.kind, b.kind) or operation is operator.truediv or (is_infinity and not is_sum):
                a, b = self.convert(a, FLOAT), self.convert(b, FLOAT)
            elif is_sum:
                return self.extended_sum(a, b if operation is operator.add else self.negated(b))
        a, b = self.finite(a), self.finite(b)
        if FLOAT in (a.kind, b.kind) and not (self.is_trusted or exact):  # Python rounds an integer here too
            a, b = (each if each.kind == FLOAT else Value(FLOAT, [builder.sitofp(each.word, REAL)]) for each in (a, b))
        elif operation is operator.pow and b.kind == INT:
            self.leave_if(builder.icmp_signed("<", b.word, WORD(0)), Reason.DOMAIN)
        if a.kind == b.kind == INT and operation in _PLAIN and self.is_trusted and not exact:
            return Value(INT, [getattr(builder, _PLAIN[operation])(a.word, b.word)])
        if operation in (operator.truediv, operator.floordiv, operator.mod):
            self.leave_if(self.equal(b, self.constant(0)).word, Reason.DOMAIN)
        if operation is operator.truediv:
            a, b = self.convert(a, FLOAT), self.convert(b, FLOAT)
        elif operation is operator.rshift:
            self.leave_if(builder.icmp_unsigned(">", self.whole(b), WORD(63)), Reason.DOMAIN)
        elif operation in (operator.floordiv, operator.mod) and a.kind == INT:
            self.leave_if(builder.icmp_signed("<", a.word, WORD(-TOP)), Reason.OVERFLOW)
        function = NATIVE_FORMS[primitives.plus] if operation is operator.add else EXACT.get(operation, operation)
        result = self.by_numba(function, [self.packed(a), self.packed(b)])
        return self.in_domain(result, a) if operation is operator.pow and result.kind == FLOAT else result

    def in_domain(self, result: Value, argument: Value) -> Value:
        return self.by_numba(in_domain, [self.packed(result), self.packed(argument)])

    def extended_sum(self, a: Value, b: Value) -> Value:
        builder = self.builder
        x, y = self.convert(a, EXTENDED).word, self.convert(b, EXTENDED).word
        either, pair = builder.or_(self.is_infinite(x), self.is_infinite(y)), builder.sadd_with_overflow(x, y)
        total = builder.extract_value(pair, 0)
        is_wrong = builder.or_(builder.extract_value(pair, 1), self.is_infinite(total))
        self.leave_if(builder.and_(builder.not_(either), is_wrong), Reason.OVERFLOW)
        self.leave_if(builder.and_(either, builder.icmp_signed("==", total, WORD(0))), Reason.DOMAIN)
        return Value(EXTENDED, [builder.select(either, builder.select(self.is_infinite(x), x, y), total)])

    def negated(self, value: Value) -> Value:
        value = self.number(value)
        if value.constant is not MISSING:
            return self.constant(-value.constant)
        if value.kind == FLOAT:
            return Value(FLOAT, [self.builder.fneg(value.word)])
        if value.kind == EXTENDED:
            return Value(EXTENDED, [self.builder.neg(value.word)])
        return self.binary(operator.sub, self.constant(0), value)

    def opposite(self, test: Value) -> Value:
        return Value(BOOL, [self.builder.not_(test.word)]) if test.constant is MISSING else truth(not test.constant)

    def both(self, *tests: Value) -> Value:
        return Value(BOOL, [reduce(self.builder.and_, [each.word for each in (truth(True), *tests)])])

    def either(self, *tests: Value) -> Value:
        return Value(BOOL, [reduce(self.builder.or_, [each.word for each in (truth(False), *tests)])])

    def compare(self, symbol: str, a: Value, b: Value) -> Value:
        if symbol in ("==", "!="):
            same = self.equal(a, b)
            return same if symbol == "==" else self.opposite(same)
        if a.kind[0] == b.kind[0] == "tuple" and len(a.kind) == len(b.kind):
            result = truth("=" in symbol)
            for x, y in reversed([*zip(a.unpacked(), b.unpacked(), strict=True)]):
                result = self.either(self.compare(symbol[0], x, y), self.both(self.equal(x, y), result))
            return result
        return self.compare_numbers(symbol, self.number(a), self.number(b))

    def equal(self, a: Value, b: Value) -> Value:
        if a.constant is not MISSING and b.constant is not MISSING:
            return truth(bool(a.constant == b.constant))
        if "nil" in (a.kind[0], b.kind[0]):
            return self.is_nil(b, a.kind[1]) if a.kind[0] == "nil" else self.is_nil(a, b.kind[1])
        nils = nil_of(a.kind), nil_of(b.kind)
        are_handles = a.kind[0] in HANDLES and b.kind[0] in HANDLES and ("" in nils or nils[0] == nils[1])
        if are_handles or a.kind == b.kind == TEXT:
            return Value(BOOL, [self.builder.icmp_signed("==", a.word, b.word)])
        if any(nils):
            neither = self.opposite(self.either(self.is_nil(a), self.is_nil(b)))
            alike = self.both(self.is_nil(a), self.is_nil(b), truth(nils[0] == nils[1]))
            return self.either(alike, self.both(neither, self.equal(self.inner(a), self.inner(b))))
        if a.kind[0] == b.kind[0] == "tuple":
            return self.both(truth(len(a.kind) == len(b.kind)), *map(self.equal, a.unpacked(), b.unpacked()))
        if {a.kind, b.kind} == {TEXT, KNOWN}:
            return truth(False)
        return self.compare_numbers("==", self.number(a), self.number(b))

    def compare_numbers(self, symbol: str, a: Value, b: Value) -> Value:
        builder = self.builder
        if a.kind == FLOAT and b.kind != FLOAT:
            return self.compare_numbers(_MIRRORED[symbol], b, a)
        if b.kind == FLOAT and a.kind != FLOAT and a.constant is MISSING:
            if a.kind == INT and b.constant is not MISSING:
                return self.compare_with_constant(symbol, a, b.constant)
            if a.kind == INT:
                return self.compare_exactly(symbol, a.word, b.word)
        if {a.kind, b.kind} == {INT, EXTENDED} and (a if a.kind == EXTENDED else b).constant is not MISSING:
            return truth(_BY_SYMBOL[symbol](*(each.constant if each.kind == EXTENDED else 0 for each in (a, b))))
        kind = self.join(self.join(a.kind, b.kind), INT)
        x, y = self.convert(a, kind).word, self.convert(b, kind).word
        return Value(BOOL, [(builder.fcmp_ordered if kind == FLOAT else builder.icmp_signed)(symbol, x, y)])

    def compare_with_constant(self, symbol: str, whole: Value, real: float) -> Value:
        if not abs(real) < 2.0**63 or (symbol == "==" and real != int(real)):
            return truth(_BY_SYMBOL[symbol](0, real))
        bound = math.ceil(real) if symbol in ("<", ">=") else math.floor(real)
        return Value(BOOL, [self.builder.icmp_signed(symbol, whole.word, WORD(bound))])

    def compare_exactly(self, symbol: str, whole: Any, real: Any) -> Value:
        """Rounding the integer can make the two equal, but cannot turn their order round."""
        builder, rounded = self.builder, self.builder.sitofp(whole, REAL)
        is_large = builder.icmp_unsigned(">", builder.add(whole, WORD(2**53)), WORD(2**54))
        self.leave_if(builder.and_(is_large, builder.fcmp_ordered("==", rounded, real)), Reason.ROUNDING)
        return Value(BOOL, [builder.fcmp_ordered(symbol, rounded, real)])

    def selected(self, test: Value, a: Value, b: Value) -> Value:
        kind = self.join(a.kind, b.kind)
        pairs = zip(self.convert(a, kind).words, self.convert(b, kind).words, strict=True)
        return Value(kind, [self.builder.select(test.word, *pair) for pair in pairs])

    def rounded(self, value: Value, function: Any) -> Value:
        """`int`, `round`, `math.floor` or `math.ceil`."""
        value, builder = self.finite(value), self.builder
        if value.kind == INT:
            return value
        name = {int: "trunc", round: "rint", math.floor: "floor", math.ceil: "ceil"}[function]
        size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [REAL]), [value.word])
        self.leave_if(builder.fcmp_unordered(">=", size, REAL(2.0**63)), Reason.OVERFLOW)
        whole = builder.call(builder.module.declare_intrinsic(f"llvm.{name}", [REAL]), [value.word])
        return Value(INT, [builder.fptosi(whole, WORD)])

    def is_usual(self, length: Value) -> Value:
        builder = self.builder
        if length.kind == FLOAT:  # as unsigned numbers, the bits of negative floats and of NaN lie above all others
            bits = builder.bitcast(builder.fadd(length.word, length.word.type(0.0)), WORD)
            holds = builder.icmp_unsigned("<", bits, WORD(primitives.ordinal(primitives.HUGE, 0.0)))
        else:
            holds = builder.icmp_signed(">=", self.whole(length), WORD(0))
        expect = builder.module.declare_intrinsic("llvm.expect", [BIT], ir.FunctionType(BIT, [BIT, BIT]))
        return Value(BOOL, [builder.call(expect, [holds, BIT(1)])])

    def numeric_call(self, function: Any, arguments: list[Value]) -> Value | None:
        """None if it is no function that is known to mean the same here as in Python."""
        match arguments:
            case [a, b] if function is primitives.plus:
                return self.binary(operator.add, a, b, exact=True)
            case [a] if function is primitives.finite:
                return self.finite(a)
            case [a] if function is primitives.is_usual and a.kind != EXTENDED:
                return self.is_usual(self.number(a))
            case [_] if function is primitives.is_plain:
                return truth(True)
            case [_, _, *_] if function is min or function is max:
                symbol = "<" if function is min else ">"
                return reduce(lambda best, each: self.selected(self.compare(symbol, each, best), each, best), arguments)
            case [a] if function is abs:
                a = self.number(a)
                if a.kind == FLOAT:
                    return self.by_numba(math.fabs, [self.packed(a)])
                return self.selected(self.compare("<", a, self.constant(0)), self.negated(a), a)
            case [a] if function is float:
                return (
                    self.constant(float(a.constant))
                    if a.constant is not MISSING
                    else self.convert(self.number(a), FLOAT)
                )
            case [a] if function in (int, round, math.floor, math.ceil):
                return self.rounded(a, function)
            case [a, b] if function is pow:
                return self.binary(operator.pow, a, b)
            case [a, b] if function is divmod:
                return tuple_of([self.binary(operator.floordiv, a, b), self.binary(operator.mod, a, b)])
        if function in PARTIAL or function in _TOTAL:
            reals = [self.convert(each, FLOAT) for each in arguments]
            result = self.by_numba(function, [(types.float64, each.word) for each in reals])
            return self.in_domain(result, reals[0]) if function in PARTIAL else result
        return None


def _casts(operands: list[tuple[Any, Any]], wanted: tuple[Any, ...]) -> list[tuple[Any, Any, Any]]:
    return [(value, kind, target) for (kind, value), target in zip(operands, wanted, strict=True)]
