"""Tables as people save them."""

import csv
import datetime
import io
import random
import zipfile

import openpyxl
import pandas as pd
import pytest
from file_support import SAMPLES, edges_of, nodes_of, read

import graphiter as gi
from graphiter.formats import delimited, input_file
from graphiter.formats.text_cells import Cells

CLEAN = "from,to,km\nKöln,Bad Ems,40.5\nBad Ems,Trier,1200\n"
EDGES = [("Köln", "Bad Ems", 40.5), ("Bad Ems", "Trier", 1200)]


def triples(graph):
    return [(u, v, *values.values()) for u, v, values in edges_of(graph)]


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        *(CLEAN.replace(",", each) for each in ("\t", ";", "|", " , ", ",\u00a0")),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n\n,,\n  \n"),
        "From;TO;Km\nKöln;Bad Ems;40,5\nBad Ems;Trier;1.200\n",
        'from,to,km\nKöln,Bad Ems,"40,5"\nBad Ems,Trier,1 200\n',
        'from,to,km\nKöln,Bad Ems,40.5\nBad Ems,Trier,"1,200"\n',
        '"from","to","km"\n"Köln" , "Bad Ems","40.5"\n"Bad Ems","Trier","1200"\n',
        'Köln  "Bad Ems"\t40.5\n"Bad Ems" Trier 1.2e3\n',
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Rail links\n\n" + CLEAN,
        "Rail links, west,\nExported 2026,,\n" + CLEAN,
        "# a comment, with a comma\n" + CLEAN + "# another\n",
        "#" + CLEAN,
        "# " + CLEAN,
        CLEAN.partition("\n")[2],
        CLEAN.replace("from,to", "town,next town"),
        "km,Destination,Origin\n40.5,Bad Ems,Köln\n1200,Trier,Bad Ems\n",
    ],
)
def test_a_saved_file_gives_the_graph_of_the_clean_one(saved):
    graph = read(saved)
    assert triples(graph) == EDGES
    assert gi.shortest_path(graph, "Köln", "Trier").length == 1240.5
    assert gi.distances(graph, "Köln", weight="km" if "km" in str(saved).lower() else None)["Trier"] == 1240.5


def test_windows_1252_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="Windows-1252.*'Köln'.*encoding="):
        assert triples(read(CLEAN.encode("cp1252"))) == EDGES


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("Białystok", "cp1250"), ("東京都", "shift_jis")])
def test_other_code_pages_are_not_guessed(name, encoding):
    saved = f"from,to\nx,y\n{name},x\n".encode(encoding)
    with pytest.raises(gi.FormatError, match=r"line 3.*encoding="):
        read(saved)
    assert name in read(saved, encoding=encoding)


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        ("ann,bob\ncy,di\n", "line 1.*header=", {"header": False}, [("ann", "bob"), ("cy", "di")]),
        ("person,friend\ncy,di\n", "line 1.*header=", {"header": True}, [("cy", "di")]),
        ("NA,null\n007,7\n", "header=", {"header": False}, [("NA", "null"), ("007", "7")]),
        ("a,b,x\nb,c,2\n", "header=", {"header": False}, [("a", "b", "x"), ("b", "c", "2")]),
        ("from;to;m\na;b;1.234\n", "line 2.*'1.234'.*decimal=", {"decimal": ","}, [("a", "b", 1234)]),
        ('from,to,m\na,b,"1,234"\n', "line 2.*'1,234'.*decimal=", {"decimal": ","}, [("a", "b", 1.234)]),
        ("Links\na,b,1\nb,c,2\n", "line 1.*skip=1", {"skip": 1}, [("a", "b", 1), ("b", "c", 2)]),
        ("from:to\na:b\n", "delimiter=", {"delimiter": ":"}, [("a", "b")]),
        (
            "n,from_x,to_x,from_y,to_y\n1,a,b,c,d\n",
            "'from_x' and 'to_x'.*source=",
            {"source": "FROM_Y", "target": 5},
            [("c", "d", 1, "a", "b")],
        ),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, message, options, expected):
    with pytest.raises(gi.FormatError, match=message):
        read(text)
    assert triples(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\na,b\nc,\n", "line 3.*no node in the column 'to'"),
        ("from,to,km\na,b,1,5\n", "line 2.*4 fields"),
        ("New York Boston 3\nBoston Salem 2\nSalem Lynn 1\n", "fields"),
        ('from,to\na,"b\nc,d\n', "line 2.*quotation mark"),
        ("from,to,km,km\na,b,1,2\n", "2 columns are called 'km'"),
        ("from,to\na,b\nfrom,to\nb,c\n", "line 3.*header is repeated"),
        ("from,to\na,b\0\n", "line 2.*zero byte"),
        ("", "empty"),
    ],
)
def test_a_bad_row_is_never_dropped(text, message):
    with pytest.raises(gi.FormatError, match=message):
        read(text)


