"""What is written comes back, and a failed write loses nothing."""

import csv
import datetime
import io
import math
import os
import pickle
import random
import subprocess
import sys
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from file_support import SAMPLES, contents_of, edges_of, nodes_of, read
from support import as_networkx, random_edges

import graphiter as gi
from graphiter.formats import graphiter_format

ODD = ["=1+1", "+x", "-x", "@x", "'=x", "\tx", " a ", "a", "# c", "%", 'q"', "a,b;c", "l\nm", "<&>", "007", "7", "NA"]
ODD += ["source", "target", "é😀"]
posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals, links or limits")


def written(graph, format):
    gi.write(graph, file := io.BytesIO(), format)
    return file.getvalue()


def rich_graph():
    """The graph in the sample file version1.graphiter."""
    graph = nx.MultiGraph()
    graph.add_node("Köln", people=1_087_000, founded=datetime.date(50, 7, 9), place=(6.96, 50.94))
    graph.add_node("alone")
    graph.add_edge("Köln", "Bonn", weight=2.5, toll=Fraction(1, 3), line="RB 26", open=True)
    graph.add_edge("Köln", "Bonn", weight=4.0, toll=Decimal("0.10"), extra={"a": [1, b"\0"], 2: {3}}, open=False)
    graph.add_edge("Bonn", "Bonn", weight=math.inf, toll=2**70)
    return graph


@pytest.mark.parametrize("suffix", ["csv", "tsv.gz", "graphml", "graphml.xz", "graphiter", "graphiter.bz2"])
@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize("label", [int, lambda v: 50 - 7 * v, "n{}".format], ids=["numbered", "scattered", "text"])
def test_round_trip(label, kind, suffix, tmp_path):
    for seed in range(3):
        n, edges = random_edges(seed)
        original = nx.relabel_nodes(as_networkx(n, edges + [(v, v, 1) for v in range(n)], kind), label)
        gi.write(original, tmp_path / f"graph.{suffix}")
        graph = gi.read(tmp_path / f"graph.{suffix}")
        again = kind((u, v, {"weight": values["weight"]}) for u, v, values in edges_of(graph))
        assert graph.directed == original.is_directed()
        assert nx.utils.graphs_equal(again, original)
        assert all(node in graph for node in original)
        assert label(99) not in graph


@pytest.mark.filterwarnings("ignore:.*two nodes")
@pytest.mark.parametrize("format", ["csv", "tsv", "graphml", "graphiter"])
def test_odd_names_come_back(format):
    graph = gi.freeze({name: {ODD[at - 1]: {"=note": name, "weight": -at}} for at, name in enumerate(ODD)})
    assert edges_of(read(written(graph, format))) == edges_of(graph)


@pytest.mark.filterwarnings("ignore:.*two nodes")
@pytest.mark.parametrize("format", ["csv", "tsv", "graphml"])
def test_random_names_come_back(format):
    for seed in range(150):
        rng = random.Random(seed)
        names = ["".join(rng.choices("a1 ,;|\t\n\"'#%=-{}<.\u00a0\u2028", k=rng.randint(1, 5))) for _ in range(4)]
        pairs = [("a", "b")] + [(rng.choice(names), rng.choice(names)) for _ in range(rng.randint(1, 5))]
        assert [edge[:2] for edge in read(written(gi.from_edges(pairs), format)).edges] == pairs, seed


def test_a_spreadsheet_finds_no_formula():
    graph = {name: {"x": {"=note": name}} for name in ODD}
    cells = [cell for row in csv.reader(io.StringIO(written(graph, "csv").decode())) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "\t"))]


def test_networkx_reads_our_graphml():
    graph = nx.read_graphml(io.BytesIO(written(gi.read(SAMPLES / "towns.graphml"), "graphml")))
    assert graph.nodes["Köln"] == {"people": 1_087_000}
    assert nx.dijkstra_path_length(graph, "Köln", "Bonn") == 8.5


@pytest.mark.parametrize("format", ["graphml", "graphiter"])
@pytest.mark.parametrize("name", ["rail.csv", "towns.net", "mesh.graph", "flow.max", "towns.json"])
def test_everything_survives(name, format):
    graph = gi.read(SAMPLES / name)
    again = read(written(graph, format))
    assert contents_of(again) == contents_of(graph)
    assert dict(gi.distances(again, sources=list(graph.nodes)[:1])) == dict(
        gi.distances(graph, next(iter(graph.nodes)))
    )


@pytest.mark.parametrize("format", ["csv", "graphml", "graphiter"])
@pytest.mark.filterwarnings("ignore:a table of edges leaves out that every edge counts 1")
def test_an_empty_graph_and_a_data_frame(format):
    assert contents_of(read(written({}, format))) == (True, {}, [])
    frame = pd.DataFrame(
        {"source": ["a", "b"], "target": ["b", "c"], "n": pd.array([None, 2], "Int8"), "s": ["x", None]}
    )
    assert edges_of(read(written(gi.from_edges(frame), format))) == [("a", "b", {"s": "x"}), ("b", "c", {"n": 2})]


