"""The command line."""

import json
import os
import shutil
import subprocess
import sys
import time
from typing import NamedTuple

import networkx as nx
import pytest
from file_support import SAMPLES
from support import data_file, run_python

from graphiter.cli import arguments, main, progress
from graphiter.cli.demo_map import rail_links

ROADS = "from,to,km,minutes\na,b,2,9\nb,c,3,9\na,c,9,1\nd,c,1,1\n"
COMMAND = [sys.executable, "-m", "graphiter"]


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "roads.csv").write_text(ROADS)
    monkeypatch.chdir(tmp_path)
    return lambda line, *words: Done(main([*line.split(), *map(str, words)]), *capsys.readouterr())


def test_info(run):
    facts = run("info roads.csv --json").json
    assert (facts["nodes"], facts["edges"], facts["directed"], facts["source_column"]) == (4, 4, True, "from")
    assert facts["edge_attributes"] == {"km": "integer", "minutes": "integer"}
    assert run("info roads.csv --csv").out.splitlines()[1].startswith("4,4,directed,")
    assert "edges from 'from' to 'to'" in run("info roads.csv").out
    assert run("info room.map --json").json["edges"] == 12


def test_path_in_each_style(run):
    done = run("path roads.csv a c --weight KM")
    assert (done.status, done.out) == (0, "a -> b -> c\nlength 5 (2 edges)\n")
    assert all(words in done.err for words in ("from 'from' to 'to', directed", "lengths are from 'km'"))
    found = run("path roads.csv a c --weight minutes --json").json
    assert (found["nodes"], found["length"], found["weight"]) == (["a", "c"], 1, "minutes")
    assert run("path roads.csv a c --weight km --csv").out == "node,distance\na,0\nb,2\nc,5\n"
    assert run("path roads.csv a d --hops --undirected --json").json["length"] == 2


def test_nodes_are_found_as_people_write_them(run):
    assert run("path road.gr 1 3 --json").json["nodes"] == [1, 2, 3]
    assert run("path room.map 0,1 (1,0) --json").json["nodes"] == [[0, 1], [0, 0], [1, 0]]
    assert run("path towns.gml Ko\u0308ln Bonn --json").json["length"] == 6.5
    with open("names.csv", "w") as file:
        file.write("id,name\n1,Main\n2,Park\n4,Park\n30,Zoo\n")
    assert run("path snap.txt Main Zoo --node-attributes names.csv --json").json["nodes"] == [1, 2, 30]
    assert "[2, 4]" in run("path snap.txt Main Park --node-attributes names.csv").err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("path roads.csv a c", 2, "'km' or 'minutes'"),
        ("path roads.csv a c --weight kms", 2, "Did you mean 'km'"),
        ("path roads.csv a c --from form", 2, "Did you mean 'from'"),
        ("path rail.csv koeln Köln", 2, "Did you mean 'Köln'"),
        ("path road.gr 0 1", 2, "numbered from 1 to 3"),
        ("path room.map 0,2 0,0", 2, "blocked"),
        ("path room.map here 0,0", 2, "ROW,COLUMN"),
        ("path absent.csv a b", 2, "absent.csv: No such file"),
        ("info .", 2, "error: ."),
        ("path roads.csv a", 2, "TARGET"),
        ("info roads.csv --frobnicate", 2, "unrecognized"),
        ("distances roads.csv a --hops --limit nan", 2, "limit"),
        ("order roads.csv bfs", 2, "SOURCE"),
        ("order triangle.col topological", 2, "directed"),
        ("convert roads.csv out.docx", 2, ".graphml"),
        ("convert roads.csv nowhere/out.csv", 2, "nowhere/out.csv"),
        ("animate roads.csv dijkstra", 2, "SOURCE [TARGET]"),
        ("animate roads.csv bfs a --positions x y", 2, "no column or attribute 'x'"),
        ("demo Pariss", 2, "Did you mean 'Paris'"),
        ("path roads.csv c a --hops", 1, "no path from 'c' to 'a'"),
        ("order snap.txt topological", 1, "cycle"),
    ],
)
def test_a_mistake_gets_a_message_and_a_status(run, line, status, message):
    done = run(line)
    assert (done.status, done.out) == (status, "")
    assert message in done.err


