"""Functions of `math` outside their domains."""

import math
from math import acos

import numpy as np
import pytest

import graphiter as gi

LINE = np.eye(3, k=1)


@pytest.mark.parametrize("engine", ["python", "native"])
@pytest.mark.parametrize(
    "weight",
    [
        lambda u, v, e: -math.log(u),
        lambda u, v, e: max(1.0, math.sqrt(u - 1)),
        lambda u, v, e: max(1.0, acos(v + 0.5)),
        lambda u, v, e: math.exp(1000.0 * v),
    ],
)
def test_both_engines_raise(weight, engine):
    with pytest.raises((ValueError, OverflowError)):
        gi.Dijkstra(LINE, 0, weight, engine=engine).run()


def test_an_infinite_argument_stays_native():
    squares = np.array([0, 4, math.inf])
    search = gi.Dijkstra(LINE, 0, lambda u, v, e: math.sqrt(squares[v]), engine="native").run()
    assert (dict(search.distances), search.engine) == ({0: 0, 1: 2}, "native")
