"""A stored run names its place, its variables and its stores. programs.txt pins those of the built-in algorithms.

If the list changes, pickles that users hold may stop opening or, worse, go on from the wrong place:

- A line that is only added does no harm, unless it renumbers the places of the same name (`#2`).
- If a place, a variable or a store goes, is renamed or changes its meaning, or a place needs a new variable, first try
  to keep the text as it was. Otherwise raise `persistence.VERSION`, and convert the older states in `migration`.
- In either case `migration/places.py` must lead to the places as they now are.

Then write the list anew: `python tests/persistence/test_programs.py > tests/persistence/programs.txt`.
"""

from pathlib import Path

import numpy as np

import graphiter as gi
from graphiter.algorithms.built_in import BuiltIn
from graphiter.core.persistence import class_named, stable_name
from graphiter.core.stable_names import CLASSES
from graphiter.migration.places import PLACES, START
from graphiter.runtime.rewriting.statements import PAUSES
from graphiter.runtime.stores.store import stores_in

SQUARE = {1: [2, 3], 2: [4], 3: [4]}


def runs():
    """One for each text and each set of stores that a pickle can hold."""
    searches = ("BFS", "StackSearch", "DFS", "Dijkstra", "DistancesOnly", "AStar", "BidirectionalDijkstra")
    others = ("ConnectedComponents", "JoinedComponents", "StrongComponents", "TopologicalSort", "BipartiteMatching")
    found = {name: class_named(name)(SQUARE, 1) for name in searches}
    found |= {name: class_named(name)(SQUARE) for name in others}
    found["BipartiteMatching of a matrix"] = gi.BipartiteMatching(np.ones((2, 2)))
    for realisation in ("union-find", "flat", "trees"):
        found[f"MaximumMatching with {realisation}"] = gi.MaximumMatching(SQUARE, realisation=realisation)
    return found


def listing():
    lines = []
    for title, run in runs().items():
        program, holders = run._machine.program, run._machine.holders
        lines.append(title)
        for name, holder in holders.items():
            lines += [
                f"    store {'.'.join(path)}: {type(store).__name__}" for path, store in stores_in(holder, (name,))
            ]
        for place, name in enumerate(program.place_names):
            if program.forms[place] in (*PAUSES, "return"):
                lines.append(f"    {name}")
                needed = program.needed_at(place)
                lines += [f"        {each}{'' if each in needed else ' (if set)'}" for each in program.saved(place)]
    return "\n".join(lines)


def test_places_variables_and_stores_are_those_that_pickles_name():
    assert listing().splitlines() == Path(__file__).with_name("programs.txt").read_text().splitlines()


def test_every_built_in_algorithm_that_pickles_is_listed():
    stored = {name for name in CLASSES if issubclass(class_named(name), BuiltIn)}
    assert stored - {stable_name(type(run)) for run in runs().values()} == {"TwoPhases"}  # it holds a DFS


def test_the_migration_leads_to_places_that_exist_and_gives_what_they_need():
    programs = [run._machine.program for run in runs().values() if not run._is_silent]
    assert {program.function.__name__ for program in programs} == set(PLACES)
    for program in programs:
        for place in (START, *PLACES[program.function.__name__].values()):
            at = program.place_names.index(place.name)
            given = {name for names in place.variables.values() for name in names}
            assert program.needed_at(at) <= given <= set(program.saved(at)), (program.function.__name__, place.name)


if __name__ == "__main__":
    print(listing())
