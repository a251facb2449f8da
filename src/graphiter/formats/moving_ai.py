"""Maps of the Moving AI benchmarks, as grids under their rules: eight neighbours, and no corner is cut."""

from __future__ import annotations

import re

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.core.protocols import Adapter
from graphiter.formats import limits
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Options
from graphiter.graphs.grids import grid


def parse(source: Source, options: Options) -> Adapter:
    lines = ((line, text.strip()) for line, text in source.lines() if text.strip())
    sizes = {}
    for line, text in lines:
        key, *rest = text.lower().split()
        if key == "map":
            break
        if key in ("height", "width") and len(rest) == 1:
            sizes[key] = limits.declared(rest[0], "rows" if key == "height" else "columns", line)
        elif [key, *rest] != ["type", "octile"]:
            raise FormatError(f"expected 'type octile', 'height', 'width' or 'map', and found {text!r:.40}", line=line)
    if not (sizes.get("height") and sizes.get("width")):
        raise FormatError("the header must give a height and a width above 0")
    cells = bytearray()
    for line, text in lines:
        if odd := re.search(r"[^.GS@OTW]", text):
            raise FormatError(f"{odd[0]!r} is no terrain: expected one of . G S @ O T W", line=line)
        if len(text) != sizes["width"]:
            raise FormatError(f"the width is {sizes['width']}, but this row has {len(text)} cells", line=line)
        cells += text.encode()
    terrain = np.frombuffer(cells, np.uint8).reshape(-1, sizes["width"])
    if len(terrain) != sizes["height"]:
        raise FormatError(f"{sizes['height']} rows are declared, but the file has {len(terrain)}")
    return grid((terrain == ord(".")) | (terrain == ord("G")) | (terrain == ord("S")), diagonal=True)
