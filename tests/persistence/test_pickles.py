"""Pickles of every released format open and go on. tests/samples/searches-1.pickle holds `paused()` in format 1."""

import operator
import pickle
import sys

import numpy as np
import pytest
from support import ROOT, events_of

import graphiter as gi
from graphiter.core import persistence

ROADS = {
    "a": {"b": {"km": 2}, "c": {"km": 9}, "e": {"km": 1}},
    "b": {"c": {"km": 3}, "d": {"km": 7}},
    "c": {"d": {"km": 1}},
}


def paused():
    """Runs of each kind, on both engines, that between them hold each view and accessor."""
    cells = np.triu(np.arange(1.0, 37).reshape(6, 6) % 7, 1)
    views = gi.observed(gi.undirected(gi.filtered(gi.reverse(ROADS), nodes=set("abcd"))), gi.CountingObserver())
    cost = gi.calc(operator.add, gi.on_edge(cells), gi.calc(max, gi.on_source(np.ones(6)), gi.on_target(np.arange(6))))
    runs = [gi.Dijkstra(views, "a", "km", distance={}), gi.BFS(gi.graph(cells + cells.T, symmetric=True), 0)]
    for graph, source, target, weight, engine in (ROADS, "a", "d", "km", None), (cells, 0, 5, cost, "native"):
        runs += [
            search(graph, source, target, weight, engine=engine) for search in (gi.AStar, gi.BidirectionalDijkstra)
        ]
        runs += [search(graph, source, engine=engine) for search in (gi.Dijkstra, gi.BFS, gi.StackSearch, gi.DFS)]
        runs += [
            make(graph, engine=engine) for make in (gi.TopologicalSort, gi.StrongComponents, gi.ConnectedComponents)
        ]
        runs.append(gi.StrongComponents(graph, dfs=gi.DFS, engine=engine))
    results = (
        gi.shortest_path(ROADS, "a", "d"),
        gi.distances(cells, 0),
        gi.bfs_order(cells, 0),
        gi.strong_components(cells),
    )
    return [run.run(steps=2) for run in runs], results


def test_format_1_goes_on_like_a_run_of_today():
    stored, stored_results = pickle.loads((ROOT / "tests/samples/searches-1.pickle").read_bytes())
    runs, results = paused()
    for old, new in zip(stored, runs, strict=True):
        assert (type(old), old.engine, old.current) == (type(new), new.engine, new.current)
        assert events_of(old) == events_of(new) and list(old) == list(new)
    assert stored_results[:3] == results[:3] and list(stored_results[3]) == list(results[3])


def test_a_newer_format_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(persistence, "VERSION", persistence.VERSION + 1)
        data = pickle.dumps(gi.Dijkstra(ROADS, "a"))
    with pytest.raises(gi.FormatError, match="upgrade"):
        pickle.loads(data)


def test_another_pythons_bytecode_is_refused(monkeypatch):
    data = pickle.dumps(gi.on_edge(lambda u, v, e: 1))
    monkeypatch.setattr(sys, "version_info", (3, 99, 0))
    with pytest.raises(gi.FormatError, match="importable module"):
        pickle.loads(data)
