"""Pickles of format 2 open and go on. The samples stand for files that users hold, and are never made anew.

Each file in samples/format-2 is a gzipped pickle of built-in values only. `again` has, by name, the bytes of a case of
format 1 as it was opened and stored again. `generators` has users' paused runs, each with what it went on to give.
"""

import gzip
import pickle
from functools import cache
from pathlib import Path

import format_1_cases
import format_2_cases
import pytest

SAMPLES = Path(__file__).parents[1] / "samples"


@cache
def stored(name):
    return pickle.loads(gzip.decompress((SAMPLES / f"{name}.pickle.gz").read_bytes()))


AGAIN, GENERATORS = stored("format-2/again"), stored("format-2/generators")


@pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")
@pytest.mark.parametrize("name", AGAIN)
def test_a_sample_opens_and_goes_on(name):
    group, _, key = name.partition("/")
    case = stored(f"format-1/{group}")[key]
    for library in case["needs"]:
        pytest.importorskip(library)
    assert getattr(format_1_cases, case["reading"])(AGAIN[name], **case["arguments"]) == case["expected"]


@pytest.mark.parametrize("name", GENERATORS)
def test_a_paused_generator_goes_on(name):
    data, expected = GENERATORS[name]
    assert format_2_cases.going_on(data) == expected


def test_no_sample_is_lost():
    assert (len(AGAIN), len(GENERATORS)) == (1224, 201)
