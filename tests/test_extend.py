"""What users build on `graphiter.extend` runs on both engines, and copies and pickles."""

import ast
import copy
import importlib
import pickle

import numpy as np
import pytest
from support import ROOT

import graphiter as gi
from graphiter.extend import Accessor, Native, Reader, buffer
from graphiter.testing import check_adapter

DUPLICATES = [copy.copy, lambda run: pickle.loads(pickle.dumps(run))]


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    return importlib.import_module


@pytest.mark.parametrize("file", sorted(ROOT.glob("examples/own_*.py")), ids=lambda file: file.stem)
def test_the_examples_use_only_the_public_interface(file):
    nodes = list(ast.walk(ast.parse(file.read_text())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom) and "graphiter" in node.module}
    assert modules <= {"graphiter.extend", "graphiter.testing"}
    names = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
    assert not [name for name in names if name.startswith("_") and not name.endswith("__")]


def test_there_is_an_example_for_each_scenario_of_table_3_3(example):
    scenarios = sorted(ROOT.glob("examples/scenario_*.py"))
    assert [file.stem.split("_")[1] for file in scenarios] == list("123456789")
    for file in scenarios:
        example(file.stem)


def test_the_example_adapters_work_with_views_copies_and_pickles(example):
    timetable, table = example("own_adapter").timetable, example("own_native_adapter").neighbours
    check_adapter(table, native=True)
    for graph, source, engine in [(timetable, "Basel", None), (table, 0, "native")]:
        for view in (gi.reverse, gi.undirected):
            check_adapter(gi.filtered(view(graph), nodes=lambda v: v not in (1, "Olten")))
        assert list(pickle.loads(pickle.dumps(graph)).edges) == list(graph.edges)  # now that it has an index
        expected = gi.distances(gi.freeze(graph), source)
        for duplicate in DUPLICATES:
            assert duplicate(gi.Dijkstra(graph, source, engine=engine).run(steps=1)).run().distances == expected


class CountsItsCalls(Reader, Native):
    fields, mutable = ("calls", "values"), ("calls",)

    def __init__(self):
        self.calls, self.values = 0, buffer(np.arange(1.0, 10))

    def get(self, v, w, e):
        self.calls += 1
        return self.values[e]


def test_a_mutable_field_may_be_listed_among_the_fields_too(engine):
    class Counted(Accessor):
        def bind(self, graph):
            return reader

    reader = CountsItsCalls()
    assert gi.Dijkstra(np.ones((3, 3)), 0, Counted(), engine=engine).run().distances == {0: 0, 1: 2, 2: 3}
    assert reader.calls == 9
