"""Results go to standard output, as text for people or as JSON or CSV for programs. All else goes to standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from graphiter.core.errors import GraphError

_CONTROLS = "[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]"


def shown(value: Any) -> str:
    """A node or a number for people. A name cannot send commands to their terminal."""
    if isinstance(value, str):
        return value if value.isprintable() else re.sub(_CONTROLS, lambda match: ascii(match[0])[1:-1], value)
    if isinstance(value, float):
        return f"{value:.15g}"  # without the noise that sums leave in the last digits
    if isinstance(value, tuple):
        return ",".join(map(shown, value))
    return "" if value is None else shown(str(value))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def say(message: str) -> None:
    print(f"graphiter: {shown(message)}", file=sys.stderr)


def print_lines(lines: Iterable[str], for_programs: bool = False) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        settings = {"encoding": "utf-8", "newline": ""} if for_programs else {}
        sys.stdout.reconfigure(errors="backslashreplace", **settings)
    sys.stdout.writelines(f"{line}\n" for line in lines)


def print_columns(rows: Iterable[Sequence[Any]]) -> None:
    """Aligned to fit the first thousand rows, so that a long table starts at once."""
    texts = ([*map(shown, row)] for row in rows)
    first = list(islice(texts, 1000))
    widths = [max(map(len, column)) for column in zip(*first, strict=True)]
    print_lines("  ".join(map(str.ljust, row, widths)).rstrip() for row in chain(first, texts))


def print_csv(rows: Iterable[Sequence[Any]]) -> None:
    from graphiter.formats.csv_rows import csv_line

    print_lines((csv_line(row, ",") for row in rows), for_programs=True)


def print_json(result: dict[str, Any]) -> None:
    import json

    try:
        text = json.dumps(result, allow_nan=False, default=_for_json)
    except ValueError:
        raise GraphError("JSON cannot hold a node that is infinite or NaN: use --csv") from None
    print_lines([text], for_programs=True)


def _for_json(value: Any) -> Any:
    return float(value) if hasattr(value, "__float__") else str(value)


def save_page(animation: Any, path: str) -> None:
    if path == "-":
        print_lines([animation.html], for_programs=True)
        return
    animation.save(path)
    say(f"wrote {path}: open it in a browser to watch the run")
