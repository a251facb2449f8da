"""A user's function in native code: it sees current values, checks its indices, and computes as Python does."""

import functools
import math
import warnings
from collections import namedtuple
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from support import as_csr, lattice

import graphiter as gi
from graphiter.runtime.native import cache

CHAIN = as_csr(5, [(v, v + 1, 1) for v in range(4)])
SCALE = 1.0
TOLL = np.ones(4)


def total(weight, engine):
    search = gi.Dijkstra(CHAIN, 0, weight, engine=engine).run()
    assert search.engine == engine
    return search.distances[4]


def surcharge(e):
    return TOLL[e] * SCALE


def test_captured_values_are_current_and_cost_no_compilation(monkeypatch, engine):
    toll, factor, settings = np.ones(4), 1.0, SimpleNamespace(inner=SimpleNamespace(fee=0.0))
    search = gi.Dijkstra(CHAIN, 0, lambda u, v, e: toll[e] * factor + settings.inner.fee + surcharge(e), engine=engine)
    assert search.run(target=1).distances[1] == 2
    monkeypatch.setattr(cache, "load", None)
    toll[1] = 10
    assert search.run(target=2).distances[2] == 2 + 11
    toll, factor, settings.inner.fee = np.full(4, 100.0), 2.0, 0.5
    assert search.run(target=3).distances[3] == 13 + 201.5
    monkeypatch.setitem(globals(), "SCALE", 1000.0)
    monkeypatch.setitem(globals(), "TOLL", np.full(4, 3.0))
    assert search.run().distances[4] == 214.5 + 3200.5 and search.engine == engine


def test_a_captured_number_may_change_its_type():
    factor = 2
    search = gi.Dijkstra(CHAIN, 0, lambda u, v, e: factor, engine="native").run(target=2)
    factor = 0.25
    assert search.run().distances[4] == 4.5 and search.engine == "native"


def varied():
    narrow, small, grid = np.full(4, 200, np.uint8), np.full(4, 0.1, np.float32), np.arange(25).reshape(5, 5)
    closed, pair = np.zeros(4, bool), namedtuple("Pair", "a b")(2, narrow)
    jitted = numba.njit(lambda x: x + 1)

    def looping(u, v, e, start=1):
        result = start
        for i in range(v):
            result += grid[u][i]
        return result

    return [
        (lambda u, v, e: narrow[e] + narrow[e], 1600),
        (lambda u, v, e: narrow[-1] * narrow[0], 160_000),
        (lambda u, v, e: small[e] * 3, 4 * (float(small[0]) * 3)),
        (lambda u, v, e: 1 if ~closed[e] else math.inf, 4),
        (lambda u, v, e: max(np.sqrt(4.0), abs(u - v)) + grid[u, v] ** 2, 8 + 1 + 49 + 169 + 361),
        (lambda u, v, e: pair.a * pair.b[e] + jitted(u), 1610),
        (looping, 4 + 0 + 11 + 33 + 66),
    ]


@pytest.mark.parametrize(("weight", "expected"), varied())
def test_both_engines_compute_alike(weight, expected, engine):
    assert total(weight, engine) == expected


@pytest.mark.parametrize(
    ("weight", "error"),
    [
        (lambda u, v, e: TOLL[e + 10**9], IndexError),
        (lambda u, v, e: 1 / u, ZeroDivisionError),
        (lambda u, v, e: math.sqrt(-v), ValueError),
    ],
)
def test_a_failing_function_raises_its_own_error(weight, error, engine):
    with pytest.raises(error):
        gi.Dijkstra(CHAIN, 0, weight, engine=engine).run()


@pytest.mark.parametrize(
    "weight", [lambda u, v, e: v * 2**62 // 2**62, lambda u, v, e: (v << 62) >> 62, lambda u, v, e: v**40 // v**39]
)
def test_integers_in_a_function_do_not_wrap(weight):
    with pytest.warns(gi.EngineWarning):
        assert gi.Dijkstra(CHAIN, 0, weight, engine="native").run().distances[4] == 10


TABLE = {"fee": 1}


def recursive(u, v, e):
    return 1 if e <= 0 else recursive(u, v, 0)


@pytest.mark.parametrize(
    ("weight", "reason"),
    [
        (lambda u, v, e: TABLE["fee"], "'TABLE', a dict"),
        (lambda u, v, e: sum(TOLL[i] for i in [0]), "inner function"),
        (lambda u, v, e: len(str(e)[:1]), "Numba cannot compile it"),
        (recursive, "recursive"),
        (functools.partial(lambda one, u, v, e: one, 1), "not a plain Python function"),
    ],
)
def test_what_cannot_be_compiled_is_interpreted_with_one_warning(weight, reason):
    with warnings.catch_warnings(record=True, action="always") as caught:
        search = gi.Dijkstra(lattice(180), 0, weight).run(steps=60_000).run()
    assert search.engine == "python" and search.distances[179] == 179
    (warning,) = caught
    assert reason in str(warning.message) and warning.category is gi.EngineWarning and warning.filename == __file__
    with pytest.raises(gi.GraphError, match="cannot be native"):
        gi.Dijkstra(CHAIN, 0, weight, engine="native")


@pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")
def test_items_of_a_captured_array_do_not_wrap(engine):
    big = np.full(4, 2**40)
    with pytest.raises(FloatingPointError, match="overflow"):
        gi.Dijkstra(CHAIN, 0, lambda u, v, e: big[e] * big[e] + 1, engine=engine).run()


def test_iteration_sees_a_captured_number_change(engine):
    factor = 1
    search = gi.Dijkstra(CHAIN, 0, lambda u, v, e: factor, engine=engine)
    for _ in search:
        factor *= 10
    assert search.distances[4] == 11110