def test_every_length_is_checked(run):
    with open("negative.csv", "w") as file:
        file.write("from,to,km\ns,t,1\nx,y,-2\n")
    for line in "path negative.csv s t", "distances negative.csv s", "matrix negative.csv --sources s":
        done = run(line)
        assert (done.status, "'x' -> 'y'" in done.err) == (2, True)


def test_distances_and_matrix(run):
    assert run("distances roads.csv a --weight km --csv").out == "node,distance\na,0\nb,2\nc,5\n"
    found = run("distances roads.csv a d --weight km --limit 1 --json").json
    assert dict(zip(found["nodes"], found["distances"], strict=True)) == {"a": 0, "d": 0, "c": 1}
    assert run("matrix road.gr --json").json["distances"] == [[0, 7, 1207], [None, 0, 1200], [None, None, 0]]
    assert run("matrix road.gr --sources 2 --targets 3 1 --csv").out == "source,3,1\n2,1200,\n"
    assert run("matrix road.gr --sources 2 --targets 3 1").out == "source  3     1\n2       1200  -\n"


def test_orders_and_components(run):
    assert run("order triangle.col bfs 4").out == "4\n3\n2\n1\n"
    assert run("order snap.txt dfs --json 4").json["nodes"] == [4, 2, 30, 1]
    assert run("order roads.csv topological --csv").out == "node\na\nd\nb\nc\n"
    assert run("components snap.txt --strong --json").json["components"] == [[1, 2, 30], [4]]
    assert run("components mesh.graph").out == "2 connected components\n3 nodes: 1, 2, 4\n1 node: 3\n"
    assert run("components mesh.graph --csv").out == "node,component\n1,1\n2,1\n4,1\n3,2\n"


def test_match(run):
    assert sorted(map(sorted, run("match triangle.col --json").json["pairs"])) == [[1, 2], [3, 4]]
    assert run("match matrix.mtx --bipartite --csv").out == "node,mate\n1,2\n2,3\n3,1\n"
    assert run("match matrix.mtx").out.startswith("1 pair\n")
    assert run("match triangle.col --bipartite").status == 1


def test_a_bipartite_match_says_what_its_sides_are(run, tmp_path):
    (tmp_path / "chain.mtx").write_text("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n")
    run("convert chain.mtx graph.graphiter")
    run("convert chain.mtx matrix.graphiter --directed")
    for file, count, sides in [
        ("chain.mtx", 2, "rows with its columns"),
        ("graph.graphiter", 1, "convert it with --directed"),
        ("matrix.graphiter", 2, "sources with targets"),
    ]:
        done = run(f"match {file} --bipartite --json")
        assert (done.json["count"], sides in done.err) == (count, True)


@pytest.mark.parametrize(("name", "rank"), [("494_bus", 494), ("lp_e226", 223), ("west0479", 479)])
def test_a_bipartite_match_of_a_matrix_is_its_structural_rank(run, name, rank):
    assert run("match --bipartite --json", data_file(f"mtx/{name}.mtx")).json["count"] == rank


def test_convert(run):
    assert run("convert rail.csv rail.graphiter")[:2] == (0, "")
    assert run("convert rail.graphiter -").out == (SAMPLES / "rail.csv").read_text("utf-8").replace(
        "from,to", "source,target"
    )
    assert "warning: a table of edges leaves out" in run("convert mesh.graph mesh.csv").err


