"""The formats that can be read: how each is recognised, and which module parses it."""

from __future__ import annotations

import importlib
import re
from typing import Any, NamedTuple

from graphiter.core.errors import FormatError
from graphiter.formats.input_file import Source


class _Format(NamedTuple):
    module: str
    suffixes: str
    start: str | None = None
    """A pattern for the start of the text."""


FORMATS = {
    "csv": _Format("delimited", ".csv .tsv .tab"),
    "xlsx": _Format("xlsx", ".xlsx .xlsm"),
    "parquet": _Format("parquet", ".parquet"),
    "graphiter": _Format("graphiter_format", ".graphiter"),
    "graphml": _Format("graphml", ".graphml .xml", r"\s*<(\?xml|!--|!DOCTYPE|graphml)"),
    "json": _Format("node_link", ".json", r'\s*\{\s*"[^"]*"\s*:'),
    "mtx": _Format("matrix_market", ".mtx .mm", r"\s*%%?MatrixMarket"),
    "dimacs": _Format("dimacs", ".gr .col .clq .max .min .dimacs", r"(\s*+c.*+)*+\s*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d"),
    "pajek": _Format("pajek", ".net .paj", r"(\s*+%.*+)*+\s*+\*(vertices|network)\b"),
    "gml": _Format("gml", ".gml", r'(\s*+(#.*+|(?!graph\b)\w++[ \t]++("[^"]*+"|[\d.]++)))*+\s*+graph\s*+\['),
    "movingai": _Format("moving_ai", ".map", r"\s*type\s+octile\s+(height|width)"),
    "tsplib": _Format("tsplib", ".tsp", r"(?s)\s*(NAME|TYPE|COMMENT)\s*:.*EDGE_WEIGHT_TYPE"),
    "metis": _Format("metis", ".graph .metis"),
    "edgelist": _Format("edge_list", "", r"(\s*+#.*+)*+\s*+\S++[ \t]++\S++[ \t]++\{('.*)?\}[ \t]*(\n|$)"),
}
MAGIC = b"\x89graphiter\r\n\x1a\n\0\0"
"""How the native format starts. A transfer as text would change it."""


def parser(format: str) -> Any:
    return importlib.import_module(f"graphiter.formats.{FORMATS[format].module}")


def detect(source: Source) -> str:
    """By the contents where they show the format, and else by the name. Any other text, or a .csv file, is a table."""
    if source.is_workbook:
        return "xlsx"
    if source.head.startswith(MAGIC[:10]):
        return "graphiter"
    if source.head.startswith(b"PAR1") and b"\0" in source.head:
        return "parquet"
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError("this is an old Excel workbook (.xls), or one with a password: save it as .xlsx or CSV")
    named = next((name for name, each in FORMATS.items() if source.suffix in each.suffixes.split()), None)
    if named in ("csv", "graphiter", "parquet"):
        return named
    shown = (name for name, each in FORMATS.items() if each.start and re.match(each.start, source.sample, re.I))
    return next(shown, named or "csv")
