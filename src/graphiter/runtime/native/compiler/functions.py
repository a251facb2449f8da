"""Native types for what loops call: plain functions, parts' methods and users' closures.

Each is compiled for the types that it is called with, and marked so that LLVM inlines it.
"""

from __future__ import annotations

from typing import Any

from numba import types
from numba.core import cgutils, compiler, ir
from numba.core.codegen import CPUCodeLibrary
from numba.core.errors import TypingError
from numba.core.imputils import lower_constant
from numba.core.registry import cpu_target
from numba.core.typing.templates import signature
from numba.extending import lower_builtin, models, register_model

from graphiter.core.slot_iterator import OutWalk
from graphiter.runtime.native.compiler.buffers import leave_if
from graphiter.runtime.native.compiler.rewriting import loop_code, user_code
from graphiter.runtime.native.hand_backs import Reason

_compiled: dict[Any, Any] = {}


def forget() -> None:
    """Drop what has been compiled, since a user's method may have frozen a constant that has changed."""
    _compiled.clear()


class Library(CPUCodeLibrary):
    """Only collects IR. Numba's own would optimise each function, and make machine code of it that nobody runs."""

    def __init__(self, name: str) -> None:
        super().__init__(cpu_target.target_context.codegen(), name)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _compile(code: Any, arguments: tuple[Any, ...], users: bool) -> Any:
    flags = compiler.Flags()
    flags.nrt = False  # no reference counts and no allocation, so the code needs no runtime
    flags.forceinline = flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.boundscheck = users
    flags.error_model = "python"
    contexts, library = (cpu_target.typing_context, cpu_target.target_context), Library(code.func_id.func_name)
    return compiler.compile_ir(*contexts, code, arguments, None, flags, {}, library=library)


def compile_function(function: Any, arguments: tuple[Any, ...]) -> Any:
    arguments = tuple(map(types.unliteral, arguments))
    if (function, arguments) not in _compiled:
        if function.__code__.co_argcount != len(arguments):
            raise TypingError(f"{function.__qualname__} must be called with all its arguments, by position")
        result = _compile(loop_code(function, _Routine), arguments, users=False)
        if issubclass(getattr(result.signature.return_type, "cls", None) or object, OutWalk):
            raise TypingError(f"{function.__qualname__} returns an edge iterator, which cannot outlive its function")
        _refuse_rounding(result.type_annotation)
        _compiled[function, arguments] = result
    return _compiled[function, arguments]


def _refuse_rounding(typed: Any) -> None:
    """Numba would truncate a float that is assigned to a field which holds an integer."""
    for block in typed.blocks.values():
        for assignment in block.find_insts(ir.SetAttr):
            field = typed.typemap[assignment.target.name].members[assignment.attr]
            if isinstance(typed.typemap[assignment.value.name], types.Float) and not isinstance(field, types.Float):
                raise TypingError(f"a float is assigned to {assignment.attr!r}, which holds an integer")


def call_compiled(context: Any, builder: Any, compiled: Any, values: Any) -> Any:
    context.add_linking_libs([compiled.library])
    return context.call_internal(builder, compiled.fndesc, compiled.signature, values)


class Callee(types.Callable):
    """Something that can be called. Its native value is its owner, which it gets as a first argument, or nothing."""

    def __init__(self, function: Any, owner: Any = None) -> None:
        self.function, self.owner = function, owner
        super().__init__(f"{function.__qualname__}#{id(function)}({owner})")

    def compiled(self, arguments: tuple[Any, ...]) -> Any:
        return compile_function(self.function, (self.owner, *arguments) if self.owner else arguments)

    def result(self, arguments: tuple[Any, ...]) -> Any:
        if getattr(self.function, "python_only", False):
            return types.boolean
        return self.compiled(arguments).signature.return_type

    def emit(self, context: Any, builder: Any, arguments: tuple[Any, ...], values: Any) -> Any:
        if getattr(self.function, "python_only", False):
            leave_if(context, builder, cgutils.true_bit, Reason.PYTHON_ONLY)
            return cgutils.false_bit
        return call_compiled(context, builder, self.compiled(arguments), values if self.owner else values[1:])

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        if kws:
            raise TypingError(f"{self.function.__qualname__} must be called without keywords")
        arguments = tuple(map(types.unliteral, args))
        return signature(self.result(arguments), *arguments, recvr=self)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, sig: Any) -> Any:
        return Callee


class UserFunction(Callee):
    """A user's function, whose owner holds what it captures."""

    def compiled(self, arguments: tuple[Any, ...]) -> Any:
        if (self, arguments) not in _compiled:
            code, captured = self.function.__code__, self.owner.members
            missing = code.co_varnames[len(arguments) : code.co_argcount]
            if len(arguments) > code.co_argcount or any(name not in captured for name in missing):
                raise TypingError(f"{code.co_name} cannot be called with {len(arguments)} arguments")
            numpy_rules = any(isinstance(kind, types.Array) for kind in captured.values())
            rewritten = user_code(self.function, captured, len(arguments), numpy_rules)
            _compiled[self, arguments] = _compile(rewritten, (self.owner, *arguments), users=True)
        return _compiled[self, arguments]


class _Routine:
    """Stands in intermediate code for a plain function."""

    def __init__(self, function: Any) -> None:
        self._numba_type_ = Callee(function)


register_model(Callee)(models.OpaqueModel)
register_model(UserFunction)(models.OpaqueModel)


@lower_constant(Callee)
def _routine(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    return context.get_dummy_value()


@lower_builtin(Callee, Callee, types.VarArg(types.Any))
def _call(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return sig.args[0].emit(context, builder, sig.args[1:], args)
