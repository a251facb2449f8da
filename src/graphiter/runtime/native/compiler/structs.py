"""The native type of a part: a pointer to its fields, which lie on the stack.

Once everything is inlined the pointer is gone, and LLVM keeps the fields in registers. A *resident* field stays in
the caller's block of state instead, and its cell holds the address. A loop has more fields than the processor has
registers, so that costs less than spilling them, and they are up to date whenever the code gives up.
"""

from __future__ import annotations

import operator
from types import FunctionType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import RefType, iternext_impl, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global, signature
from numba.extending import lower_builtin, models, register_model

from graphiter.core.slot_iterator import NATIVE_WALKS, Walk
from graphiter.runtime.native.compiler.functions import Callee, call_compiled, compile_function

_numbers: dict[Any, int] = {}  # short names keep symbols and error messages small


class Struct(types.Type):
    def __init__(self, cls: Any, members: dict[str, Any], resident: tuple[str, ...]) -> None:
        self.cls, self.members, self.resident = cls, members, resident
        number = _numbers.setdefault((cls, resident, *members.items()), len(_numbers))
        super().__init__(f"{cls.__name__ if cls else 'captured'}#{number}")

    def record(self, context: Any) -> Any:
        kinds = {name: context.get_value_type(member) for name, member in self.members.items()}
        return ir.LiteralStructType([k.as_pointer() if name in self.resident else k for name, k in kinds.items()])

    def allocate(self, context: Any, builder: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once(builder, self.record(context)), cgutils.voidptr_t)

    def cell(self, context: Any, builder: Any, value: Any, name: str) -> Any:
        record = builder.bitcast(value, self.record(context).as_pointer())
        return cgutils.gep_inbounds(builder, record, 0, list(self.members).index(name))

    def field(self, context: Any, builder: Any, value: Any, name: str) -> Any:
        cell = self.cell(context, builder, value, name)
        return builder.load(cell) if name in self.resident else cell


class WalkStruct(Struct, types.IteratorType):
    """A `Walk`, which a `for` loop drives through its methods `advance` and `item`."""

    @property
    def yield_type(self) -> Any:
        return compile_function(self.cls.item, (self,)).signature.return_type


def struct(cls: Any, members: dict[str, Any], resident: tuple[str, ...] = ()) -> Struct:
    return (WalkStruct if cls and issubclass(cls, Walk) else Struct)(cls, members, resident)


def method_of(cls: Any, name: str) -> Any:
    """What native code runs for this member of a part."""
    return getattr(cls, f"native_{name.strip('_')}", getattr(cls, name, None))


class _NewWalk(Callee):
    """`graph.out` or `graph.neighbours`: natively, whatever their Python text, they open a walk."""

    def result(self, arguments: tuple[Any, ...]) -> Any:
        return struct(self.function, {"graph": self.owner} | dict.fromkeys(Walk.mutable + Walk._scratch, types.int64))

    def emit(self, context: Any, builder: Any, arguments: tuple[Any, ...], values: Any) -> Any:
        kind = self.result(arguments)
        walk = kind.allocate(context, builder)
        builder.store(values[0], kind.field(context, builder, walk, "graph"))
        call_compiled(context, builder, compile_function(Walk.begin, (kind, *arguments)), [walk, *values[1:]])
        return walk


for _kind in (Struct, WalkStruct, _NewWalk):
    register_model(_kind)(models.OpaqueModel)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = Struct

    def generic_resolve(self, owner: Struct, name: str) -> Any:
        if name in owner.members:
            return owner.members[name]
        if name in NATIVE_WALKS and hasattr(owner.cls, "span"):
            return _NewWalk(NATIVE_WALKS[name], owner)
        member = method_of(owner.cls, name)
        if not isinstance(member, FunctionType):
            raise TypingError(f"{name!r} is read natively, so it must be a method or be listed in `fields` of {owner}")
        return Callee(member, owner)


@lower_getattr_generic(Struct)
def _get(context: Any, builder: Any, owner: Struct, value: Any, name: str) -> Any:
    return builder.load(owner.field(context, builder, value, name)) if name in owner.members else value


@lower_setattr_generic(Struct)
def _set(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    owner, given = sig.args
    if not owner.cls or name not in owner.cls.mutable + owner.cls._scratch:
        raise TypingError(f"{owner.cls.__name__}.{name} is assigned, so it must be listed in `mutable`")
    builder.store(
        context.cast(builder, args[1], given, owner.members[name]), owner.field(context, builder, args[0], name)
    )


def _by_method(operation: Any, name: str, operands: int) -> None:
    """Let an operator on a part call its method."""

    def compiled(arguments: Any) -> Any:
        method = method_of(arguments[0].cls, name) if isinstance(arguments[0], Struct) else None
        return compile_function(method, tuple(arguments)) if isinstance(method, FunctionType) else None

    @infer_global(operation)
    class _Typing(AbstractTemplate):
        def generic(self, args: Any, _: Any) -> Any:
            found = compiled(args) if args else None
            return found and signature(found.signature.return_type, *found.signature.args)

    @lower_builtin(operation, Struct, *[types.Any] * operands)
    def _lowering(context: Any, builder: Any, sig: Any, args: Any) -> Any:
        return call_compiled(context, builder, compiled(sig.args), args)


_by_method(operator.getitem, "__getitem__", 1)
_by_method(operator.setitem, "__setitem__", 2)
_by_method(operator.contains, "__contains__", 1)
_by_method(len, "__len__", 0)


@lower_builtin("iternext", WalkStruct)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, sig: Any, args: Any, result: Any) -> None:
    walk = sig.args[0]
    result.set_valid(call_compiled(context, builder, compile_function(walk.cls.advance, (walk,)), args))
    result.yield_(call_compiled(context, builder, compile_function(walk.cls.item, (walk,)), args))
