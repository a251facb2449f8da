"""What a type checker makes of a user's program."""

import subprocess
import sys

import graphiter as gi

PROGRAM = """
from collections import deque
from typing import Any, assert_type

import numpy as np

import graphiter as gi

roads = {"a": {"b": 2.5}, "b": {"c": 1.0}}
links = {1: [2], 2: [3]}

assert_type(gi.shortest_path(roads, "a", "c"), gi.Path[str])
assert_type(gi.shortest_path(roads, "a", "c", lambda u, v, e: 1).nodes, list[str])
assert_type(gi.shortest_path(gi.grid(np.ones((3, 3))), (0, 0), (2, 2)).nodes[0], tuple[int, int])
assert_type(gi.Dijkstra(roads, "a").run(target="c").path("c"), gi.Path[str])
assert_type(list(gi.distances(roads, "a")), list[str])
assert_type(list(gi.BFS(links, 1, marks=set(), queue=deque())), list[int])
assert_type(gi.dfs_order(links)[0], int)
assert_type(gi.strong_components(links)[0], set[int])
assert_type(gi.maximum_matching(links).mate(1), int | None)
assert_type(gi.topological_order(np.eye(3)), gi.Order[Any])


def cost(path: gi.Path) -> float:
    return float(path.length)


assert_type(gi.Dijkstra(roads, "a").copy().step().kind, str)
assert_type(gi.distances(gi.reverse(roads), "b"), gi.Distances[str])
gi.shortest_path(roads, "a", "b", wieght=1)  # refused
gi.Dijkstra(roads, "a").path(3)  # refused
gi.bfs_order("roads", "a")  # refused
gi.Dijkstra(roads, "a", engine="fast")  # refused
gi.distances(roads, "a", weight=object())  # refused
"""


def test_a_checker_follows_the_type_of_the_nodes_and_refuses_wrong_arguments(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "program.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    refused = {int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line}
    assert refused == {at for at, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# refused")}, report


def test_the_generic_classes_take_their_node_type_at_run_time():
    for cls in (gi.Path, gi.Order, gi.Distances, gi.Components, gi.Matching, gi.BFS, gi.AStar, gi.MaximumMatching):
        assert cls[str].__origin__ is cls
    assert gi.Dijkstra[str]({"a": ["b"]}, "a").run().path("b").nodes == ["a", "b"]