def test_only_whole_lines_are_comments():
    assert triples(read("C# Java\nF# C#\n# a comment\n")) == [("C#", "Java"), ("F#", "C#")]
    assert triples(read("source,target\n#python,#rust\n")) == [("#python", "#rust")]


def test_an_empty_last_field_is_a_missing_value():
    graph = read("a\tb\t2\nb\tc\t\n")
    assert edges_of(graph) == [("a", "b", {"weight": 2}), ("b", "c", {})]
    with pytest.raises(gi.InvalidWeight, match="'b' -> 'c'"):
        gi.shortest_path(graph, "a", "c")


@pytest.mark.parametrize(
    ("rows", "nodes"),
    [
        ("NA,null\n007,7", ["NA", "null", "007", "7"]),
        ("7,-3\n100,7", [-3, 7, 100]),
        ("9007199254740993,9007199254740992", [9007199254740992, 9007199254740993]),
        (f"{2**63 - 1},{2**70}", [2**63 - 1, 2**70]),
        ("1e3,1000\n+1,-0", ["1e3", "1000", "+1", "-0"]),
        ('"a ""b"", c","d\ne"', ['a "b", c', "d\ne"]),
    ],
)
def test_nodes_are_spelt_as_typed(rows, nodes):
    graph = read(f"source,target\n{rows}\n")
    assert list(graph.nodes) == nodes
    assert all(node in graph for node in nodes)


@pytest.mark.parametrize("twins", [("1", "1.0"), ("Bad Ems", "Bad\u00a0Ems"), ("Köln", "Ko\u0308ln"), ("a", '"a "')])
def test_names_that_look_alike_stay_apart_with_a_warning(twins):
    with pytest.warns(UserWarning, match="two nodes"):
        assert len(read("source,target\n{},{}\n".format(*twins)).nodes) == 2


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1", "n/a", ""], [1, None, None]),
        (["007", "8"], ["007", "8"]),
        (["1.5", "007"], ["1.5", "007"]),
        (["1.50", "soon"], ["1.50", "soon"]),
        (["NA", "null"], ["NA", "null"]),
        (["9007199254740993", "0.5"], [9007199254740993, 0.5]),
        (["1_000", "2"], ["1_000", "2"]),
        (["inf", "\u22122"], [float("inf"), -2]),
    ],
)
def test_a_column_is_numbers_only_if_nothing_is_lost(cells, values):
    graph = read("from,to,x\n" + "".join(f"a,b,{cell}\n" for cell in cells))
    assert graph.columns.of_edges["x"].tolist() == values


def test_a_typing_error_in_the_lengths_does_not_turn_them_into_hops():
    with pytest.raises(gi.InvalidWeight, match="1O"):
        gi.distances(read("from,to,km\na,b,5\nb,c,1O\n"), "a")


def test_the_default_length_is_the_weight_or_the_only_numbers():
    assert gi.distances(read("from,to,year,Weight\na,b,1999,3\n"), "a")["b"] == 3
    assert gi.distances(read(",from,to,km\n7,a,b,3\n"), "a")["b"] == 3
    assert gi.distances(read("from,to,km,min\na,b,3,4\n"), "a")["b"] == 1


