"""Edits to a function's intermediate code, made before Numba infers its types."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np
from numba.core import ir, ir_utils
from numba.core.compiler import run_frontend

from graphiter.core.compilable import is_ours
from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE
from graphiter.runtime.native.compiler.primitives import EXACT, NATIVE_FORMS, PARTIAL, in_domain, python_invert, widened

Emit = Callable[[Any], Any]
"""Computes a value ahead of the present statement, and gives the variable that holds it."""


def loop_code(function: Any, routine: Callable[[Any], Any]) -> Any:
    """The code of a loop or a part's method, in which `routine` stands in for the plain functions that it calls."""
    code = run_frontend(function, inline_closures=True)

    def resolve(value: Any, _: Emit) -> Any:
        if not isinstance(value, ir.Global | ir.FreeVar):
            return value
        outer = value.value
        if isinstance(outer, np.ndarray):
            raise NotNative(f"{function.__qualname__} reads the array {value.name!r}, which is not a field")
        if isinstance(outer, FunctionType):
            outer = NATIVE_FORMS.get(outer) or routine(outer)
        return ir.Global(value.name, -1 if outer is NOWHERE else outer, value.loc)

    _rewrite(code, resolve)
    if not is_ours(function):
        _rewrite(code, _exact)
    return code


def user_code(function: Any, captured: Collection[str], given: int, numpy_rules: bool) -> Any:
    """The code of a user's function, with a first parameter that holds its captured values and unused defaults."""
    code = run_frontend(function)
    first = code.blocks[min(code.blocks)]
    values = first.scope.redefine("$captured", code.loc)

    def resolve(value: Any, emit: Emit) -> Any:
        if isinstance(value, ir.Arg) and value.index < given:
            return ir.Arg(value.name, value.index + 1, value.loc)
        if isinstance(value, ir.Arg | ir.Global | ir.FreeVar) and value.name in captured:
            return ir.Expr.getattr(values, value.name, value.loc)
        if isinstance(value, ir.Expr) and value.op in ("getitem", "static_getitem"):
            return _call(emit, widened, emit(value))
        if isinstance(value, ir.Expr) and value.op == "unary" and value.fn is operator.invert and not numpy_rules:
            return _call(emit, python_invert, value.value)
        return value

    _check_domains(code)
    _rewrite(code, resolve)
    first.body.insert(0, ir.Assign(ir.Arg("$values", 0, code.loc), values, code.loc))
    code.arg_names, code.arg_count = ("$values", *code.arg_names[:given]), given + 1
    _rewrite(code, _exact)
    return code


def _check_domains(code: Any) -> None:
    code._definitions = ir_utils.build_definitions(code.blocks)

    def named(variable: Any) -> Any:
        value = ir_utils.guard(ir_utils.get_definition, code, variable)
        if isinstance(value, ir.Expr) and value.op == "getattr" and named(value.value) is math:
            return getattr(math, value.attr, None)
        return value.value if isinstance(value, ir.Global | ir.FreeVar) else None

    def check(value: Any, emit: Emit) -> Any:
        if isinstance(value, ir.Expr) and value.op == "call" and value.args and named(value.func) in PARTIAL:
            return _call(emit, in_domain, emit(value), value.args[0])
        return value

    _rewrite(code, check)


def _exact(value: Any, emit: Emit) -> Any:
    """Users' integer arithmetic is checked, so that it never wraps where Python's would not."""
    if isinstance(value, ir.Global | ir.FreeVar) and callable(value.value) and value.value in EXACT:
        return ir.Global(value.name, EXACT[value.value], value.loc)
    if isinstance(value, ir.Expr) and value.op in ("binop", "inplace_binop"):
        exact = EXACT.get(value.fn if value.op == "binop" else value.immutable_fn)
        return _call(emit, exact, value.lhs, value.rhs) if exact else value
    return value


def _call(emit: Emit, callee: Any, *arguments: Any) -> Any:
    place = arguments[0].loc
    return ir.Expr.call(emit(ir.Global("primitive", callee, place)), arguments, (), place)


def _rewrite(code: Any, replace: Callable[[Any, Emit], Any]) -> None:
    """Replace the value of each assignment."""
    for block in code.blocks.values():
        statements, block.body = block.body, []
        for statement in statements:
            if isinstance(statement, ir.Assign):
                statement.value = replace(statement.value, partial(_emit, block))
            block.body.append(statement)
    code._definitions = ir_utils.build_definitions(code.blocks)


def _emit(block: Any, value: Any) -> Any:
    block.body.append(ir.Assign(value, block.scope.make_temp(value.loc), value.loc))
    return block.body[-1].target