def test_what_a_format_cannot_hold_is_named():
    with pytest.warns(UserWarning, match=r"without an edge \(1\).*'people'"):
        written(rich_graph(), "csv")
    with pytest.warns(UserWarning, match="'place' are written as text"):
        written({"a": {"b": {"place": (1, 2)}}}, "graphml")
    for graph, format, message in [
        ({1: ["1"]}, "csv", "both be written as 1"),
        ({"": ["a"]}, "csv", "cannot hold a node"),
        ({"a\x01": []}, "graphml", "control character"),
        ({object(): []}, "graphiter", "only data"),
        ({}, "gml", "cannot be written"),
        ({}, None, "must end in"),
    ]:
        with pytest.raises(gi.GraphError, match=message):
            written(graph, format)


def test_the_stored_sample_still_opens():
    expected = contents_of(gi.freeze(rich_graph()))
    graph = gi.read(SAMPLES / "version1.graphiter")
    assert contents_of(graph) == contents_of(pickle.loads(pickle.dumps(graph))) == expected
    assert contents_of(read(written(rich_graph(), "graphiter"))) == expected


def test_native_nodes_of_any_plain_type():
    nodes = [5, "5", (1, "a"), None, 2.5, frozenset([1])]
    assert list(nodes_of(read(written({node: [] for node in nodes}, "graphiter")))) == nodes


def test_native_direction_can_be_overridden():
    assert gi.distances(read(written({"a": {"b": 2}}, "graphiter"), directed=False), "b")["a"] == 2


def test_every_damaged_byte_and_every_cut_is_noticed():
    data = written({"a": {"b": 2}, "b": {"c": 3}}, "graphiter")
    for at in range(len(data)):
        for damaged in data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]:
            with pytest.raises(gi.FormatError):
                read(damaged, "graphiter")


def test_a_newer_version_asks_for_an_upgrade():
    data = bytearray(written({}, "graphiter"))
    data[len(graphiter_format.MAGIC)] += 1
    with pytest.raises(gi.FormatError, match=r"version 2.*upgrade"):
        read(bytes(data))


def test_a_large_file_is_verified_on_request(monkeypatch):
    data = written(gi.from_edges(np.arange(3000).reshape(-1, 3)), "graphiter")
    monkeypatch.setattr(graphiter_format, "ALWAYS_VERIFIED", 1000)
    damaged = data[:-1] + b"\1"
    assert len(read(damaged).edges) == 1000
    with pytest.raises(gi.FormatError, match="checksum"):
        read(damaged, verify=True)


@pytest.mark.parametrize("label", [lambda v: 3 * v, "n{}".format], ids=["integers", "text"])
def test_a_native_file_is_searched_where_it_lies(label, tmp_path, engine):
    names = [*map(label, range(100_001))]
    gi.write(
        gi.from_edges({"u": names[:-1], "v": names[1:], "weight": np.full(100_000, 2.0)}), tmp_path / "a.graphiter"
    )
    gi.shortest_path(gi.read(tmp_path / "a.graphiter"), names[5], names[6])
    tracemalloc.start()
    graph = gi.read(tmp_path / "a.graphiter")
    path = gi.shortest_path(graph, names[500], names[503])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (path.nodes, peak < 1e6) == (names[500:504], True)
    gi.write({}, tmp_path / "a.graphiter")  # the open graph keeps the old contents
    assert gi.Dijkstra(graph, names[-9], engine=engine).run().distances[names[-1]] == 16


@posix
@pytest.mark.parametrize(
    "fault",
    [
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))",
        "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)",
    ],
    ids=["full disk", "kill"],
)
def test_a_failed_write_leaves_the_old_file(fault, tmp_path):
    (path := tmp_path / "graph.csv").write_text("old")
    script = f"import os, resource, signal, graphiter as gi; {fault}; gi.write(gi.complete(40), {str(path)!r})"
    done = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, text=True)
    assert done.returncode == -9 or ("File too large" in done.stderr and os.listdir(tmp_path) == ["graph.csv"])
    assert path.read_text() == "old"


@posix
def test_links_and_permissions_are_kept(tmp_path):
    (path := tmp_path / "real.csv").touch(0o600)
    (link := tmp_path / "link.csv").symlink_to(path)
    gi.write({1: [2]}, link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777, path.read_text()) == (True, 0o600, "source,target\n1,2\n")


@pytest.mark.parametrize(
    ("graph", "loss"),
    [
        (read("p min 2 1\na 1 2 0 9 4\n"), "the lengths are 'cost'"),
        (gi.graph({"a": {"b": {"weight": 2}}, "b": {"c": {}}}), "without a weight counts 1"),
        (gi.graph({"a": {"b": {"km": 2}}}), "every edge counts 1, and not its 'km'"),
        (read("source,target,type\na,b,Undirected\nb,c,Directed\n"), "each edge leads one way"),
    ],
)
def test_a_table_that_would_be_read_with_other_distances_gets_a_warning(graph, loss):
    with pytest.warns(UserWarning, match=loss):
        written(graph, "csv")


def test_read_takes_the_name_under_which_tabs_are_written(tmp_path):
    gi.write({"a,1": {"b;2": 3}}, tmp_path / "edges", format="tsv")
    assert gi.shortest_path(gi.read(tmp_path / "edges", format="tsv"), "a,1", "b;2").length == 3
