"""What a release promises. A line of public_interface.txt may gain optional arguments, and may never go."""

import inspect
import re

from support import ROOT

import graphiter as gi
import graphiter.extend
import graphiter.testing
from graphiter.graphs.wrapper import View

RESULTS = {"Animation", "Components", "Distances", "Matching", "Order", "Path"}
INTERNAL = {*dir(View), *dir(BaseException), "allocate", "bind", "loop", "recover", "start"} - {
    "nodes",
    "edges",
    "check",
}


def signature(function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature([p for p in parameters if p.name != "self"]))


def interface():
    for name in gi.__all__:
        item = getattr(gi, name)
        if not inspect.isclass(item):
            yield name + signature(item)
            continue
        made_by_users = inspect.isfunction(item.__init__) and name not in RESULTS
        yield name + (signature(item.__init__) if made_by_users else "")
        internal = INTERNAL | {"check"} if issubclass(item, graphiter.extend.Adapter) else INTERNAL
        for member in sorted(set(dir(item)) - (internal - {"follow"} if "Iterator" in name else internal)):
            if not member.startswith("_"):
                value = getattr(item, member)
                yield f"{name}.{member}{signature(value) if inspect.isfunction(value) else ''}"
    for module in graphiter.extend, graphiter.testing:
        yield from (f"{module.__name__}.{name}" for name in sorted(module.__all__))


def test_names_and_signatures_are_pinned():
    assert list(interface()) == (ROOT / "tests/public_interface.txt").read_text().splitlines()


def test_the_reference_lists_every_name():
    listed = set(re.findall(r"`(\w+)[`(]", (ROOT / "docs/reference.md").read_text("utf-8")))
    assert set(gi.__all__) <= listed
