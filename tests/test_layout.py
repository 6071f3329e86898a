"""The rules of docs/architecture.md that import-linter cannot hold."""

import ast
from collections import Counter

from tests.support.needs import ROOT

PACKAGE = ROOT / "include" / "baliza"
MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")


def public_types(module):
    """Its classes, and its aliases such as `Cell = str | Decimal`."""
    for node in ast.parse(module.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ClassDef):
            name = node.name
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            name = node.targets[0].id
        else:
            continue
        if name[0].isupper() and not name.isupper():
            yield name


def test_no_folder_has_over_twenty_modules():
    sizes = Counter(module.parent for module in MODULES)
    assert [folder for folder, size in sizes.items() if size > 20] == []


def test_no_two_public_types_share_a_name():
    uses = Counter(name for module in MODULES for name in public_types(module))
    assert uses["Workspace"] == 1
    assert [name for name, count in uses.items() if count > 1] == []


def test_the_architecture_page_shows_every_folder():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    folders = {module.parent.name for module in MODULES} - {PACKAGE.name, "versions"}
    assert [folder for folder in sorted(folders) if f" {folder}/ " not in page] == []
