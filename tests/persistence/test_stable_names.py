"""Today's pickles name no module of graphiter, and the modules that old pickles name can still be imported."""

import functools
import importlib
import inspect
import pickle
import pickletools
import pkgutil
import subprocess
import sys

import cloudpickle
import pytest
from support import ROOT

import graphiter as gi
from graphiter import extend
from graphiter.core.compilable import is_ours
from graphiter.core.persistence import VERSION, Persistent, class_named, stable_name
from graphiter.core.stable_names import CLASSES
from graphiter.extend import NOWHERE
from graphiter.migration import format_1, old_modules
from graphiter.runtime.stores.store import Store

NEVER_STORED = {
    *("Algorithm", "Augmenting", "BuiltIn", "Partition", "PathSearch", "Traversal"),  # bases
    *("GraphIterator", "OverEdges", "Standing", "_Adjacency"),
    *("_Dict", "_FrontierSearch", "_Kind", "_Tagging", "_Values"),
    *("RowFiller", "_LengthCheck", "_Sort", "_TaggedRun", "_TaggingView"),  # runs that never leave a function
    *("_AStarPathOnly", "_ComponentsOnly", "_OrderOnly", "_PathOnly"),
    *("_Names", "_Numbers"),  # stored as Listed
}


def our_classes():
    names = [found.name for found in pkgutil.walk_packages(gi.__path__, "graphiter.")]
    modules = [importlib.import_module(name) for name in names if name != "graphiter.__main__"]
    return {item for module in modules for item in vars(module).values() if inspect.isclass(item) and is_ours(item)}


def modules_in(data):
    texts = (text for _, text, _ in pickletools.genops(data) if isinstance(text, str))
    return {text for text in texts if text.startswith("graphiter.")}


def test_every_class_that_saves_itself_has_a_stable_name():
    """A run saves the contents of its stores, so only the stores that users can make need a name."""
    saving = [cls for cls in our_classes() if issubclass(cls, Persistent) and cls._saved is not Persistent._saved]
    saving = [cls for cls in saving if not issubclass(cls, Store) or cls in vars(extend).values()]
    assert {cls.__name__ for cls in saving if stable_name(cls) is None} == NEVER_STORED


def test_every_stable_name_leads_to_its_class():
    assert [stable_name(class_named(name)) for name in CLASSES] == list(CLASSES)
    assert set(format_1.STABLE_NAMES.values()) <= set(CLASSES)


def test_top_level_classes_are_found_there_and_hide_no_doctest():
    for cls in our_classes():
        if cls.__module__ == "graphiter" and cls is not type(NOWHERE):
            assert getattr(gi, cls.__qualname__) is cls
            assert not any(">>>" in (item.__doc__ or "") for item in (cls, *filter(callable, vars(cls).values())))


@pytest.mark.parametrize("sample", sorted((ROOT / "tests/samples").glob("*.pickle")), ids=lambda file: file.stem)
def test_what_is_stored_anew_names_no_module(sample):
    assert not modules_in(pickle.dumps(pickle.loads(sample.read_bytes())))


@pytest.mark.parametrize("dumps", [pickle.dumps, cloudpickle.dumps])
def test_what_python_pickles_by_reference_names_no_module(dumps):
    triangle = {1: [2], 2: [3], 3: [1]}
    matching = gi.MaximumMatching(triangle, greedy=False)
    events = [gi.DFS(triangle, 1).step(), matching.step(), matching.step()]
    assert events[-1].blossoms
    errors = [getattr(gi, name) for name in gi.__all__ if inspect.isclass(getattr(gi, name))]
    errors = [cls("text") for cls in errors if issubclass(cls, Exception)]
    runs = [gi.StrongComponents(triangle, dfs=dfs) for dfs in (gi.DFS, functools.partial(gi.DFS))]
    data = dumps([NOWHERE, events, errors, runs, gi.Observer(), gi.on_edge(lambda u, v, e: 1)])
    assert not modules_in(data)
    nowhere, same_events, same_errors, *_ = pickle.loads(data)
    assert nowhere is NOWHERE and same_events == events and list(map(type, same_errors)) == list(map(type, errors))


def test_an_unknown_class_is_refused():
    with pytest.raises(gi.FormatError, match="upgrade"):
        gi._restore(VERSION, "Unheard")
    with pytest.raises(gi.FormatError, match="no class"):
        format_1.restore(1, "graphs:Unheard")
    with pytest.raises(gi.FormatError, match="kept inside a function"):
        format_1.restore(1, "algorithms.joined_components:JoinedComponents", gi.graph({}), {}, None, False, 0, 0, {})


def test_old_modules_lead_to_todays():
    for old, new in old_modules.MODULES.items():
        assert importlib.import_module(f"graphiter.{old}").__spec__.origin is None, "a real module hides the stand-in"
        assert importlib.import_module(f"graphiter.{new}").__spec__.origin
    for place in old_modules.NAMES:
        assert pkgutil.resolve_name(f"graphiter.{place}") is not None
    assert pickle.loads(b"cgraphiter.graphs.freezing\nfreeze\n.") is gi.freeze
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("graphiter.unheard")


def test_todays_pickles_do_not_load_the_migration():
    code = """
import pickle, sys, graphiter as gi
pickle.loads(pickle.dumps(gi.Dijkstra({1: [2]}, 1))).run()
assert "graphiter.migration" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
