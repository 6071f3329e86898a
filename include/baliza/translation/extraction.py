"""Finds the English in source files.

Fixed text is what is given to `_`, `say`, `counted` or `marked`, in Python or in a Jinja template.

A message is any other Python string or f-string that reads as prose: it has a word, and a space beside it. One word is
enough for a `title`. Each of its lines is a template. Docstrings, asserts, patterns, SQL, markup, the spellings that a
reader accepts and the command line's help are not messages.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from baliza.translation.holes import HOLE

_SAYING = {"_", "say", "counted", "marked"}
_CALLS_WITHOUT_MESSAGES = {
    "AssertionError", "Markup", "NotImplementedError", "RuntimeError", "TypeError", "TypeVar", "argument", "cast",
    "choices", "compile", "endswith", "exec_driver_sql", "findall", "finditer", "fullmatch", "group", "match",
    "option", "partition", "removeprefix", "removesuffix", "rpartition", "search", "split", "startswith", "strftime",
    "strptime", "sub",
}  # fmt: skip
_KEYWORDS_WITHOUT_MESSAGES = {"aliases", "doc_md", "headers", "pattern"}
_PROSE = re.compile(r"(?<![\w./-])[A-Za-z][a-z]+[,:;]? \S|\S [A-Za-z][a-z]+(?![\w/-])")
_CODE = re.compile(r"\\[dswb]|\(\?|<[/!]?[a-z]+[ >]|^(SELECT|INSERT|PRAGMA|CREATE|BEGIN|SET|VACUUM|COPY|DROP|ALTER)\b")
_MARGIN = re.compile(r"^\s*([-*] )?")


class Found(NamedTuple):
    english: str
    is_message: bool


def found_in(path: Path, *, with_route_docs: bool = False) -> Iterator[Found]:
    """Yields the English of a Python file or a Jinja template. `with_route_docs` adds the API's docstrings."""
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        yield from _in_jinja(source)
        return
    module = ast.parse(source)
    yield from _in_python(module)
    if with_route_docs:
        routes = [node for node in module.body if isinstance(node, ast.FunctionDef) and node.decorator_list]
        for documented in (module, *routes):
            assert isinstance(documented, ast.Module | ast.FunctionDef)
            if docstring := ast.get_docstring(documented):
                yield Found(" ".join(docstring.split()), is_message=False)


def _in_jinja(source: str) -> Iterator[Found]:
    from jinja2 import Environment, nodes

    def texts_of(node: nodes.Node | None) -> Iterator[str]:
        if isinstance(node, nodes.Const) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, nodes.CondExpr):
            yield from texts_of(node.expr1)
            yield from texts_of(node.expr2)

    for call in Environment().parse(source).find_all(nodes.Call):
        name = getattr(call.node, "name", None) or getattr(call.node, "attr", None)
        if name in _SAYING:
            for argument in call.args:
                for text in texts_of(argument):
                    yield Found(text, is_message=False)


def _in_python(node: ast.AST) -> Iterator[Found]:
    if _has_no_message(node):
        return
    if isinstance(node, ast.Call) and _name_of(node.func) in _SAYING:
        for argument in node.args:
            for text in _constants_of(argument):
                yield Found(text, is_message=False)
        children: list[ast.AST] = list(node.keywords)
    elif isinstance(node, ast.keyword) and node.arg == "title" and isinstance(node.value, ast.Constant):
        yield Found(str(node.value.value), is_message=True)
        children = []
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield from _messages_of(node.value)
        children = []
    elif isinstance(node, ast.JoinedStr):
        yield from _messages_of(_template_of(node))
        children = [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    else:
        children = list(ast.iter_child_nodes(node))
    for child in children:
        yield from _in_python(child)


def _has_no_message(node: ast.AST) -> bool:
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    if isinstance(node, ast.Call):
        return _name_of(node.func) in _CALLS_WITHOUT_MESSAGES
    if isinstance(node, ast.keyword):
        return node.arg in _KEYWORDS_WITHOUT_MESSAGES
    return isinstance(node, ast.Assert | ast.Compare)


def _constants_of(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _constants_of(node.body) + _constants_of(node.orelse)
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    return []


def _messages_of(template: str) -> Iterator[Found]:
    for line in template.split("\n"):
        wording = HOLE.sub("0", line)
        if _PROSE.search(wording) and not _CODE.search(wording):
            yield Found(_MARGIN.sub("", line).rstrip(), is_message=True)


def _name_of(node: ast.AST) -> str:
    """Names an expression for a hole: `row.name` gives `name`, and `len(rows)` gives `rows`."""
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute):
        return node.attr
    if isinstance(node, ast.Call):
        return _name_of(node.args[0] if node.args else node.func)
    if isinstance(node, ast.Subscript):
        return _name_of(node.value)
    return "value"


def _template_of(text: ast.JoinedStr) -> str:
    """Turns an f-string into a template with named holes. Different expressions get different names."""
    names: dict[str, str] = {}
    template = ""
    for part in text.values:
        if isinstance(part, ast.Constant):
            template += str(part.value)
            continue
        assert isinstance(part, ast.FormattedValue)
        expression = ast.dump(part)
        if expression not in names:
            name = _name_of(part.value).strip("_").lower() or "value"
            if name in names.values():
                name += str(len(names) + 1)
            names[expression] = name
        quoted = "!r" if part.conversion == ord("r") else ""
        template += f"{{{names[expression]}{quoted}}}"
    return template
