"""The general animation holds, in every frame, what the run's own `state` tells after that step."""

import math
import re
from collections import deque

import networkx as nx
import numpy as np
import pytest
from support import SAMPLE, as_csr, as_networkx, random_edges
from textbook import bellman_ford, edmonds_karp, kruskal, prim

import graphiter as gi
from graphiter.animation import page
from graphiter.animation.displays.sequences import ROWS
from graphiter.animation.displays.stage import Stage
from graphiter.animation.film import Mark, Role, State, text_of
from graphiter.extend import Adapter, Deque, EdgeMap, Node, NodeMap, NodeSet, Stack, algorithm

ROADS = {"a": {"b": 2, "c": 9}, "b": {"c": 3}, "c": {"d": 1}, "d": {}}
FORMS = {
    "matrix": as_csr,
    "objects": as_networkx,
    "multigraph": lambda n, edges: as_networkx(n, edges, nx.MultiGraph),
    "frozen": lambda n, edges: gi.freeze(nx.relabel_nodes(as_networkx(n, edges), lambda v: n - v)),
}


@pytest.fixture(params=[(form, seed) for form in FORMS for seed in range(6)], ids=str)
def graph(request):
    form, seed = request.param
    return gi.graph(FORMS[form](*random_edges(seed)))


def text(film, number):
    return re.sub("\0(\\d+)\0", lambda found: film.labels[int(found[1])], film.texts[number])


def layer(film, group, name):
    """The texts of a store, by the number of the node or the edge."""
    channel, default = next(each[1:] for each in getattr(film, group) if each[0] == name)
    held = film.table[film.channels[channel]]
    return [
        text(film, held[at]) if at in held else default for at in range(len(film.tail if group == "along" else film.x))
    ]


def rows(film, title):
    line = next(each for each in film.lines if each["title"] == title)
    links, names, keys = (film.table[film.channels[line[key]]] for key in ("channel", "names", "shows"))
    found, at = [], links.get(1)
    while at is not None:
        found.append((text(film, names[at]), text(film, keys[at]) if at in keys else None))
        at = links.get(2 + at)
    return found, links.get(0, 0)


def panel(film):
    return {name: text(film, film.table["PANEL"][row]) for name, row in film.variables if row in film.table["PANEL"]}


def note(film):
    return text(film, film.table["NOTE"][0])


def states(film, run):
    for kind in film:
        if kind != "start":
            assert run.step().kind == kind
            yield run.state


def test_numbers_stand_beside_nodes_and_nodes_form_a_tree(graph, replay):
    run = bellman_ford(graph, next(iter(graph.nodes)), None)
    film = replay(gi.animate(run))
    for state in states(film, run):
        assert film.parents() == {str(w): str(v) for w, v in state.parent.items() if v is not None}
        assert not film.beside or layer(film, "beside", "distance") == list(map(text_of, state.distance.values()))
        assert panel(film)["rounds"] == str(state.rounds)
    assert (film.legend["value"], note(film)) == ("distance", "distance")


def test_a_heap_is_listed_a_set_is_a_colour_and_edges_form_a_tree(graph, replay):
    run = prim(gi.undirected(graph), next(iter(graph.nodes)), None)
    film = replay(gi.animate(run))
    for state in states(film, run):
        assert rows(film, "queue") == ([(str(v), text_of(key)) for key, v in state.queue][:ROWS], len(state.queue))
        assert film.having("STATE", State.DONE) == set(map(str, state.inside))
        assert film.having("QUEUED", 0) == {str(v) for _, v in state.queue}
        assert film.parents().keys() == {str(v) for v, e in state.link.items() if e is not None}
        for w, e in film.table["TREE"].items():
            assert not film.lengths or film.lengths[e] == layer(film, "beside", "cheapest")[w]
    assert note(film) == text_of(run.result)


def test_union_find_gives_groups_and_a_growing_table_marks_edges(graph, replay):
    run = kruskal(graph, None)
    film = replay(gi.animate(run))
    for state in states(film, run):
        assert set(map(frozenset, film.groups())) == {frozenset(map(str, group)) for group in state.trees}
        assert len(film.edges("MARK", Mark.RESULT if run.finished else Mark.CHOSEN)) == len(state.forest)
        if not run.finished:
            listed, length = rows(film, "edges")
            assert (listed[0][1], length) == (text_of(state.length), len(state.edges) - film.frame + 1)


