"""What the writers of text share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.formats.csv_rows import text_of


def node_texts(labels: Sequence[Any]) -> list[str]:
    """The nodes as text, provided that no two become the same."""
    texts: dict[str, Any] = {}
    for label in labels:
        if (text := text_of(label)) in texts:
            raise GraphError(
                f"the nodes {texts[text]!r} and {label!r} would both be written as {text}: "
                "rename one, or write a .graphiter file"
            )
        texts[text] = label
    return list(texts)


def rows(count: int, *columns: Any) -> Iterator[tuple[Any, ...]]:
    """The rows of some arrays as plain values, with None where one is missing."""
    for start in range(0, count, 10_000):
        yield from zip(*(column[start : start + 10_000].tolist() for column in columns), strict=True)


def encoded(lines: Iterable[str]) -> Iterator[bytes]:
    lines = iter(lines)
    while batch := list(islice(lines, 10_000)):
        try:
            yield "\n".join([*batch, ""]).encode()
        except UnicodeError:
            raise GraphError("a text holds half of a Unicode character: write a .graphiter file") from None
