"""Where in today's generators a run of 0.1.0 goes on. No other module of the migration names a place or a variable.

tests/persistence/programs.txt lists the places that there are. When one changes, its entry here must follow.
"""

from __future__ import annotations

from typing import NamedTuple

Names = str | tuple[str, ...]


class Position(NamedTuple):
    place: str
    variables: dict[str, object]
    event: object


class Place:
    """Each keyword is what a conversion calls a value, with the variable or variables that take it."""

    def __init__(self, name: str, **variables: Names) -> None:
        self.name = name
        self.variables = {role: (names,) if isinstance(names, str) else names for role, names in variables.items()}

    def at(self, event: object = None, **values: object) -> Position:
        """Values that this place does not need are left out."""
        held = {name: values[role] for role, names in self.variables.items() for name in names}
        return Position(self.name, held, event)


START = Place("poll start")
END = Place("return None")

_EDGES = "for relaxed.w, relaxed.e"
_ROOTS = "for depth_first.v"
_ROOT = {"roots": _ROOTS, "top": "depth_first.v", "edges": "depth_first.edges"}
_DOWN = {**_ROOT, "top": "depth_first.w"}
_ACROSS: dict[str, Names] = {**_ROOT, "edges": ("depth_first.edges", "for depth_first.w, depth_first.e")}
_SEARCHING = Place("poll _search.while", roots="for root", root="root", has_returned="_search.return")

PLACES: dict[str, dict[str, Place]] = {
    "spread": {"end": END},
    "descend": {
        "root": Place("yield 'grow_depth'", **_ROOT, is_leaf="is_leaf"),
        "down": Place("yield 'grow_depth' #2", **_DOWN, is_leaf="is_leaf"),
        "across": Place("yield 'grow_breadth'", **_ACROSS, is_leaf="is_leaf"),
        "up": Place("yield kind", roots=_ROOTS, is_leaf="is_leaf"),
        "end": Place("return None #2"),
    },
    "gabow": {
        "root": Place("yield 'entered'", **_ROOT, above_all="above_all"),
        "down": Place("yield 'entered' #2", **_DOWN, above_all="above_all"),
        "across": Place("yield 'read'", **_ACROSS, above_all="above_all"),
        "up": Place("yield 'left'", roots=_ROOTS, above_all="above_all"),
        "completed": Place("yield 'completed'", roots=_ROOTS, above_all="above_all"),
        "end": END,
    },
    "flood": {"visited": Place("yield 'visited'", roots="for root"), "end": END},
    "sort": {
        "counting": Place("poll for v", nodes="for v", v="v"),
        "queueing": Place("poll for v#2", nodes="for v#2", v="v"),
        "visited": Place("yield 'visited'"),
        "end": END,
    },
    "dijkstra": {
        "settled": Place("halt #2", v="nearest_first.v", d="nearest_first.d"),
        "kept": Place("yield 'kept'", v="nearest_first.v", d="nearest_first.d", edges=_EDGES),
        "improved": Place("yield 'improved'", v="nearest_first.v", d="nearest_first.d", edges=_EDGES),
        "end": END,
    },
    "astar": {
        "settled": Place("halt #2", v="v"),
        "kept": Place("yield 'kept'", v="v", d="value()", edges=_EDGES),
        "improved": Place("yield 'improved'", v="v", d="value()", edges=_EDGES),
        "end": END,
    },
    "meet": {
        "backward": Place("halt #2"),
        **{
            f"{outcome}{side}": Place(
                f"yield {outcome!r} {copy}".strip(),
                v=f"take_turn{copy}.v",
                d=f"take_turn{copy}.d",
                has_returned=f"take_turn{copy}.return",
                edges=f"for relaxed{copy}.w, relaxed{copy}.e",
            )
            for side, copy in (("", ""), (" backward", "#2"))
            for outcome in ("kept", "improved")
        },
        "end": END,
    },
    "edmonds": {"searching": _SEARCHING, "searched": Place("yield outcome", roots="for root", end="end"), "end": END},
    "match_sides": {
        "odd cycle": Place("halt"),
        "searching": _SEARCHING,
        "searched": Place("yield _step.outcome", roots="for root"),
        "end": END,
    },
    "match_rows": {"searching": _SEARCHING, "searched": Place("yield _step.outcome", roots="for root"), "end": END},
}
"""By the name of the generator. Each also has START."""
