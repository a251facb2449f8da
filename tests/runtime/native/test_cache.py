"""Machine code is compiled once for each machine, and is never stale."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import run_python

JOB = """
    import sys, numpy as np, graphiter as gi
    n = int(sys.argv[1])
    search = gi.BFS(np.eye(n, k=1), 0).run()
    print(search.engine, len(search.order), "numba" in sys.modules)
"""

ADAPTER = """
from graphiter.extend import ArrayAdapter

STRIDE = {stride}

def ahead(v):
    return v + STRIDE{extra}

class Ring(ArrayAdapter):
    size = edge_count = 12

    def span(self, v, part):
        return 0, 1

    def arc(self, v, part, slot):
        return ahead(v) % self.size, v
"""


def test_a_tiny_job_compiles_nothing(tmp_path):
    assert run_python(JOB, 20, GRAPHITER_CACHE_DIR=tmp_path) == "python 20 False"
    assert not list(tmp_path.iterdir())


def test_racing_processes_fill_the_cache_and_a_damaged_one_is_rebuilt(tmp_path):
    def job(_=None):
        return run_python(JOB, 500, GRAPHITER_CACHE_DIR=tmp_path)

    with ThreadPoolExecutor(3) as pool:
        results = set(pool.map(job, range(3)))
    assert "native 500 True" in results and results <= {"native 500 True", "native 500 False"}
    assert job() == "native 500 False"
    (file,) = tmp_path.iterdir()
    data = file.read_bytes()
    for damaged in (b"", data[:200] + bytes(64) + data[264:-1]):
        file.write_bytes(damaged)
        assert job() == "native 500 True"
    assert job() == "native 500 False"


def test_a_cache_that_cannot_be_written_costs_only_time():
    assert run_python(JOB, 500, GRAPHITER_CACHE_DIR=os.path.join(os.devnull, "cache")) == "native 500 True"


@pytest.mark.parametrize(
    "edit", [{"stride": 3, "extra": ""}, {"stride": 1, "extra": " + 2"}], ids=["constant", "helper"]
)
def test_an_edited_adapter_is_compiled_anew(edit, tmp_path):
    script = "import graphiter as gi, ring; print(len(gi.BFS(ring.Ring(), 0, engine='native').run().order))"
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    for values, reached in [({"stride": 1, "extra": ""}, "12"), (edit, "4")]:
        (tmp_path / "ring.py").write_text(ADAPTER.format(**values))
        assert run_python(script, PYTHONPATH=path, PYTHONDONTWRITEBYTECODE=1) == reached
