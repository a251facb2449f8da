"""Damaged samples: every outcome is a graph that can be searched, or a FormatError.

GRAPHITER_FUZZ_ROUNDS sets the number of rounds for each sample, for a longer run.
"""

import io
import json
import os
import random
import re
import warnings
import zlib

import pytest
from file_support import SAMPLES, contents_of

import graphiter as gi
from graphiter.formats import input_file, limits
from graphiter.formats.graphiter_format import MAGIC, PREFIX

ROUNDS = int(os.environ.get("GRAPHITER_FUZZ_ROUNDS", "150"))
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"#%&'*+,-.019:;<=>[\\]e{|}\xa0\xff"),
    *(
        text.encode()
        for text in [
            "-1",
            "1e999",
            "nan",
            "inf",
            "1,5",
            "007",
            "é",
            "\xa0",
            "\u2028",
            "²",
            "true",
            "null",
            "[]",
            "{}",
            "[[1]]",
            "*Arcs",
            "*Matrix",
            "*Edgeslist",
        ]
    ),
    *(str(number).encode() for number in (2**31, 2**63, -(2**63), 2**64, 10**400)),
    b"9" * 5000,
    *b"symmetric skew-symmetric hermitian array complex pattern edge node graph label id 011 111 Type".split(),
]


def damaged(data, rng):
    parts = re.findall(rb"(?s)[\w.]+|.", data)
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        at, span = rng.randrange(len(parts) + 1), rng.choice([0, 1, 1, 1, 2, 8, 1000])
        start = rng.randrange(len(parts) + 1)
        parts[at : at + span] = rng.choice([[], [rng.choice(PIECES)], [rng.choice(PIECES)], parts[start : start + 9]])
    return b"".join(parts)


def with_damaged_header(data, rng):
    """The checksum is put right, so that the damage reaches the code behind it."""
    version, _, size = PREFIX.unpack_from(data, len(MAGIC))
    start = len(MAGIC) + PREFIX.size
    header = json.dumps(json.loads(data[start : start + size])).encode()
    numbers = list(re.finditer(rb"\d+", header))
    number = rng.choice(numbers)
    changed = header[: number.start()] + b"%d" % rng.choice([0, 1, 2, 5, 64, 128, 256]) + header[number.end() :]
    header = rng.choice([changed, damaged(header, rng)])
    header += b" " * (-(start + len(header)) % 64)
    return MAGIC + PREFIX.pack(version, zlib.crc32(header), len(header)) + header + data[start + size :]


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_every_outcome_is_a_graph_or_a_format_error(name, monkeypatch):
    monkeypatch.setattr(limits, "SPARE_NODES", 1000)
    monkeypatch.setattr(input_file, "CHUNK", 64)
    original, graphs = (SAMPLES / name).read_bytes(), 0
    for seed in range(ROUNDS):
        rng = random.Random(f"{name} {seed}")
        damage = with_damaged_header if name.endswith(".graphiter") and seed % 4 else damaged
        file = io.BytesIO(damage(original, rng))
        file.name = rng.choice([name, name, name, "unknown"])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", UserWarning)
                graph = gi.read(file, directed=rng.choice([None, None, True, False]))
                if hasattr(graph, "columns"):
                    contents_of(graph)
                assert sorted(map(repr, gi.DFS(graph, engine="python").run().order)) == sorted(map(repr, graph.nodes))
                graphs += 1
        except gi.FormatError:
            pass
        except Exception as error:
            error.add_note(f"seed {seed}: {file.getvalue()!r:.2000}")
            raise
    assert 0 < graphs < ROUNDS
