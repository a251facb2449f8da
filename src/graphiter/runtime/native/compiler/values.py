"""The values of a program while it is compiled: a kind, and the LLVM values of its words."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils

from graphiter.core.buffers import plain
from graphiter.core.handles import NOWHERE
from graphiter.runtime.kinds import (
    BOOL,
    EXTENDED,
    FLOAT,
    HANDLES,
    INT,
    NOTHING,
    NUMBERS,
    TEXT,
    TOP,
    Kind,
    Path,
    clash,
    described,
    nil_of,
    unified,
    widths_of,
    without_nil,
)
from graphiter.runtime.native.compiler.buffers import WORD, leave_if, wide, widen
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.rewriting.scopes import MISSING

BIT, REAL = ir.IntType(1), ir.DoubleType()
KNOWN: Kind = ("known",)
"""The kind of a function, a class or a module, which is all in `constant`."""

_NUMBA = {"bool": types.boolean, "float": types.float64}


class Refusal(Exception):
    """The statement in hand cannot be compiled."""


class DeadEnd(Exception):
    """Native code cannot get past this point, so the statement is left to the interpreter whenever it is reached."""

    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class Slot(NamedTuple):
    """`store[key][indices...]`"""

    path: Path
    key: Any
    indices: tuple[int, ...] = ()


@dataclass
class Value:
    kind: Kind
    words: list[Any]
    constant: Any = MISSING
    home: str | Slot | None = None
    """The variable or the slot that it was read from. A move of an iterator is written back there."""
    items: list[Value] | None = None
    """Those of a tuple that has just been built."""

    @property
    def word(self) -> Any:
        return self.words[0]

    def item(self, at: int) -> Value:
        if self.items is not None:
            return self.items[at]
        start = sum(len(widths_of(each)) for each in self.kind[1 : at + 1])
        kind, home = self.kind[at + 1], self.home
        home = home._replace(indices=(*home.indices, at)) if isinstance(home, Slot) else home
        return Value(kind, self.words[start : start + len(widths_of(kind))], home=home)

    def unpacked(self) -> list[Value]:
        return [self.item(at) for at in range(len(self.kind) - 1)]


def tuple_of(items: list[Value]) -> Value:
    return Value(
        ("tuple", *(each.kind for each in items)), [word for each in items for word in each.words], items=items
    )


def type_of(width: str) -> Any:
    return BIT if width == "bool" else REAL if width == "float" else WORD


def blank(kind: Kind) -> Value:
    return Value(kind, [type_of(width)(0) for width in widths_of(kind)])


def truth(value: bool) -> Value:
    return Value(BOOL, [BIT(value)], value)


class Values:
    """Makes and converts values. Unless handles are `tagged`, the interpreter does not tell them from integers."""

    def __init__(self, context: Any, builder: Any, texts: list[str], tagged: bool) -> None:
        self.context, self.builder, self.texts, self.tagged = context, builder, texts, tagged

    def leave_if(self, condition: Any, reason: Reason) -> None:
        leave_if(self.context, self.builder, condition, reason)

    def constant(self, value: Any) -> Value:
        value = plain(value)
        if value is None or value is NOWHERE:
            return Value(("nil", repr(value)), [], value)
        if type(value) is bool:
            return truth(value)
        if type(value) is int and -TOP - 1 <= value <= TOP:
            return Value(INT, [WORD(value)], value)
        if type(value) is float and math.isinf(value):
            return Value(EXTENDED, [WORD(TOP if value > 0 else -TOP)], value)
        if type(value) is float:
            return Value(FLOAT, [REAL(value)], value)
        if type(value) is str:
            return (
                Value(TEXT, [WORD(self.texts.index(value))], value) if value in self.texts else Value(KNOWN, [], value)
            )
        return tuple_of([*map(self.constant, value)]) if type(value) is tuple else Value(KNOWN, [], value)

    def is_nil(self, value: Value, nil: str = "") -> Value:
        """Whether it is the nil of this name, or any."""
        kind = value.kind
        if kind[0] == "nil" or not nil_of(kind) or nil not in ("", nil_of(kind)):
            return truth(kind[0] == "nil" and nil in ("", kind[1]))
        is_handle = kind[0] in HANDLES
        return Value(
            BOOL, [self.builder.icmp_signed("<", value.word, WORD(0)) if is_handle else self.builder.not_(value.word)]
        )

    def inner(self, value: Value) -> Value:
        """What it is unless it is a nil."""
        words = value.words[1:] if value.kind[0] == "optional" else value.words
        return Value(without_nil(value.kind), words, home=value.home) if nil_of(value.kind) else value

    def present(self, value: Value) -> Value:
        if value.kind[0] in ("nil", "nothing"):
            raise DeadEnd(Reason.NO_VALUE)
        if nil_of(value.kind):
            self.leave_if(self.is_nil(value).word, Reason.NO_VALUE)
        return self.inner(value)

    def number(self, value: Value) -> Value:
        """A handle counts as its integer."""
        value = self.present(value)
        if value.kind[0] in (*HANDLES, "count"):
            return Value(INT, value.words)
        if value.kind not in NUMBERS:
            raise Refusal(f"it needs a number, and has {self.named(value)}")
        return value

    def finite(self, value: Value) -> Value:
        """An integer or a float."""
        value = self.number(value)
        if value.kind == EXTENDED and value.constant is not MISSING:
            return self.convert(value, FLOAT)
        if value.kind == EXTENDED:
            self.leave_if(self.is_infinite(value.word), Reason.DOMAIN)
            return Value(INT, value.words)
        return self.convert(value, INT) if value.kind == BOOL else value

    def whole(self, value: Value) -> Any:
        if (value := self.finite(value)).kind != INT:
            raise Refusal("it needs an integer, and has a float")
        return value.word

    def is_infinite(self, word: Any) -> Any:
        builder = self.builder
        return builder.or_(builder.icmp_signed("==", word, WORD(TOP)), builder.icmp_signed("<=", word, WORD(-TOP)))

    def named(self, value: Value) -> str:
        return f"a {type(value.constant).__name__}" if value.kind == KNOWN else described(value.kind)

    def join(self, a: Kind, b: Kind) -> Kind:
        kind = None if KNOWN in (a, b) else unified(a, b, self.tagged)
        if kind is None:
            raise Refusal(clash(a, b))
        return kind

    def convert(self, value: Value, kind: Kind) -> Value:
        """To a kind that holds it, or to the kind that a store declares."""
        if value.kind == kind:
            return value
        builder, source = self.builder, value.kind
        if source == NOTHING or source[0] == "nil":
            if source[0] == "nil" and source[1] != nil_of(kind):
                raise DeadEnd(Reason.NO_VALUE)
            return Value(kind, [WORD(-1)]) if kind[0] in HANDLES else blank(kind)
        if kind[0] == "optional":
            there = builder.not_(self.is_nil(value).word)
            return Value(kind, [there, *self.convert(self.inner(value), kind[2]).words])
        if nil_of(source) and nil_of(source) == nil_of(kind):
            return Value(kind, [builder.select(self.is_nil(value).word, WORD(-1), self.inner(value).word)])
        value = self.present(value)
        if kind[0] == value.kind[0] == "tuple" and len(kind) == len(value.kind):
            return tuple_of([self.convert(*pair) for pair in zip(value.unpacked(), kind[1:], strict=True)])
        if kind[0] in (*HANDLES, "count"):
            return Value(kind, [self.whole(value)])
        return value if value.kind == kind else self.converted_number(self.number(value), kind)

    def converted_number(self, value: Value, kind: Kind) -> Value:
        builder, word, constant = self.builder, value.word, value.constant
        if value.kind == kind:
            return value
        if kind not in NUMBERS[NUMBERS.index(value.kind) :]:
            raise Refusal(f"{described(value.kind)} is put where {described(kind)} belongs")
        if value.kind == BOOL:
            return self.convert(Value(INT, [builder.zext(word, WORD)], constant), kind)
        if kind == EXTENDED:
            self.leave_if(self.is_infinite(word), Reason.OVERFLOW)
            return Value(kind, [word])
        if constant is not MISSING and float(constant) == constant:
            return Value(FLOAT, [REAL(float(constant))], constant)
        is_large = builder.icmp_unsigned(">", builder.add(word, WORD(2**53)), WORD(2**54))
        real = builder.sitofp(word, REAL)
        if value.kind == EXTENDED:
            infinity = builder.select(builder.icmp_signed(">", word, WORD(0)), REAL(math.inf), REAL(-math.inf))
            is_large = builder.and_(is_large, builder.not_(self.is_infinite(word)))
            real = builder.select(self.is_infinite(word), infinity, real)
        self.leave_if(is_large, Reason.ROUNDING)
        return Value(FLOAT, [real])

    def merged(self, ways: list[tuple[Any, Value]]) -> Value:
        """Joins open blocks, each of which has computed a value."""
        if len(ways) == 1:
            self.builder.position_at_end(ways[0][0])
            return ways[0][1]
        builder, kind, arrivals = self.builder, NOTHING, []
        for _, value in ways:
            kind = self.join(kind, value.kind)
        end = builder.append_basic_block()
        for block, value in ways:
            builder.position_at_end(block)
            arrivals.append((self.convert(value, kind).words, builder.block))
            builder.branch(end)
        builder.position_at_end(end)
        phis = [builder.phi(type_of(width)) for width in widths_of(kind)]
        for words, block in arrivals:
            for phi, word in zip(phis, words, strict=True):
                phi.add_incoming(word, block)
        return Value(kind, phis)

    def packed(self, value: Value) -> tuple[Any, Any]:
        """The Numba type and the value of an item as it lies in a store."""
        kinds = [_NUMBA.get(width, types.int64) for width in widths_of(value.kind)]
        if len(kinds) < 2:
            return (kinds[0], value.word) if kinds else (types.boolean, BIT(0))
        return types.Tuple(kinds), self.context.make_tuple(self.builder, types.Tuple(kinds), value.words)

    def from_item(self, kind: Kind, item: Any) -> Value:
        count = len(widths_of(kind))
        words = cgutils.unpack_tuple(self.builder, item, count) if count > 1 else [item][:count]
        return Value(_as_read(kind), words)

    def for_numba(self, value: Value) -> tuple[Any, Any]:
        """NOWHERE is -1 there."""
        if value.kind[0] == "tuple":
            kinds, items = zip(*map(self.for_numba, value.unpacked()), strict=True)
            return types.Tuple(kinds), self.context.make_tuple(self.builder, types.Tuple(kinds), items)
        if nil_of(value.kind) == "NOWHERE" and value.kind[0] != "optional":
            return types.int64, value.word if value.words else WORD(-1)
        return self.packed(value if value.kind == BOOL else self.finite(value))

    def from_numba(self, kind: Any, value: Any) -> Value:
        if isinstance(kind, types.BaseTuple):
            items = cgutils.unpack_tuple(self.builder, value, len(kind))
            return tuple_of([self.from_numba(*pair) for pair in zip(kind, items, strict=True)])
        if kind == types.none:
            return self.constant(None)
        found = {types.boolean: BOOL, types.int64: INT, types.float64: FLOAT}.get(wide(kind))
        if found is None:
            raise Refusal(f"a call gives {kind}, which a variable cannot hold")
        return Value(found, [widen(self.context, self.builder, value, types.unliteral(kind))])


def _as_read(kind: Kind) -> Kind:
    return INT if kind[0] == "count" else kind
