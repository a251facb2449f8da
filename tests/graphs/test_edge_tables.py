import pickle
from collections import namedtuple
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from support import as_networkx, random_edges

import graphiter as gi
from graphiter.testing import check_adapter


def chunked(columns):
    table = pa.table(columns)
    return pa.concat_tables([table[:1], table[1:]])


FRAMES = {
    "pandas": pd.DataFrame,
    "nullable pandas": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "Arrow in pandas": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "objects in pandas": lambda columns: pd.DataFrame(columns, dtype=object),
    "Polars": pl.DataFrame,
    "chunked Polars": lambda columns: pl.from_arrow(chunked(columns), rechunk=False),
    "Arrow": pa.table,
    "chunked Arrow": chunked,
    "Arrow batch": pa.record_batch,
    "dict": dict,
    "records": lambda columns: [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
}
IDS = {"close": lambda v: v - 3, "scattered": lambda v: 2**62 - v * 10**9 - 1, "text": lambda v: f"n{v}"}
ROADS = {"from": ["a", "b", "a"], "to": ["b", "c", "c"], "km": [2.0, 3.0, 9.0]}


@pytest.fixture(params=FRAMES)
def table(request):
    return FRAMES[request.param]


@pytest.mark.parametrize("name", IDS.values(), ids=IDS)
def test_distances_agree_with_networkx(table, name):
    for seed in range(4):
        n, edges = random_edges(seed)
        edges = [*edges, (0, 0, 1), (n - 1, 0, 2)][::-1]
        u, v, km = zip(*edges, strict=True)
        columns = {"km": list(km), "u": list(map(name, u)), "v": list(map(name, v))}
        for directed, kind in ((True, nx.MultiDiGraph), (False, nx.MultiGraph)):
            graph = gi.from_edges(table(columns), "u", "v", directed)
            expected = nx.single_source_dijkstra_path_length(as_networkx(n, edges, kind), 0)
            assert gi.distances(graph, name(0), "km") == {name(w): length for w, length in expected.items()}
            assert {type(node) for node in graph.nodes} == {type(name(0))}
        check_adapter(graph)


@pytest.mark.parametrize("kind", ["pandas", "nullable pandas", "Polars", "chunked Polars", "Arrow", "chunked Arrow"])
def test_numeric_columns_run_natively(kind):
    graph = gi.from_edges(FRAMES[kind]({**ROADS, "km": [2.5, 3.0, 9.0]}))
    path = gi.Dijkstra(graph, "a", "km", engine="native").run().path("c")
    assert (path.nodes, path.edges, path.length) == (["a", "b", "c"], [0, 1], 5.5)


@pytest.mark.parametrize("kind", ["pandas", "Polars", "Arrow"])
def test_a_column_is_read_where_it_lies(kind):
    frame = FRAMES[kind](ROADS)
    assert np.shares_memory(gi.from_edges(frame).edge_attribute("km").values.obj, frame["km"].to_numpy())


def test_edits_and_new_columns_are_seen():
    frame = pd.DataFrame({**ROADS, "kind": ["lane", "lane", "road"]}, index=[7, 5, 6])
    graph = gi.from_edges(frame)
    assert gi.shortest_path(graph, "a", "c", "km").length == 5
    frame.loc[6, "km"] = 4
    assert gi.shortest_path(graph, "a", "c", "km").edges == [2]
    frame["miles"] = frame["km"] / 2
    assert gi.shortest_path(graph, "a", "c", "miles").length == 2
    lanes = gi.filtered(graph, edges=gi.calc(lambda kind: kind == "lane", "kind"))
    assert gi.shortest_path(lanes, "a", "c", "km").length == 5
    frame.loc[6, "kind"] = "lane"
    assert gi.shortest_path(lanes, "a", "c", "km").length == 4


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_moved_rows_are_refused_but_a_new_index_is_not():
    frame = pd.DataFrame(ROADS)
    graph = gi.from_edges(frame)
    frame.index = [3, 4, 5]
    assert gi.shortest_path(graph, "a", "c", "km").length == 5
    frame.sort_values("km", ascending=False, inplace=True)
    with pytest.raises(gi.GraphError, match="rows of the table have changed"):
        gi.shortest_path(graph, "a", "c", "km")


@pytest.mark.parametrize("ids", [["a", "b", "c"], [1, 2, 2**60 + 1]])
def test_a_missing_end_is_named_with_its_row(table, ids):
    with pytest.raises(gi.GraphError, match="row 1 of the table has no target"):
        gi.from_edges(table({"u": ids, "v": [ids[0], None, ids[2]]}))


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 2), (None, 3)],
        [("a", "b"), (float("nan"), "c")],
        [("a", "b"), (pd.NA, "c")],
        np.array([[1, 2], [np.nan, 3]]),
        np.ma.array([[1, 2], [0, 3]], mask=[[0, 0], [1, 0]]),
        pl.DataFrame({"u": [1.0, float("nan")], "v": [2.0, 3.0]}),
    ],
)
def test_each_kind_of_gap_is_a_missing_end(rows):
    with pytest.raises(gi.GraphError, match="row 1 of the table has no source"):
        gi.from_edges(rows)