def test_direction_comes_from_the_argument_or_the_column_type():
    assert read(CLEAN).directed
    assert gi.distances(read(CLEAN, directed=False), "Trier")["Köln"] == 1240.5
    assert not read("Source,Target,Type\na,b,Undirected\n").directed
    mixed = read("Source,Target,Type\na,b,Undirected\nb,c,Directed\n")
    assert [edge[:2] for edge in mixed.edges] == [("a", "b"), ("b", "c"), ("b", "a")]


def test_integers_agree_with_python():
    rng = random.Random(0)
    numbers = [rng.choice([1, -1]) * rng.randrange(10 ** rng.randint(1, 18)) for _ in range(5000)]
    assert Cells.of([*map(str, numbers)]).integers().tolist() == numbers
    for odd in "", "-", "01", "-0", "1 ", "1:", "/1", "1-1", "1" * 19, "é", "12345678x12345678":
        assert Cells.of(["5", odd]).integers() is None


@pytest.mark.parametrize("seed", range(12))
def test_long_files_agree_with_the_csv_module_and_the_slow_way(seed, monkeypatch):
    rng = random.Random(seed)
    delimiter, odd = rng.choice(",;\t"), ["a,b", 'say "x"', "two\nlines", "é;", "a\tb", "#tag", "x y", "007"]
    name = lambda: rng.choice(odd) if rng.random() < seed % 3 / 500 else str(rng.randrange(99))  # noqa: E731
    rows = [(name(), name(), rng.randrange(8000) / 4) for _ in range(9000)]
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("from", "to", "km"), *rows])
    saved = text.getvalue().replace("\r\n", " \r\n\t"[: rng.choice([3, 3, 2])]) if seed % 2 else text.getvalue()
    monkeypatch.setattr(input_file, "CHUNK", rng.randrange(500, 5000))
    found = triples(read(saved))
    assert [(str(u), str(v), km) for u, v, km in found] == rows
    if seed < 4:
        monkeypatch.setattr(delimited.Dialect, "columns", lambda *_: None)
        assert triples(read(saved)) == found


@pytest.mark.parametrize("longest", [3, 8, 9, 40, 200])
def test_names_are_numbered_as_they_first_appear(longest, monkeypatch):
    rng = random.Random(longest)
    pool = ["".join(rng.choices("ab1é", k=rng.randint(1, longest))) for _ in range(5000)]
    rows = [("1", "11")] * 9000 + [(rng.choice(pool), rng.choice(pool)) for _ in range(8000)]
    monkeypatch.setattr(input_file, "CHUNK", 20_000)
    graph = read("from,to\n" + "".join(f"{u},{v}\n" for u, v in rows))
    assert list(graph.nodes) == list(dict.fromkeys(name for row in rows for name in row))
    assert triples(graph) == rows


def test_an_error_far_down_has_its_line(monkeypatch):
    monkeypatch.setattr(input_file, "CHUNK", 1001)
    with pytest.raises(gi.FormatError) as error:
        read("from,to\r\n" + "10,20\r\n" * 30_000 + "30,\r\n")
    assert error.value.line == 30_002


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_is_read_as_its_cells_show():
    rows = [["Links"], [], [None, "From", "To", "km", "day"], [None, "007", 7.0, 1.234, datetime.date(2020, 1, 31)]]
    graph = read(workbook(notes=[["Read me"]], links=rows))
    assert edges_of(graph) == [("007", "7", {"km": 1.234, "day": "2020-01-31"})]


def test_a_workbook_with_two_tables_asks_for_the_sheet():
    book = workbook(old=[["from", "to"], [1, 2]], new=[["from", "to"], [3, 4]])
    with pytest.raises(gi.FormatError, match=r"'old', 'new'.*sheet="):
        read(book)
    assert triples(read(book, sheet="NEW")) == [(3, 4)]
    with pytest.raises(gi.FormatError, match="Did you mean 'new'"):
        read(book, sheet="neww")


