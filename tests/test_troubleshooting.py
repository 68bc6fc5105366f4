"""docs/troubleshooting.md quotes every warning in the source, and none that is gone.

A warning is a whole sentence in the library, where errors and reasons have no full stop, or a text
that is given to a call that warns.
"""

import ast
import re

from samples import ROOT

WARNS = re.compile(r"(?i:warn)\w*(\.append)?$|^(Suspect|Mismatch|Scale)$")
# The reports' own prose.
PROSE = re.compile(r"reporting/(sections|drawing|exports|evidence)/|_section\.py")
PAGE = (ROOT / "docs" / "troubleshooting.md").read_text()
QUOTES = {
    quote: re.compile(".*".join(map(re.escape, quote.split("…"))))
    for cell in re.findall(r'^\| (".*?") \|', PAGE, re.MULTILINE)
    for quote in re.findall(r'"([^"]+)"', cell)
}
MODULES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text())
    for folder in ("gls_airr", "tools")
    for path in (ROOT / folder).rglob("*.py")
}


def text_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(text_of(part) or "…" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def code_in(node, skipped=()):
    """A node and those within it, apart from docstrings and the pieces of an f-string."""
    if isinstance(node, skipped) or (isinstance(node, ast.Expr) and text_of(node.value)):
        return
    yield node
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.JoinedStr) and text_of(child)):
            yield from code_in(child, skipped)


def definitions(module):
    found = {}
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef):
            found[node.name] = [
                n.value for n in ast.walk(node) if isinstance(n, ast.Return) and n.value
            ]
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            found.setdefault(node.targets[0].id, []).append(node.value)
    return found


def texts_in(node, defined, depth=3):
    """Its phrases, with those of the variables and functions of the module that it names."""
    for part in code_in(node):
        if len(re.findall(r"\b[a-z]+ ", text := text_of(part))) >= 3:
            yield text
        elif isinstance(part, ast.Name) and depth:
            for value in defined.get(part.id, ()):
                yield from texts_in(value, defined, depth - 1)


def warnings():
    for path, module in MODULES.items():
        defined = definitions(module)
        for node in code_in(module, ast.Raise):
            text = text_of(node)
            if path.startswith("tools/"):
                warns = text.startswith("Warning: ")
            else:
                warns = text.endswith(".") and not PROSE.search(path)
            if warns and len(re.findall(r"\b[a-z]{2,}\b", text)) >= 3:
                yield f"{path}:{node.lineno}", list(texts_in(node, defined)) or [text]
            # A call with no phrase of its own passes on a warning that is made elsewhere.
            calls = isinstance(node, ast.Call) and WARNS.search(ast.unparse(node.func))
            if calls and (texts := [t for given in node.args for t in texts_in(given, defined)]):
                yield f"{path}:{node.lineno}", texts


def test_every_warning_has_a_row():
    found = dict(warnings())
    assert len(found) > 40
    lacking = {
        place: texts[0]
        for place, texts in found.items()
        if not any(quote.search(text) for quote in QUOTES.values() for text in texts)
    }
    assert lacking == {}, "quote each in docs/troubleshooting.md, with its cause and what to do"


def test_every_row_quotes_the_source():
    texts = {text_of(node) for module in MODULES.values() for node in code_in(module)}
    assert [quote for quote, like in QUOTES.items() if not any(map(like.search, texts))] == []