@pytest.mark.parametrize("form", [gi.graph, gi.freeze])
def test_an_edge_map_is_written_along_edges_and_a_new_store_replaces_the_old(form, replay):
    pipes = {0: {1: 1, 2: 1}, 1: {3: 1, 4: 1}, 2: {3: 1}, 3: {5: 1}, 4: {5: 2}, 5: {}}
    run = edmonds_karp(form(pipes), 0, 5, None)
    film = replay(gi.animate(run))
    for state in states(film, run):
        flow = list(map(text_of, state.flow.values()))
        assert layer(film, "along", "flow") == flow
        assert set(film.edges("MARK", Mark.CHOSEN)) == {e for e, amount in enumerate(flow) if amount != "0"}
        assert film.having("STATE", State.DONE) == set(map(str, state.reached))
        assert film.parents() == {str(w): str(via[0]) for w, via in state.via.items() if via}
    assert "backward" in film.kinds
    assert (film.legend["length"], film.legend["target"]) == ("flow / capacity", "sink")
    assert (film.having("ROLE", Role.TARGET), note(film)) == ({"5"}, "2")


@algorithm
def hops(graph: Adapter, source: Node):
    depth, queue = NodeMap(graph, None), Deque([source])
    depth[source] = 0
    while queue:
        v = queue.popleft()
        for w, e in graph.out(v):
            if depth[w] is None:
                depth[w] = depth[v] + 1
                queue.append(w)
                yield "reached", v, w, e


def test_numbers_that_equal_a_neighbour_are_still_numbers(replay):
    film = replay(gi.animate(hops({1: [0], 0: [2], 2: []}, 1))).at_end()
    assert (film.parents(), layer(film, "beside", "depth")) == ({}, ["0", "1", "2"])


def test_an_infinite_graph_shows_what_the_run_touches(replay):
    film = replay(gi.animate(hops(gi.implicit(lambda n: [n + 1, 2 * n]), 1), steps=4)).at_end()
    assert dict(zip(film.labels, layer(film, "beside", "depth"), strict=True)) == dict(
        zip("12346", "01223", strict=True)
    )


def test_it_does_not_cost_steps_times_nodes(monkeypatch, replay):
    calls, leaves, original = [], 4000, Stage.as_node
    monkeypatch.setattr(Stage, "as_node", lambda self, value: calls.append(0) or original(self, value))
    film = replay(gi.animate(hops(as_csr(leaves + 1, [(0, w + 1, 1) for w in range(leaves)]), 0), lambda v: (v, 0)))
    assert len(calls) < 50 * leaves
    assert len(film.channel) < 20 * leaves
    assert layer(film.at_end(), "beside", "depth") == ["0"] + ["1"] * leaves


@algorithm
def medley(graph: Adapter, source: Node):
    seen, used, stack, plain, counts = NodeMap(graph, False), EdgeMap(graph, False), Stack([source]), deque(), {}
    route = [source]
    yield "round", 7
    yield [1, 2]
    yield "finished"
    for _ in range(3):
        for w, e in graph.out(stack[-1]):
            seen[w] = used[e] = True
            counts[w] = len(stack)
            stack.append(w)
            plain.appendleft(w)
            route.append(w)
            yield "down", e
            break
    return route


@pytest.mark.parametrize("form", [gi.graph, gi.freeze])
def test_flags_plain_containers_and_events_without_nodes(form, replay):
    film = replay(gi.animate(medley(form(ROADS), "a")))
    notes = [(kind, note(film)) for kind in film if kind in ("round", "step")]
    assert notes == [("round", "7"), ("step", "[1, 2]")]
    assert (film.labels, len(film.tail)) == (list("abcd"), 4)
    assert [[name for name, _ in rows(film, title)[0]] for title in ("stack", "plain")] == [list("dcba"), list("dcb")]
    assert (film.having("STATE", State.DONE), film.legend["chosen"]) == (set("bcd"), "used")
    assert panel(film)["counts"] == "{b: 1, c: 2, d: 3}"
    assert film.ends(film.edges("MARK", Mark.RESULT)) == set(map(frozenset, ["ab", "bc", "cd"]))


@algorithm
def count_in(graph: Adapter, degree: NodeMap, marks: NodeSet):
    for v, w, e in graph.arcs():
        degree[w] += 1
        marks.add(w)
        yield "counted", v, w, e


