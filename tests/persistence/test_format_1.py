"""Pickles that graphiter 0.1.0 wrote (format 1) open and go on as they did in that release.

Each file in samples/format-1 is a gzipped pickle of built-in values only: a dict of cases by name. A case holds

    pickle      the bytes that 0.1.0 wrote, which hold no bytecode
    reading     the function of format_1_cases that loads them, goes on, and gives plain values
    arguments   that function's other arguments
    expected    what it gave under 0.1.0
    needs       the optional libraries that the pickle names

The samples stand for files that users hold. They are never made anew: if one fails, the loader must change.
"""

import gzip
import pickle
from pathlib import Path

import format_1_cases
import pytest

SAMPLES = Path(__file__).parents[1] / "samples" / "format-1"
COUNTS = {
    "accessors": 61,
    "errors": 212,
    "graphs": 315,
    "matchings": 361,
    "names": 88,
    "own": 300,
    "paths": 169,
    "readers": 129,
    "stops": 310,
    "traversals": 335,
    "values": 164,
}


def cases_in(group):
    return pickle.loads(gzip.decompress((SAMPLES / f"{group}.pickle.gz").read_bytes()))


CASES = {group: cases_in(group) for group in COUNTS}


def parameters():
    for group, cases in CASES.items():
        for name, case in cases.items():
            hands_back = [pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")] if "overflow" in name else []
            yield pytest.param(case, id=f"{group}/{name}", marks=hands_back)


@pytest.mark.parametrize("case", list(parameters()))
def test_a_sample_opens_and_goes_on(case):
    for library in case["needs"]:
        pytest.importorskip(library)
    found = getattr(format_1_cases, case["reading"])(case["pickle"], **case["arguments"])
    assert found.keys() == case["expected"].keys()
    for aspect, expected in case["expected"].items():
        assert found[aspect] == expected, aspect


def test_no_sample_is_lost():
    assert {path.name.removesuffix(".pickle.gz") for path in SAMPLES.glob("*.gz")} == set(COUNTS)
    assert {group: len(cases) for group, cases in CASES.items()} == COUNTS
