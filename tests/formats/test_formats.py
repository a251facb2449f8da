"""The formats other than tables, and what all formats share."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import tracemalloc
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
from file_support import SAMPLES, contents_of, edges_of, nodes_of, read
from scipy import sparse
from support import as_networkx, random_edges, run_python

import graphiter as gi
from graphiter.formats import input_file, limits

TEXTS = sorted(path.name for path in SAMPLES.iterdir() if path.suffix not in (".graphiter", ".map", ".tsp"))
GRAPHML = '<graphml>{}<graph edgedefault="directed">{}</graph></graphml>'


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "start", "end", "length"),
    [
        ("rail.csv", 4, 4, "Köln", "Halle, Saale", 1173.25),
        ("rail.tsv", 3, 3, "Köln", "Bad Münstereifel", 1160.75),
        ("snap.txt", 4, 4, 4, 1, 3),
        ("road.gr", 3, 2, 1, 3, 1207),
        ("triangle.col", 4, 4, 4, 1, 2),
        ("flow.max", 3, 2, 1, 3, 2),
        ("matrix.mtx", 3, 3, 2, 1, 2000),
        ("mesh.graph", 4, 2, 4, 1, 11),
        ("towns.net", 3, 3, "Bonn", "Bad Münstereifel", 4),
        ("towns.gml", 3, 2, "Köln", "Bonn", 6.5),
        ("towns.graphml", 3, 2, "Köln", "Bonn", 8.5),
        ("towns.json", 3, 2, "Köln", "Bonn", 6.5),
        ("towns.edgelist", 3, 2, "Köln", "Remagen", 3.5),
        ("room.map", 10, 24, (0, 1), (0, 3), 6 + 2**0.5),
        ("three.tsp", 3, 6, 1, 3, 6),
    ],
)
def test_each_sample(name, nodes, edges, start, end, length):
    graph = pickle.loads(pickle.dumps(gi.read(SAMPLES / name)))
    assert (len(graph.nodes), len(graph.edges)) == (nodes, edges)
    assert gi.shortest_path(graph, start, end).length == pytest.approx(length)


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/graph", data)
    return file.getvalue()


@pytest.mark.parametrize("name", TEXTS)
def test_contents_show_the_format_however_they_are_packed(name, monkeypatch):
    expected, text = contents_of(gi.read(SAMPLES / name)), (SAMPLES / name).read_text("utf-8")
    format, data = "metis" if name.endswith(".graph") else None, text.encode()
    windows = text.replace("\n", "\r\n").encode("utf-16")
    monkeypatch.setattr(input_file, "CHUNK", 7)
    for saved in data, windows, gzip.compress(data), bz2.compress(data), lzma.compress(data), zipped(data):
        assert contents_of(read(saved, format)) == expected
    assert contents_of(gi.read(io.StringIO(text), format)) == expected


def test_a_cut_off_archive_is_an_error():
    packed = gzip.compress(b"".join(b"%d %d\n" % (i, i * i) for i in range(2000)))
    with pytest.raises(gi.FormatError, match="cut off"):
        read(packed[:-20])


def test_an_open_file_stays_open_and_an_error_names_it(tmp_path):
    (path := tmp_path / "bad.gr").write_text("p sp 2 1\n\na 1 3 7\n")
    with open(path, "rb") as file:
        with pytest.raises(gi.FormatError, match="'3' is no node") as error:
            gi.read(file)
        assert (error.value.file, error.value.line, file.closed) == (str(path), 3, False)


def test_bad_arguments():
    for options, message in [
        ({"format": "grapml"}, "Did you mean 'graphml'"),
        ({"delimiter": ";;"}, "one character"),
        ({"encoding": "klingon"}, "no text encoding"),
        ({"sheet": "a"}, "is for xlsx"),
        ({"source": "form"}, "Did you mean 'from'"),
    ]:
        with pytest.raises(gi.GraphError, match=message):
            gi.read(SAMPLES / "rail.csv", **options)
    with pytest.raises(FileNotFoundError):
        gi.read(SAMPLES / "absent.csv")


def test_dimacs_has_the_declared_nodes():
    graph = read("p sp 3 1\na 1 2 7\n")
    assert list(graph.nodes) == [1, 2, 3]
    assert 0 not in graph
    assert nodes_of(gi.read(SAMPLES / "flow.max")) == {1: {"terminal": "s"}, 2: {}, 3: {"terminal": "t"}}
    assert edges_of(read("p min 2 1\nn 1 4\na 1 2 0 9 2.5\n")) == [(1, 2, {"lower": 0, "capacity": 9, "cost": 2.5})]


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("p sp 3 3\na 1 2 7\na 2 3 1\n", None, "3 arcs are declared, but the file has 2"),
        ("p sp 3 1\na 1 2\n", None, "line 2.*SOURCE TARGET WEIGHT"),
        ("p sp 3 1\na 1 2 x\n", None, "line 2.*number"),
        ("p sp 3 1\na 0 2 1\n", None, "line 2.*from 1 to 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 3\n", None, "2 entries.*has 1"),
        ("3 2\n2\n1 3\n", "metis", "2 edges.*3 ends"),
        ("3 1\n2\n3\n\n", "metis", "do not list each other"),
        ("2 1 1\n2 5\n1 6\n", "metis", "1 and 2 do not list each other"),
        ("*Vertices 3\n1 a\n", None, "3 nodes.*after 1"),
        ("*Vertices 2\n*Matrix\n0 1\n", None, "needs 4 entries"),
        ("graph [ node [ id 1 ]", None, "cut off"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", None, "line 3.*twice"),
        (GRAPHML.format("", "<hyperedge/>"), None, "hyperedge"),
        (GRAPHML.format("<graph/>", ""), None, "more than one graph"),
        (GRAPHML.format("", '<node id="a"/>')[:-12], None, "cut off"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": "1"}]}', None, "not among"),
        ('{"links": [], "links": []}', None, "twice"),
        ("type octile\nheight 2\nwidth 2\nmap\n..\n", None, "2 rows.*has 1"),
    ],
)
def test_a_damaged_file_is_an_error(text, format, message):
    with pytest.raises(gi.FormatError, match=message):
        read(text, format)


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("p sp 2000000000 1\na 1 2 3\n", None),
        ("p sp 2000000000 1000000000\na 1 2 3\n", None),
        (f"p sp 3 {10**30}\n", None),
        ("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 0\n", None),
        ("%%MatrixMarket matrix array real symmetric\n1000000 1000000\n1\n", None),
        ("2000000000 0\n", "metis"),
        ("1 0 10 2000000000\n1\n", "metis"),
        ("*Vertices 2000000000\n*Arcs\n", None),
        ("type octile\nheight 1000000\nwidth 1000000\nmap\n", None),
        ("graph [ " + "a [ " * 10_000, None),
        ('{"links": ' + "[" * 100_000, None),
        (GRAPHML.format("", "<a>" * 10_000), None),
        ("graph [ " + "".join(f"node [ id {i} a{i} 1 ]" for i in range(2000)) + "]", None),
        (",".join(map(str, range(20_000))), None),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_limits_refuse_without_a_large_allocation(text, format):
    tracemalloc.start()
    try:
        with pytest.raises(gi.FormatError, match=r"limit|declared"):
            read(text, format)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("start", ["1 2\n", "<graphml><graph><node id='"])
def test_an_endless_line_is_refused(start, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 1 << 20)
    with pytest.raises(gi.FormatError, match="longer than the limit"):
        read(gzip.compress(start.encode() + b"7" * (3 << 20)))


def test_xml_entities_are_not_expanded(tmp_path):
    (other := tmp_path / "other.txt").write_text("text")
    for declaration in '"text"', f'SYSTEM "{other.as_uri()}"':
        with pytest.raises(gi.FormatError, match="entity 'e' is not expanded"):
            read(f"<!DOCTYPE graphml [<!ENTITY e {declaration}>]>" + GRAPHML.format("", '<node id="&e;"/>'))


def test_graphml_defaults_and_lengths_typed_as_text():
    edges = '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">2</data></edge>'
    for kind in "double", "string":
        key = f'<key id="w" for="edge" attr.name="weight" attr.type="{kind}"><default>6</default></key>'
        assert gi.shortest_path(read(GRAPHML.format(key, edges)), "a", "c").length == 8


def test_graphml_nesting_drawings_and_mixed_direction():
    drawing = (
        '<data key="d"><y:Shape><y:Geometry x="1" y="2"/><y:NodeLabel>Go<y:Model/> </y:NodeLabel></y:Shape></data>'
    )
    body = f'<node id="a">{drawing}<graph><node id="b"/></graph></node>'
    graph = read(
        GRAPHML.format("", body + '<edge source="a" target="b" directed="false"/><edge source="b" target="c"/>')
    )
    assert nodes_of(graph) == {"a": {"x": 1, "y": 2, "label": "Go"}, "b": {}, "c": {}}
    assert [edge[:2] for edge in graph.edges] == [("a", "b"), ("b", "c"), ("b", "a")]


@pytest.mark.parametrize("declaration", ["", '<?xml version="1.0"?>'])
def test_a_graphml_error_has_its_line_below_empty_lines(declaration):
    with pytest.raises(gi.FormatError, match="line 4: a <node> needs"):
        read(f"\n\n{declaration}<graphml><graph>\n<node/></graph></graphml>")


def test_xml_is_read_in_its_declared_encoding():
    text = '<?xml version="1.0" encoding="windows-1251"?>' + GRAPHML.format("", '<node id="Москва"/>')
    assert list(read(text.encode("cp1251")).nodes) == ["Москва"]


@pytest.mark.parametrize("key", ["weight", "value"])
def test_gml_without_labels_keeps_parallel_edges(key):
    edges = "".join(f"edge [ source 1 target 2 {key} {length} ]" for length in (4, 9))
    graph = read(f"graph [ node [ id 1 ] node [ id 2 ] {edges} ]")
    assert (list(graph.nodes), len(graph.edges), gi.distances(graph, 2)[1]) == ([1, 2], 2, 4)


def test_equal_labels_do_not_merge_nodes():
    assert nodes_of(read('graph [ node [ id 5 label "?" ] node [ id 6 label "?" ] ]')) == {
        5: {"label": "?"},
        6: {"label": "?"},
    }
    assert list(read('*Vertices 2\n1 "?"\n2 "?"\n*Arcslist\n1 2 2\n').nodes) == [1, 2]


def test_pajek_attributes_and_matrices():
    assert nodes_of(gi.read(SAMPLES / "towns.net"))["Bad Münstereifel"] == {
        "x": 0.3,
        "y": 0.4,
        "z": 0.5,
        "shape": "box",
        "ic": "Red",
        "id": 2,
    }
    assert edges_of(read("*Vertices 2\n*Matrix\n0 3\n0 0\n")) == [(1, 2, {"weight": 3})]
    assert edges_of(read("*Vertices 3 1\n*Matrix\n0 3\n")) == [(1, 3, {"weight": 3})]


def test_old_d3_json_gives_places_in_the_list():
    text = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}], "directed": true}'
    assert edges_of(read(text)) == [("b", "a", {})]


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize("seed", range(8))
def test_what_networkx_writes(seed, kind):
    n, edges = random_edges(seed)
    original = nx.relabel_nodes(as_networkx(n, [(0, 0, 1), *edges], kind), lambda v: f"ü&<{v}>")
    expected = nx.single_source_dijkstra_path_length(original, "ü&<0>")
    texts = [
        "\n".join(lines(original))
        for lines in (nx.generate_graphml, nx.generate_gml, nx.generate_pajek, nx.generate_edgelist)
    ]
    for text in *texts, json.dumps(nx.node_link_data(original)):
        graph = read(text, directed=original.is_directed() if text is texts[3] else None)
        assert (graph.directed, len(graph.edges)) == (original.is_directed(), len(edges) + 1)
        assert dict(gi.distances(graph, "ü&<0>")) == expected


@pytest.mark.parametrize("form", [sparse.coo_array, np.asarray])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes(symmetry, form):
    values = np.random.default_rng(1).integers(0, 3, (6, 6)) / 2
    matrix = {"general": values, "symmetric": values + values.T, "skew-symmetric": values - values.T}[symmetry]
    scipy.io.mmwrite(file := io.BytesIO(), form(matrix), symmetry=symmetry)
    assert read(file.getvalue()).directed == (symmetry != "symmetric")
    found = np.zeros((6, 6))
    for u, v, attributes in edges_of(read(file.getvalue(), directed=True)):
        found[u - 1, v - 1] += attributes["weight"]
    assert (found == matrix).all()


def test_a_rectangular_matrix_is_bipartite():
    graph = read("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2\n")
    assert contents_of(graph) == (False, {1: {"mode": 1}, 2: {"mode": 2}, 3: {"mode": 2}}, [(1, 3, {})])


@pytest.mark.parametrize("name", ["rail.csv", "three.tsp"])
def test_both_engines_run_on_a_file(name, engine):
    graph = gi.read(SAMPLES / name)
    search = gi.Dijkstra(graph, next(iter(graph.nodes)), engine=engine).run()
    assert (search.engine, max(search.distances.values())) == (engine, 1173.25 if name == "rail.csv" else 6)


def test_reading_imports_nothing_heavy():
    script = """
        import sys, graphiter
        graphiter.read(sys.argv[1])
        print(sorted({"numba", "llvmlite", "pandas", "scipy", "pyarrow", "tqdm"} & set(sys.modules)))
    """
    assert run_python(script, SAMPLES / "rail.csv") == "[]"