@pytest.mark.parametrize("form", [gi.graph, gi.freeze])
def test_the_callers_storage_is_shown_and_stays_as_it_is(form, replay):
    degree, marks = dict.fromkeys(ROADS, 0) if form is gi.graph else np.zeros(4, int), set()
    film = replay(gi.animate(count_in(form(ROADS), degree, marks))).at_end()
    assert (layer(film, "beside", "degree"), film.having("STATE", State.DONE)) == (list("0121"), set("bcd"))
    assert not marks and not any(degree.values() if form is gi.graph else degree)


def test_a_run_without_source_text_that_has_begun(replay):
    names = {"math": math, "Node": Node, "NodeMap": NodeMap}
    lines = ["def typed(graph, source: Node):", " far = NodeMap(graph, math.inf)", " for w, e in graph.out(source):"]
    exec("\n".join([*lines, "  far[w] = 1", "  yield 'near', source, w, e", " return far"]), names)
    run = algorithm(names["typed"])(ROADS, "a").run(steps=1)
    with pytest.raises(gi.GraphError, match="cannot be copied"):
        run.copy()
    animation = gi.animate(run)
    assert layer(replay(animation).at_end(), "beside", "far") == ["∞", "1", "1", "∞"]
    assert "<title>typed</title>" in animation.html
    assert run.step().neighbour == "c"


@algorithm
def close_cycle(graph: Adapter):
    yield "begun"
    raise gi.CycleError("a cycle", list(graph.handles()))


def test_a_cycle_is_drawn(replay):
    film = replay(gi.animate(close_cycle(gi.freeze({"a": ["b"], "b": ["a"]})))).at_end()
    assert (film.labels, len(film.edges("MARK", Mark.RESULT))) == (["a", "b"], 2)


@pytest.mark.parametrize("form", [gi.graph, gi.freeze])
def test_a_built_in_algorithm_without_a_narrator_shows_its_stores(form, monkeypatch, replay):
    monkeypatch.setattr(page, "_NARRATORS", {})
    film = replay(gi.animate(gi.Dijkstra(form(ROADS), "a"))).at_end()
    assert film.parents() == {"b": "a", "c": "b", "d": "c"}
    assert layer(film, "beside", "distance") == list("0256")
    film = replay(gi.animate(gi.BFS(form(ROADS), "a"), steps=1)).at_end()
    assert (film.parents(), film.having("QUEUED", 0)) == ({"b": "a", "c": "a"}, {"b", "c"})
    others = gi.DFS, gi.StrongComponents, gi.ConnectedComponents, gi.TopologicalSort, gi.MaximumMatching
    for run in (*(cls(form(ROADS)) for cls in others), gi.BidirectionalDijkstra(form(ROADS), "a", "d")):
        assert replay(gi.animate(run)).labels == list("abcd")


def test_the_page_in_a_browser(show):
    names = {"a": "<img src=x onerror=alert(1)>", "b": "{w} $& </script>", "c": "c", "d": "d"}
    page = show(gi.animate(prim(ROADS, "a", None), labels=names))
    page.fill("#scrub", "2")
    page.wait_for_selector('body[data-frame="2"]')
    a, b = names["a"], names["b"]
    assert page.text_content("#caption") == f"{a} → {b}: cheapest[{b}] = 2, link[{b}] = {a}→{b}"
    assert page.locator(".line li").all_text_contents() == [f"{b}2"]
    assert page.locator("#variables span").all_text_contents()[:2] == ["total", "cost"]
    assert {"root", "inside", "in queue", "link", "cheapest", "weight"} < set(page.inner_text("#legend").split("\n"))
    assert (page.title(), page.locator("img").count()) == ("prim", 0)
    page.keyboard.press("End")
    page.wait_for_selector('#caption:has-text("It returns 6.")')


@pytest.mark.parametrize("graph", [{0: []}, SAMPLE, gi.grid(np.ones((4, 5)))], ids=["point", "sample", "grid"])
def test_every_frame_is_drawn(graph, show):
    page = show(gi.animate(prim(graph, next(iter(gi.graph(graph).nodes)), None)))
    for frame in range(1, int(page.get_attribute("#scrub", "max")) + 1, 3):
        page.fill("#scrub", str(frame))
        page.wait_for_selector(f'body[data-frame="{frame}"]')
