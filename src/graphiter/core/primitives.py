"""Operations that native code does with single instructions; `runtime.native.compiler` holds those forms."""

from __future__ import annotations

import struct
from typing import Any

from graphiter.core.buffers import Buffer, buffer

HUGE = 1e290
"""No path has enough edges for lengths below this to add up to a float's infinity."""


def is_plain(value: Any) -> bool:
    """Whether the value is a Python int or float. In native code every number is."""
    return type(value) is float or type(value) is int


def plus(a: Any, b: Any) -> Any:
    """`a + b`. Native code leaves to the interpreter a sum that would wrap, or round an integer."""
    return a + b


def is_usual(length: Any) -> bool:
    """Whether a length is from 0 to below HUGE. Natively that is one comparison, which is expected to hold."""
    return 0.0 <= length < HUGE  # type: ignore[no-any-return]


def finite(number: Any) -> Any:
    """A number that is known not to be infinite. Natively, integers from a store with infinities add faster so."""
    return number


def first(item: Any) -> Any:
    """The first entry of a tuple, or else the item itself."""
    return item[0] if type(item) is tuple else item


def grown(items: Buffer) -> Buffer:
    """An array of twice the length that begins with these items. It must take their place in a `growing` field."""
    import numpy as np

    return buffer(np.resize(items.obj, 2 * len(items)))


def prefetch(array: Any, index: int) -> None:
    """Hint that `array[index]` is about to be read. Any index is safe."""


def precedes(key: int, tag: int, other_key: int, other_tag: int) -> bool:
    """Compare two pairs, without a branch. Tags count as unsigned."""
    return (key, tag % 2**64) < (other_key, other_tag % 2**64)


def bit(index: int) -> int:
    """The signed 64-bit word in which only this bit is set."""
    return 1 << index if index < 63 else -(2**63)


def trailing_zeros(word: int) -> int:
    """The index of the lowest bit that is set in a word other than 0."""
    return (word & -word).bit_length() - 1


def ordinal(number: Any, like: Any) -> int:
    """A 64-bit integer that sorts as `number` does among numbers of the type of `like`."""
    if not isinstance(like, float):
        return int(number)
    bits: int = struct.unpack("q", struct.pack("d", number + 0.0))[0]
    return bits if bits >= 0 else bits ^ (2**63 - 1)


def from_ordinal(rank: int, like: Any) -> Any:
    """The inverse of `ordinal`."""
    if not isinstance(like, float):
        return rank
    return struct.unpack("d", struct.pack("q", rank if rank >= 0 else rank ^ (2**63 - 1)))[0]
