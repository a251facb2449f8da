"""The import contracts in pyproject.toml cannot see a module that is named in a string, so few files may do that."""

import re

from support import ROOT

REGISTRIES = {
    "__init__.py",
    "core/persistence.py",
    "formats/registry.py",
    "formats/writing.py",
    "graphs/dispatch.py",
    "migration/old_modules.py",
    "nx_backend/interface.py",
}
OF_OTHER_PACKAGES = {"formats/input_file.py"}


def test_only_registries_import_by_name():
    package = ROOT / "src/graphiter"
    texts = {file.relative_to(package).as_posix(): file.read_text("utf-8") for file in package.rglob("*.py")}
    importers = {name for name, text in texts.items() if re.search(r"\b(import_module|__import__)\b", text)}
    assert importers == REGISTRIES | OF_OTHER_PACKAGES
    assert not any(
        "graphiter" in call for name in OF_OTHER_PACKAGES for call in re.findall("import_module.*", texts[name])
    )
