"""The kinds of value that native code can hold in a variable or a store, and how they lie in words.

A kind is a plain tuple, so that it can be kept beside cached machine code. It is one of these:

    ("bool",) ("int",) ("float",)    a number
    ("count",)                       in a store, an integer no larger than twice the number of nodes or edges
    ("extended",)                    an integer or an infinity, for which the largest integer and its negative stand
    ("node", nil) ("edge", nil)      a handle, or -1 for the object that `nil` names, unless that is ""
    ("nil", nil)                     None or NOWHERE
    ("optional", nil, kind)          a truth value that says whether there is a value, and that value
    ("text",)                        the position of a string among the program's
    ("tuple", kinds...)              its items, one after another
    ("place", class, graph, fields)  an iterator: the integers of a `Place`, each with its width
    ("range",)                       an iterator over a range: its next number, its end and its step
    ("nothing",)                     what is not known yet, or is in a store that stays empty

Only variables have these, which refer to something else by its *path*: a variable's name, and then attributes.

    ("static", path)                 a graph, a reader, a store or an array
    ("reading", path)                a position in a store that a loop reads
    ("alias", name)                  the iterator in another variable
    ("slot", path, kind, indices)    a key: it is what `store[key][indices...]` is, which holds an iterator
"""

from __future__ import annotations

from functools import cache
from typing import Any, Final

from graphiter.core.handles import NOWHERE

Kind = tuple[Any, ...]
Path = tuple[str, ...]

NOTHING: Final[Kind] = ("nothing",)
BOOL: Final[Kind] = ("bool",)
INT: Final[Kind] = ("int",)
COUNT: Final[Kind] = ("count",)
FLOAT: Final[Kind] = ("float",)
EXTENDED: Final[Kind] = ("extended",)
TEXT: Final[Kind] = ("text",)
RANGE: Final[Kind] = ("range",)
NODE: Final[Kind] = ("node", "")
EDGE: Final[Kind] = ("edge", "")
NODE_OR_NOWHERE: Final[Kind] = ("node", "NOWHERE")

TOP: Final = 2**63 - 1
NILS: Final = {"None": None, "NOWHERE": NOWHERE}
NUMBERS: Final = (BOOL, INT, EXTENDED, FLOAT)
"""Each can hold the values of those before it, a float only up to 2**53."""
HANDLES: Final = ("node", "edge")


@cache
def widths_of(kind: Kind) -> tuple[str, ...]:
    """For each word of a value, what it holds: "bool", "float", "int", or an integer that may take less room."""
    match kind:
        case ("bool" | "float" | "count" as width,) | ("node" | "edge" as width, _):
            return (width,)
        case ("optional", _, inner):
            return "bool", *widths_of(inner)
        case ("tuple", *items):
            return tuple(width for item in items for width in widths_of(item))
        case ("place", _, _, fields):
            return tuple(width for _, width in fields)
        case ("range",):
            return ("int",) * 3
        case ("nil" | "nothing" | "static" | "alias", *_):
            return ()
    return ("int",)


def nil_of(kind: Kind) -> str:
    """The name of the object that stands for no value, if the kind admits one."""
    return kind[1] if kind[0] in ("nil", "optional", *HANDLES) else ""


def without_nil(kind: Kind) -> Kind:
    if kind[0] in HANDLES:
        return kind[0], ""
    return kind[2] if kind[0] == "optional" else NOTHING if kind[0] == "nil" else kind


def with_nil(kind: Kind, nil: str) -> Kind:
    if not nil:
        return kind
    return (kind[0], nil) if kind[0] in HANDLES else ("nil", nil) if kind == NOTHING else ("optional", nil, kind)


def unified(a: Kind, b: Kind, tagged: bool) -> Kind | None:
    """The kind that holds the values of both, if there is one. Unless handles are `tagged`, they pass for integers."""
    if a == b or NOTHING in (a, b):
        return b if a == NOTHING else a
    if nils := {nil_of(a), nil_of(b)} - {""}:
        inner = unified(without_nil(a), without_nil(b), tagged)
        return with_nil(inner, nils.pop()) if inner and len(nils) == 1 and inner[0] not in _REFERENCES else None
    if a[0] == b[0] == "tuple" and len(a) == len(b):
        items = [unified(*pair, tagged) for pair in zip(a[1:], b[1:], strict=True)]
        return None if None in items else ("tuple", *items)
    a, b = (INT if kind == COUNT or (kind[0] in HANDLES and not tagged) else kind for kind in (a, b))
    return max(a, b, key=NUMBERS.index) if a in NUMBERS and b in NUMBERS else None


_REFERENCES = ("static", "reading", "alias", "slot")


def holds_iterator(kind: Kind) -> bool:
    if kind[0] in ("tuple", "optional"):
        return any(holds_iterator(each) for each in kind[1:] if isinstance(each, tuple))
    return kind[0] in ("place", "range", "reading", "alias", "slot")


def clash(a: Kind, b: Kind) -> str:
    """Why two kinds cannot be unified."""
    forms = {without_nil(a)[0], without_nil(b)[0]}
    hint = " (for no node or edge, write None)" if "int" in forms and forms.intersection(HANDLES) else ""
    return f"one place holds both {described(a)} and {described(b)}{hint}"


def described(kind: Kind) -> str:
    """For an error message."""
    if kind[0] == "tuple":
        return f"({', '.join(map(described, kind[1:]))})"
    if nil_of(kind):
        return kind[1] if kind[0] == "nil" else f"{described(without_nil(kind))} or {kind[1]}"
    if kind[0] == "static":
        return repr(".".join(kind[1]))
    words = {"bool": "a truth value", "float": "a float", "node": "a node", "edge": "an edge", "text": "a string"}
    return "an iterator" if holds_iterator(kind) else words.get(kind[0], "an integer")
