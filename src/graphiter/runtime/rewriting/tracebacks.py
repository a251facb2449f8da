"""Errors in a rewritten program: where they fell, and tracebacks that show the author's text."""

from __future__ import annotations

import ast
from itertools import pairwise
from types import TracebackType

from graphiter.runtime.rewriting.source import Origin


def entries_of(trace: TracebackType | None) -> list[TracebackType]:
    entries = []
    while trace:
        entries.append(trace)
        trace = trace.tb_next
    return entries


def came_from_a_signal(error: BaseException, entries: list[TracebackType]) -> bool:
    """Such an error may fall anywhere in a statement. A handler is known by being given the frame beneath it."""
    given = (
        value is beneath.tb_frame for beneath, each in pairwise(entries) for value in each.tb_frame.f_locals.values()
    )
    return not isinstance(error, Exception) or any(given)


def trace_through(origins: tuple[Origin, ...], rest: TracebackType | None) -> TracebackType | None:
    """A traceback with an entry for each of the lines, ahead of `rest`."""
    for function, line in reversed(origins):
        probe = ast.parse("frame = here()")
        for node in ast.walk(probe):
            node.lineno = node.end_lineno = line  # type: ignore[attr-defined]
            node.col_offset = node.end_col_offset = -1  # type: ignore[attr-defined]
        code, own = compile(probe, function.__code__.co_filename, "exec"), function.__code__
        found = {"here": _caller}
        exec(code.replace(co_name=own.co_name, co_qualname=own.co_qualname), function.__globals__, found)
        frame = found.pop("frame")
        found.clear()
        rest = TracebackType(rest, frame, frame.f_lasti, line)  # type: ignore[arg-type,attr-defined]
    return rest


def _caller() -> object:
    import sys

    return sys._getframe(1)
