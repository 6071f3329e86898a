"""A finding says what was found. The name of its check would read as the opposite."""

import ast

from baliza.translation.updating import PACKAGE

MAKERS = ("Check", "Finding", "at_least", "within", "one_of")


def checks_and_findings():
    """Yields each call in the package that makes a check or a finding, with its place."""
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_text())
        imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
        modules = ("baliza.quality.gate", "baliza.store.journal", "baliza.plugin")
        makers = {each.name for node in imports if node.module in modules for each in node.names if each.name in MAKERS}
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in makers:
                yield f"{path.relative_to(PACKAGE)}:{node.lineno}", node


def test_every_shipped_check_says_what_it_found():
    calls = dict(checks_and_findings())
    assert len(calls) > 30
    assert [place for place, call in calls.items() if "found" not in [each.arg for each in call.keywords]] == []
