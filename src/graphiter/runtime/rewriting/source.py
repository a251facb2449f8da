"""Finds the text of a function, and makes sure that it is the text which the function was compiled from."""

from __future__ import annotations

import ast
import linecache
from bisect import bisect_left
from types import CodeType, FunctionType
from typing import NamedTuple

from graphiter.core.compilable import is_ours

Sources = dict[tuple[str, int], str]
"""The texts of functions, by name and first line. A function that is pickled by value may lose its file."""

_LAZY_ANNOTATIONS = 0x1000000  # of `co_flags`, for `from __future__ import annotations`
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
        text = carried.get((code.co_name, code.co_firstlineno), "")
        if not (text and _is_text_of(code, text)):
            text = _read(function)
            if not (is_ours(function) or _is_text_of(code, text)):
                raise Unsupported(f"{Origin(function, code.co_firstlineno)} has been edited since it was imported")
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
    if "@pytest_ar" in code.co_names:  # it has rewritten the assertions
        return definition.name == code.co_name
    around = ast.parse(f"def around({', '.join(code.co_freevars)}): pass")
    declared = [] if code.co_name in code.co_freevars else ast.parse(f"global {definition.name}").body
    around.body[0].body = [*declared, definition]  # type: ignore[attr-defined]
    try:
        (outer,) = _inner(compile(around, "", "exec", dont_inherit=True, flags=code.co_flags & _LAZY_ANNOTATIONS))
    except SyntaxError:
        return False
    return any(_outline(twin) == _outline(code) for twin in _inner(outer) if twin.co_name == code.co_name)


def _inner(code: CodeType) -> list[CodeType]:
    return [each for each in code.co_consts if isinstance(each, CodeType)]


def _outline(code: CodeType) -> list[object]:
    """The instructions, less what depends on the surroundings: a call on an imported module is compiled otherwise."""
    import dis

    steps = [each for each in dis.get_instructions(code) if each.opname not in ("EXTENDED_ARG", "NOP", "PUSH_NULL")]
    offsets = [each.offset for each in steps]
    outline: list[object] = [code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]]
    for step in steps:
        value = bisect_left(offsets, step.argval) if step.opcode in dis.hasjrel else step.argval
        shown = _outline(value) if isinstance(value, CodeType) else value if type(value) is frozenset else repr(value)
        outline.append((step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), shown))
    return outline
