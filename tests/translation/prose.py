"""Finds English that would reach a reader untranslated: a sentence in a plain string, or a text that Babel misses."""

import ast
import re
from io import BytesIO

from babel.messages.extract import extract

from baliza.translation.updating import KEYWORDS, PACKAGE

_NOT_SHOWN = "# not shown"  # ends a line whose words are for programs, or are spellings that a reader accepts
_FOLDERS_WITHOUT_MESSAGES = ("demo/simulations/", "store/migrations/")
_CALLS_WITHOUT_MESSAGES = {
    "AssertionError", "AttributeError", "Markup", "NotImplementedError", "RuntimeError", "TypeError", "argument",
    "cast", "choices", "compile", "exec_driver_sql", "findall", "finditer", "fullmatch", "gauge", "group", "match",
    "option", "search", "strftime", "strptime", "sub",
}  # fmt: skip
# The command line's help, the DAGs' notes and the docs' tables are in English alone.
_KEYWORDS_WITHOUT_MESSAGES = {"aliases", "doc_md", "formats", "headers", "pattern", "unverified"}
_PROSE = re.compile(r"(?<![\w./-])[A-Za-z][a-z]+[,:;]? \S|\S [A-Za-z][a-z]+(?![\w/-])")
_CODE = re.compile(r"\\[dswb]|\(\?|<[/!]?[a-z]+[ >]|^(SELECT|INSERT|PRAGMA|CREATE|BEGIN|SET|VACUUM|COPY|DROP|ALTER)\b")


def called(node):
    if not isinstance(node, ast.Call):
        return ""
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def _is_string(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def marked_strings(tree):
    """Yields each translating call with each of its wordings, as nodes. A code is no wording."""
    for call in ast.walk(tree):
        if spec := KEYWORDS.get(called(call)):
            given = [call.args[at - 1] for at in spec if isinstance(at, int) and at <= len(call.args)]
            yield from ((call, each) for each in given if _is_string(each))


def _strings(node):
    """Yields each string that may be shown, as its node and its words, with a 0 for each hole of an f-string."""
    if isinstance(node, ast.Assert) or (isinstance(node, ast.Expr) and _is_string(node.value)):
        return
    if called(node) in _CALLS_WITHOUT_MESSAGES:
        return
    if isinstance(node, ast.keyword) and node.arg in _KEYWORDS_WITHOUT_MESSAGES:
        return
    children = ast.iter_child_nodes(node)
    if _is_string(node):
        yield node, node.value
    elif isinstance(node, ast.JoinedStr):
        yield node, "".join(part.value if _is_string(part) else "0" for part in node.values)
        children = [part for part in node.values if not _is_string(part)]
    for child in children:
        yield from _strings(child)


def untranslatable(path):
    """Lists the file's faults, as 'PLACE:LINE: what is wrong'."""
    place = path.relative_to(PACKAGE).as_posix()
    if path.suffix != ".py" or place.startswith(_FOLDERS_WITHOUT_MESSAGES):
        return []
    return [f"{place}:{fault}" for fault in untranslatable_in(path.read_text(encoding="utf-8"))]


def untranslatable_in(source):
    tree = ast.parse(source)
    marked = {wording for _, wording in marked_strings(tree)}
    found = [english for _, english, _, _ in extract("python", BytesIO(source.encode()), KEYWORDS)]
    seen = {text for english in found for text in ([english] if isinstance(english, str) else english)}
    faults = [f"{node.lineno}: Babel does not see {node.value!r}" for node in marked if node.value not in seen]
    exempt = {number for number, line in enumerate(source.splitlines(), 1) if _NOT_SHOWN in line}
    statements = (node for node in ast.walk(tree) if isinstance(node, ast.Assign | ast.AnnAssign))
    exempt |= {at for node in statements if node.lineno in exempt for at in range(node.lineno, node.end_lineno + 1)}
    for node, words in _strings(tree):
        is_exempt = node in marked or not exempt.isdisjoint(range(node.lineno, node.end_lineno + 1))
        if not is_exempt and _PROSE.search(words) and not _CODE.search(words):
            faults.append(f"{node.lineno}: {words[:70]!r} is no message")
    return sorted(faults)