def test_a_workbook_with_entities_is_refused():
    book = io.BytesIO(workbook(links=[["from", "to"], [1, 2]]))
    with zipfile.ZipFile(book, "a") as archive:
        archive.writestr("xl/other.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    with pytest.raises(gi.FormatError, match="entities"):
        read(book.getvalue())


def test_parquet_keeps_its_types():
    frame = pd.DataFrame(
        {"km": [1.5, 2], "to": ["7", "007"], "from": ["a", "7"], "n": pd.array([None, 2**60], "Int64")}
    )
    graph = read(frame.set_index(pd.Index([5, 3])).to_parquet())
    assert edges_of(graph) == [("a", "7", {"km": 1.5}), ("7", "007", {"km": 2, "n": 2**60})]
    with pytest.raises(gi.FormatError, match="row 1"):
        read(pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}).to_parquet())


def test_node_attributes_come_from_a_second_table():
    places = io.StringIO("id;name;x\n2;two;0,5\n30;thirty;3\n1;one;1\n99;elsewhere;9\n")
    with pytest.warns(UserWarning, match="1 of the graph's 4 nodes have no row"):
        graph = gi.read(SAMPLES / "snap.txt", node_attributes=places)
    assert nodes_of(graph) == {
        1: {"name": "one", "x": 1},
        2: {"name": "two", "x": 0.5},
        4: {},
        30: {"name": "thirty", "x": 3},
    }
    with pytest.raises(gi.FormatError, match="more than one row"):
        gi.read(SAMPLES / "snap.txt", node_attributes=io.StringIO("id,x\n1,2\n1,3\n"))


def test_the_encoding_holds_for_node_attributes_when_the_edges_are_text_already():
    places = io.BytesIO("id,name\na,Łódź\nb,Brno\n".encode("cp1250"))
    graph = gi.read(io.StringIO("from,to\na,b\n"), encoding="cp1250", node_attributes=places)
    assert nodes_of(graph)["a"] == {"name": "Łódź"}


@pytest.mark.parametrize("name", ["room.map", "three.tsp"])
def test_a_graph_that_is_computed_takes_no_node_attributes(name):
    with pytest.raises(gi.GraphError, match="a map or a TSPLIB file"):
        gi.read(SAMPLES / name, node_attributes=io.StringIO("id,z\n1,2\n"))


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0 1\n1 0 1 1\n0 1 0 1\n1 1 0 0\n",
        "0.0e+00,2.5,1\n2.5,0.0,3\n1,3,0\n",
        ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
        "town;a;b;c\na;-;1;2\nb;1;-;3\nc;2;3;-\n",
        ",0,1,2\n0,1,1,2\n1,1,1,3\n2,2,3,1\n",
        "".join(" ".join("0" if i == j else "12.25" for j in range(300)) + "\n" for i in range(300)),
    ],
    ids=["bare", "floats", "named", "dashes", "numbered", "large"],
)
def test_an_adjacency_matrix_is_not_taken_for_edges(text):
    with pytest.raises(gi.FormatError, match=r"adjacency matrix.*source=1"):
        read(text)


def test_a_square_table_of_edges_is_read():
    assert triples(read("1 2 3\n2 3 4\n3 1 5\n")) == [(1, 2, 3), (2, 3, 4), (3, 1, 5)]
    assert triples(read("0 1 5\n1 0 3\n2 1 0\n", source=1, target=2)) == [(0, 1, 5), (1, 0, 3), (2, 1, 0)]


def test_an_arrow_is_not_taken_for_a_node():
    with pytest.raises(gi.FormatError, match="source=1 and target=3"):
        read("a -> b\nb -> c\n")
    assert list(read("a -> b\nb -> c\n", source=1, target=3).edges) == [("a", "b", 0), ("b", "c", 1)]


def test_numbered_columns_above_named_nodes_are_not_taken_for_an_edge():
    text = pd.DataFrame([("a", "b", 5), ("b", "c", 6)]).to_csv(index=False)
    with pytest.raises(gi.FormatError, match="header=True"):
        read(text)
    assert triples(read(text, header=True)) == [("a", "b", 5), ("b", "c", 6)]
