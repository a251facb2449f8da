"""Graph algorithms on the data you already have: in place, resumable, and at native speed.

The public interface is the names that `__init__.pyi` lists, and the modules `graphiter.extend` and
`graphiter.testing`. Each name is imported on first use, so that importing graphiter costs next to nothing.
"""

import importlib
import os
import sys

__version__ = "0.1.0"

# The stub is the one list of public names, for type checkers and for this module: `from .module import name as name`.
with open(os.path.join(os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as _stub:
    _MODULES = {_words[3]: _words[1] for _words in map(str.split, _stub) if _words[:1] == ["from"]}

__all__ = sorted(_MODULES)

# Names that are not public, as "module:name". Stored pickles hold all but the last, so those must stay.
_HIDDEN = {
    "_Blossom": ".algorithms.matching.augmenting:Blossom",
    "_MatchingEvent": ".algorithms.matching.augmenting:MatchingEvent",
    "_EdgeNumber": ".core.handles:EdgeNumber",
    "_NodeNumber": ".core.handles:NodeNumber",
    "_NOWHERE": ".core.handles:NOWHERE",
    "_restore": ".core.persistence:_restore",
    "_restore_function": ".core.persistence:_restore_function",
    "_old_module_spec": ".migration.old_modules:spec_of",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES and name not in _HIDDEN:
        raise AttributeError(f"module 'graphiter' has no attribute {name!r}")
    module, _, original = (_MODULES.get(name) or _HIDDEN[name]).partition(":")
    value = globals()[name] = getattr(importlib.import_module(module, __name__), original or name)
    return value


def __dir__() -> list[str]:
    return __all__


class _OldModules:
    """Finds the modules that old pickles name. As the last finder, it is asked only when an import is about to fail."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> object:
        return __getattr__("_old_module_spec")(name) if name.startswith("graphiter.") else None


sys.meta_path.append(_OldModules)
