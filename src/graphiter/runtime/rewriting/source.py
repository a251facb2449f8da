"""Finds the text of a function, and makes sure that it is the text which the function was compiled from."""

from __future__ import annotations

import ast
import linecache
from types import CodeType, FunctionType
from typing import NamedTuple

from graphiter.core.compilable import is_ours

Sources = dict[tuple[str, int], str]
"""The texts of functions, by file and first line."""

_texts: dict[CodeType, str] = {}
carried: Sources = {}
"""Texts that came with pickles, for functions of another process's script or notebook."""


class Origin(NamedTuple):
    """A line of an author's text."""

    function: FunctionType
    line: int

    def __str__(self) -> str:
        code = self.function.__code__
        return f"line {self.line} of {code.co_name} ({code.co_filename})"


class Unsupported(Exception):
    """A function cannot be rewritten. The message says why, and where."""


def text_of(function: FunctionType) -> str:
    """The lines of the definition. They are read once, so a later edit of the file does not change them."""
    code = function.__code__
    if code not in _texts:
        text = carried.get((code.co_filename, code.co_firstlineno)) or _read(function)
        if not (is_ours(function) or _is_text_of(code, text)):
            raise Unsupported(f"the file of {code.co_name} has changed since it was imported")
        _texts[code] = text
    return _texts[code]


def definition_of(function: FunctionType) -> ast.FunctionDef:
    """A new syntax tree, less the docstring. Its line 2 is the function's first line."""
    definition = _parsed(text_of(function))
    if definition is None or definition.name != function.__code__.co_name:
        raise Unsupported(f"the source text of {function.__code__.co_name} cannot be found")
    if ast.get_docstring(definition, clean=False) is not None:
        del definition.body[0]
    return definition


def _read(function: FunctionType) -> str:
    code = function.__code__
    if not is_ours(function):
        linecache.checkcache(code.co_filename)
    lines, first = linecache.getlines(code.co_filename, function.__globals__), code.co_firstlineno - 1
    if first >= len(lines) or code.co_name == "<lambda>":
        raise Unsupported(f"{code.co_name} has no source text, as at a bare prompt: define it in a file or a notebook")
    last = max(end or 0 for _, end, _, _ in code.co_positions())
    margin = len(lines[first]) - len(lines[first].lstrip())
    while last < len(lines) and (not lines[last][: margin + 1].strip() or lines[last].lstrip().startswith("#")):
        last += 1
    return "".join(lines[first:last])


def _parsed(text: str) -> ast.FunctionDef | None:
    indented = text[:1].isspace()
    try:
        found = ast.parse(("if 1:\n" if indented else "\n") + text).body[0]
    except (SyntaxError, IndexError):
        return None
    found = found.body[0] if isinstance(found, ast.If) else found
    return found if isinstance(found, ast.FunctionDef) else None


def _is_text_of(code: CodeType, text: str) -> bool:
    definition = _parsed(text)
    if definition is None:
        return False
    if any(isinstance(node, ast.Assert | ast.Nonlocal) for node in ast.walk(definition)):
        return True  # test runners rewrite the first, and the second does not compile alone
    module = compile(ast.Module([definition], []), "", "exec", dont_inherit=True)
    twins = [each for each in module.co_consts if isinstance(each, CodeType) and each.co_name == code.co_name]
    return any(_outline(twin) == _outline(code) for twin in twins)


def _outline(code: CodeType) -> list[object]:
    """The names, constants and operators in order. Unlike the bytecode, they do not depend on the surroundings."""
    import dis

    kept = ("LOAD_", "STORE_", "BINARY_", "COMPARE_", "UNARY_", "IS_OP", "CONTAINS_OP", "RETURN_CONST")
    steps = [each for each in dis.get_instructions(code) if each.opname.startswith(kept)]
    if any(isinstance(each.argval, CodeType) for each in steps):  # inner functions take their closures along
        return sorted({*code.co_names, *code.co_freevars} - {*_inner_names(code)})
    return [each.argval if each.argval == each.argval else "nan" for each in steps]


def _inner_names(code: CodeType) -> list[str]:
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    return [name for each in inner for name in (*each.co_names, *each.co_freevars, *_inner_names(each))]
