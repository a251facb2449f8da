from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import graphiter as gi
from graphiter.animation.layout import lay_out

CORNERS = {0: (1, 1), 1: (5, 1), 2: (1, 3)}
XS, YS = ({v: corner[axis] for v, corner in CORNERS.items()} for axis in (0, 1))


def triangle(**attributes):
    graph = nx.cycle_graph(3)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, values, name)
    return graph


def shape(film):
    """Where the third node is, if the first is at 0 and the second at 1."""
    a, b, c = film.points.values()
    return pytest.approx((c - a) / (b - a), abs=1e-4)


@pytest.mark.parametrize(
    ("graph", "positions"),
    [
        (triangle(), CORNERS),
        (triangle(), CORNERS.get),
        (triangle(), list(CORNERS.values())),
        (triangle(), (XS, YS)),
        (triangle(), {v: (x * 3e307, y * 3e307) for v, (x, y) in CORNERS.items()}),
        (nx.to_scipy_sparse_array(triangle()), np.array(list(CORNERS.values()))),
        (triangle(place=CORNERS), "place"),
        (triangle(east=XS, north=YS), ("east", "north")),
        (triangle(pos=CORNERS), None),
        (triangle(x={v: str(x) for v, x in XS.items()}, y=YS), None),
    ],
)
def test_given_coordinates_are_kept(graph, positions, replay):
    assert shape(replay(gi.animate(gi.DFS(graph), positions))) == 0.5j


def test_longitude_narrows_towards_the_poles(replay):
    graph = triangle(Lon=XS, Lat={v: 58 + y for v, y in YS.items()})
    assert shape(replay(gi.animate(gi.DFS(graph)))) == 1j


def test_an_array_goes_by_position_beneath_a_filter(replay):
    graph = gi.filtered(np.ones((4, 4)), nodes=lambda v: v > 0)
    assert shape(replay(gi.animate(gi.DFS(graph), np.array([(9, 9), *CORNERS.values()])))) == 0.5j


def test_attributes_that_only_some_nodes_have_are_passed_over(replay):
    assert replay(gi.animate(gi.DFS(triangle(pos={0: (1, 1)})))).x == replay(gi.animate(gi.DFS(triangle()))).x


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ({0: (0, 0)}, "positions.*node 1"),
        (CORNERS | {2: (0, float("nan"))}, "node 2 must be two finite numbers"),
        (CORNERS | {2: (1, 2, 3)}, "node 2 must be two finite numbers"),
        (CORNERS | {2: "12"}, "node 2 must be two finite numbers"),
        (np.zeros((2, 2)), "2 for 3 nodes"),
        ("place", "no attribute 'place'"),
    ],
)
def test_bad_positions_are_named(positions, message):
    with pytest.raises(gi.GraphError, match=message):
        gi.animate(gi.DFS(triangle()), positions)


@pytest.mark.parametrize("view", [gi.graph, gi.undirected, gi.reverse, lambda g: gi.filtered(g, nodes=lambda v: True)])
def test_a_grid_is_a_grid(view, replay):
    film = replay(gi.animate(gi.BFS(view(gi.grid([[1, -1, 1], [1, 3, 5]])), (0, 0))))
    assert (film.shape, film.y, film.x) == ([2, 3], [0, 0, 1, 1, 1], [0, 2, 0, 1, 2])
    assert film.shade == [0, 0, 0, 128, 255]


def test_a_grid_of_three_dimensions_is_laid_out(replay):
    film = replay(gi.animate(gi.BFS(gi.grid(np.ones((2, 2, 2), bool)), (0, 0, 0))))
    assert (film.shape, len(set(film.points.values()))) == (None, 8)


@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(12),
        nx.path_graph(9),
        nx.complete_graph(6),
        nx.complete_bipartite_graph(3, 4),
        nx.balanced_tree(3, 3),
        nx.empty_graph(7),
        nx.gnm_random_graph(60, 45, seed=1),
        nx.MultiGraph([(0, 0), (0, 1), (0, 1), (2, 2)]),
    ],
)
def test_a_layout_keeps_nodes_apart_and_neighbours_near(graph):
    tails, heads = [edge[0] for edge in graph.edges], [edge[1] for edge in graph.edges]
    points = lay_out(len(graph), tails, heads)
    assert min(abs(a - b) for a, b in combinations(points, 2)) > 0.4
    assert np.abs(points[tails] - points[heads]).max(initial=0) < 2


def test_a_large_lattice_unfolds():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 40))
    points = lay_out(len(graph), *zip(*graph.edges, strict=True)).reshape(20, 40)
    turns = (np.diff(points, axis=0)[:, :-1].conj() * np.diff(points, axis=1)[:-1]).imag
    assert (turns > 0).all() or (turns < 0).all()