@pytest.mark.parametrize(
    ("line", "edges", "directed"), [("room.map", 12, False), ("three.tsp", 3, False), ("room.map --directed", 24, True)]
)
def test_convert_writes_the_edges_that_info_counts(run, line, edges, directed):
    assert f"and {edges} edges" in run(f"convert {line} copy.graphiter").err
    original, copy = (run(f"info {file} --json").json for file in (line, "copy.graphiter"))
    assert (original["edges"], original["directed"]) == (copy["edges"], copy["directed"]) == (edges, directed)
    assert run(f"matrix {line} --csv").out == run("matrix copy.graphiter --csv").out
    assert run(f"match {line} --bipartite").out == run("match copy.graphiter --bipartite").out


@pytest.mark.parametrize("algorithm", arguments.ALGORITHMS)
def test_animate(run, algorithm):
    nodes = ["0,0", "2,3"][: arguments.ALGORITHMS[algorithm][2]]
    file = "room.map" if nodes else "road.gr"
    assert run(f"animate {file} {algorithm} -o page.html", *nodes)[:2] == (0, "")
    with open("page.html", encoding="utf-8") as page:
        assert page.read().startswith("<!doctype html>")


def test_demo_in_a_read_only_folder(run, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not bind root
    assert (run("demo").status, os.path.exists("graphiter-demo.html")) == (0, False)


def test_demo(run):
    done = run("demo")
    assert (done.status, os.path.exists("graphiter-demo.html")) == (0, True)
    cities = [line.split()[0] for line in done.out.splitlines() if line.startswith("  ")]
    links = nx.Graph(rail_links())
    assert (cities[0], cities[-1]) == ("Lisboa", "Stockholm")
    assert nx.is_path(links, cities)
    assert nx.is_connected(links)


def test_names_cannot_command_the_terminal_or_a_spreadsheet(run):
    with open("odd.csv", "w") as file:
        file.write("from,to\na,\x1b[2J\na,=1+1\n")
    assert run("order odd.csv bfs a").out == "a\n\\x1b[2J\n=1+1\n"
    assert run("order odd.csv bfs a --csv").out.endswith('"\'=1+1"\n')


def test_standard_input_in_an_ascii_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    text = "von;nach;km\r\nKöln;Bonn;27,5\r\n".encode("utf-16")
    done = subprocess.run([*COMMAND, "order", "-", "dfs"], input=text, capture_output=True, env=environment)
    assert (done.returncode, done.stdout.split()) == (0, [rb"K\xf6ln", b"Bonn"])


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    (path := tmp_path / "chain.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(30_000)))
    with subprocess.Popen([*COMMAND, "convert", path, "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read().count(b"\n") == 1
    assert process.returncode == 141


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_bar_shows_only_in_a_terminal(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(progress, "DELAY", 0)
    asked = []
    with progress.progress("reading", "B", lambda: asked.append(1) or (50, 100)):
        while is_terminal and len(asked) < 2:
            time.sleep(0.01)
    assert ("reading:  50%" in capsys.readouterr().err) == is_terminal


def test_a_small_job_imports_nothing_heavy():
    script = """
        import sys
        from graphiter.cli import main
        main(["path", sys.argv[1], "1", "3"])
        print(sorted({"numba", "llvmlite", "pandas", "scipy", "tqdm"} & set(sys.modules)))
    """
    assert run_python(script, SAMPLES / "road.gr").endswith("[]")


def test_new_york_runs_natively(run):
    found = run("path --json", data_file("road/USA-road-d.NY.rebuilt.gr.gz"), 1, 264346).json
    assert (found["length"], found["engine"]) == (495306, "native")


def test_a_weight_is_refused_where_it_would_be_ignored(run):
    done = run("animate roads.csv bfs a --weight km")
    assert (done.status, "reads no lengths" in done.err) == (2, True)


def test_a_node_that_json_cannot_hold(run, tmp_path):
    (tmp_path / "far.json").write_text('{"nodes": [{"id": Infinity}], "edges": []}')
    done = run("components far.json --json")
    assert (done.status, done.out, "--csv" in done.err) == (2, "", True)
