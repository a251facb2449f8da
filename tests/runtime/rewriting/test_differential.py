"""Random programs do what Python does with their undecorated text. GRAPHITER_SEEDS asks for more of them."""

import os
import pickle

import pytest
from random_programs import are_alike, outcome_in_python, outcome_of, program
from support import as_csr

import graphiter as gi
from graphiter.extend import Run
from graphiter.runtime import program_machine

pytestmark = pytest.mark.filterwarnings("ignore:this run went back:graphiter.EngineWarning")

GRAPH = as_csr(5, [(0, 1, 1), (0, 2, 1), (0, 2, 2), (1, 3, 1), (2, 0, 1), (2, 2, 1), (2, 4, 1), (3, 4, 1)])
STARTS = [(0, 1), (3, 2), (2, -5), (2**61, 7)]
MORE = int(os.environ.get("GRAPHITER_SEEDS", 0))


def same(run):
    return run


def pickled(run):
    return pickle.loads(pickle.dumps(run))


def on_the_other_engine(run):
    try:
        return run.copy(engine="python" if run.engine == "native" else "native")
    except gi.GraphError as error:
        assert any(cause in str(error) for cause in ("64 bits", "cannot hold in its place", "does not come to"))
        return run


def compare(main, cases, engine, ways):
    for arguments in [(GRAPH, case, *start) for case in range(cases) for start in STARTS]:
        events, result = expected = outcome_in_python(main, *arguments)
        for between in ways:
            found = outcome_of(main(*arguments, engine=engine), between)
            assert are_alike(found, expected), (arguments[1:], between.__name__, found, expected)
        whole = main(*arguments, engine=engine)
        if isinstance(result, type):
            with pytest.raises(result):
                whole.run()
        else:
            assert are_alike(whole.run().result, result)
        assert whole._steps == len(events)


@pytest.mark.parametrize("seed", range(20 + 10 * MORE))
def test_interpreted(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(program_machine, "INLINE_AFTER", -1 if seed % 2 else 10**9)
    compare(program(tmp_path, seed, 2), 2, "python", [same, Run.copy, pickled])


@pytest.mark.filterwarnings("ignore:this run is interpreted:graphiter.EngineWarning")
@pytest.mark.parametrize("seed", range(114, 115 + MORE))
def test_native(seed, tmp_path):
    compare(program(tmp_path, seed, 3), 3, "native", [same, on_the_other_engine])