def test_a_missing_length_names_its_edge(table):
    graph = gi.from_edges(table({**ROADS, "km": [2, None, 9]}))
    with pytest.raises(gi.InvalidWeight, match=r"'b' -> 'c' \(1\)"):
        gi.distances(graph, "a", "km")
    with pytest.raises(gi.InvalidWeight, match=r"no attribute 'kms': it has 'km'"):
        gi.distances(graph, "a", "kms")


def test_a_graph_pickles_with_its_columns(table):
    graph = pickle.loads(pickle.dumps(gi.from_edges(table({**ROADS, "name": ["A1", None, "A3"]}))))
    assert gi.shortest_path(graph, "a", "c", "km").length == 5
    assert graph.edge_attribute("name").get(0, 2, 2) == "A3"


@pytest.mark.parametrize(
    ("sources", "targets"),
    [
        (np.array([2**64 - 1, 2**64 - 2], np.uint64), np.array([2**64 - 2, 5], np.uint64)),
        (np.array([2**64 - 1, 2**53 + 1], np.uint64), np.array([2**53 + 1, -5])),
        (np.array([2**53 + 1, 2**53], np.uint64), np.array([2**53, -5])),
        (np.array([-128, 127], np.int8), np.array([127, 0], np.int8)),
        (np.array([-(2**63), 2**63 - 1]), np.array([2**63 - 1, 0])),
        (np.array([2**53 + 1, 7]), np.array([7.0, 0.5])),
        ([10**30, 10**30 + 1], [10**30 + 1, 0]),
        ([0, ""], ["", ()]),
        (["7", 7], [7, "007"]),
    ],
)
def test_ids_are_never_rounded_or_merged(sources, targets):
    graph = gi.from_edges({"source": sources, "target": targets})
    first, second, last = *np.array(sources, object).tolist(), np.fromiter(targets, object)[1]
    assert gi.shortest_path(graph, first, last).nodes == [first, second, last]
    assert len(graph.nodes) == 3 and 1 not in graph and "x" not in graph


@pytest.mark.parametrize("kind", ["int32", "int64", "uint64"])
def test_many_scattered_ids_keep_their_edges(kind):
    rng = np.random.default_rng(0)
    for ids in (rng.integers(np.iinfo(kind).min, np.iinfo(kind).max, 3000, kind), np.arange(2000, dtype=kind) << 20):
        ends = rng.choice(ids, (4000, 2))
        graph = gi.from_edges(ends)
        assert list(graph.nodes) == np.unique(ends).tolist()
        assert [[u, v] for u, v, _ in graph.edges] == ends.tolist()


def test_integers_are_in_ascending_order_and_others_as_they_appear():
    assert list(gi.from_edges([(9, 2), (5, 10**12)]).nodes) == [2, 5, 9, 10**12]
    assert list(gi.from_edges([(9, 2), (5, 3)]).nodes) == [2, 3, 5, 9]
    for kind in FRAMES.values():
        assert list(gi.from_edges(kind({"u": ["z", "b"], "v": ["a", "z"]})).nodes) == ["z", "b", "a"]


