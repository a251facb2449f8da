"""A stored run goes on in a text whose lines have moved."""

import importlib
import pickle
import shutil
import sys
from pathlib import Path

from support import events_of, run_python

import graphiter as gi

TEXT = """
from graphiter.extend import Adapter, NodeMap, algorithm

@algorithm
def in_degrees(graph: Adapter):
    degree = NodeMap(graph, 0)
    read = 0
    for v in graph.handles():
        yield "begun", v
        for w, e in graph.out(v):
            degree[w] += 1
            read += 1
            yield "counted", v, w, e
    return degree, read
"""
ROADS = {"a": {"b": 2, "c": 9, "e": 1}, "b": {"c": 3, "d": 7}, "c": {"d": 1}, "d": {"f": 1}}

GO_ON = """
import pickle, sys, graphiter
from pathlib import Path
assert graphiter.__file__.startswith(sys.argv[1])
runs = pickle.loads(Path(sys.argv[1], "runs.pickle").read_bytes())
print([[run.step() for _ in range(40)] for run in runs])
"""


def spread_out(text):
    return "# A new first line.\n" + text.replace(":\n", ":\n\n")


def test_a_users_run(tmp_path, monkeypatch, engine):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "degrees", None)  # so that it is removed afterwards
    del sys.modules["degrees"]
    (tmp_path / "degrees.py").write_text(TEXT)
    module = importlib.import_module("degrees")
    run = module.in_degrees(gi.freeze(ROADS), engine=engine).run(steps=3)
    data, events = pickle.dumps(run), events_of(run)

    (tmp_path / "degrees.py").write_text(spread_out(TEXT))
    importlib.reload(module)
    run = pickle.loads(data)
    assert events_of(run) == events and events[0][:3] == ("counted", "a", "e") and run.engine == engine
    degree, read = run.result
    assert ([degree[node] for node in "abcdef"], read) == ([0, 1, 2, 2, 1, 1], 7)


def test_the_built_in_runs(tmp_path):
    shutil.copytree(Path(gi.__file__).parent, tmp_path / "graphiter", ignore=shutil.ignore_patterns("__pycache__"))
    for file in tmp_path.glob("graphiter/algorithms/**/*.py"):
        file.write_text(spread_out(file.read_text("utf-8")), "utf-8")
    runs = [search(ROADS, "a") for search in (gi.BFS, gi.StackSearch, gi.DFS, gi.Dijkstra)]
    runs += [search(ROADS, "a", "f") for search in (gi.AStar, gi.BidirectionalDijkstra)]
    runs += [make(ROADS) for make in (gi.ConnectedComponents, gi.StrongComponents, gi.TopologicalSort)]
    runs += [make({1: [2], 3: [2, 4], 5: [4, 6]}, greedy=False) for make in (gi.MaximumMatching, gi.BipartiteMatching)]
    (tmp_path / "runs.pickle").write_bytes(pickle.dumps([run.run(steps=2) for run in runs]))
    events = [[run.step() for _ in range(40)] for run in runs]
    assert all(each[0].kind != "finished" == each[-1].kind for each in events)
    assert run_python(GO_ON, tmp_path, PYTHONPATH=tmp_path) == str(events)