def test_categories_decimals_and_mixed_objects():
    frames = [
        pd.DataFrame(ROADS).astype({"from": "category", "to": "category"}),
        pl.DataFrame(ROADS).cast({"from": pl.Categorical}),
        pa.table({**ROADS, "to": pa.array(ROADS["to"], pa.large_string())}),
    ]
    assert [gi.shortest_path(gi.from_edges(frame), "a", "c", "km").length for frame in frames] == [5, 5, 5]
    tenths = pa.table({**ROADS, "km": [Decimal("0.1"), Decimal("0.2"), Decimal(1)]})
    assert gi.shortest_path(gi.from_edges(tenths), "a", "c", "km").length == Decimal("0.3")
    mixed = pd.DataFrame({"u": ["7"] * 200 + [7], "v": ["x"] * 201}, dtype=object)
    assert list(gi.from_edges(mixed).nodes) == ["7", 7, "x"]


Link = namedtuple("Link", "tail head weight")


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1, 8), (0, 1, 3), (0, 1, 6)],
        iter([[0, 1, 8], [0, 1, 3.0], [0, 1, 6]]),
        [(0, 1, {"weight": 8}), (0, 1, {"weight": 3, "other": 1}), (0, 1, 6)],
        [Link(0, 1, 8), Link(0, 1, 3), Link(0, 1, 6)],
        np.array([[0, 1, 8], [0, 1, 3], [0, 1, 6.0]]),
        np.array([(0, 1, 8), (0, 1, 3), (0, 1, 6)], [("u", "i4"), ("v", "u1"), ("weight", "f4")]),
        pd.DataFrame({"weight": [8, 3, 6], "target": [1, 1, 1], "source": [0, 0, 0]}),
    ],
)
def test_a_path_names_the_row_among_parallel_edges(rows):
    path = gi.shortest_path(gi.from_edges(rows), 0, 1)
    assert (path.nodes, path.edges, path.length) == ([0, 1], [1], 3)
    assert type(path.nodes[0]) is int


def test_pairs_of_tuples_and_empty_tables():
    assert gi.shortest_path(gi.from_edges([((0, 0), (0, 1))]), (0, 0), (0, 1)).length == 1
    assert gi.shortest_path(gi.from_edges(pd.DataFrame([[4, 5]])), 4, 5).length == 1
    for empty in ([], np.empty((0, 2), int), pd.DataFrame(columns=["u", "v"]), pl.DataFrame(ROADS)[:0]):
        assert list(gi.from_edges(empty).nodes) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((pd.DataFrame(ROADS), "from", "too"), "no column 'too': it has 'from', 'to', 'km'"),
        ((pd.DataFrame({"u": [1]}),), "two columns"),
        ((pd.DataFrame([[1, 2]], columns=["u", "u"]),), "several columns of one name"),
        ((pl.LazyFrame(ROADS),), "collect it first"),
        (({"u": [1], "v": [1, 2]},), "differ in length"),
        ((np.zeros((2, 5)),), r"shape \(edges, 2\)"),
        (([(1, 2), (3,)],), "row 1 is"),
        ((["ab"],), "row 0 is"),
        (([([1], 2)],), "source in row 0.*not hashable"),
        (("roads.csv",), "not a str"),
    ],
)
def test_bad_tables_are_refused(arguments, message):
    with pytest.raises(gi.GraphError, match=message):
        gi.from_edges(*arguments)


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(("source", "target"), [("Source", "Target"), ("from", "to"), ("FROM", "TO")])
def test_columns_named_as_ends_are_found_in_any_place(kind, source, target):
    assert list(gi.from_edges(kind({"id": [7], target: ["b"], source: ["a"]})).edges) == [("a", "b", 0)]


def test_what_would_be_misread_is_refused():
    with pytest.raises(gi.GraphError, match="attribute 'source'"):
        gi.from_edges([("a", "b", {"source": "osm"})])
    lists = {"a": ["b", "c"], "b": ["c", "d"]}
    with pytest.raises(gi.GraphError, match="adjacency lists"):
        gi.from_edges(lists)
    assert [edge[:2] for edge in gi.from_edges(lists, source="a", target="b").edges] == [("b", "c"), ("c", "d")]
