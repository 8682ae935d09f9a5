"""A student's functions from a script or a notebook, without running the lesson around them."""

import ast
import json
import linecache
import re
import symtable
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

IPYTHON_LINE = re.compile(r"(\s*)(?:[%!?].*|[\w.]+\?+\s*|\w+ *= *[%!].*)")
OTHER_LANGUAGE = re.compile(r"\s*%%(?!time|capture|prun)")  # Such as %%bash.


class Statement(NamedTuple):
    """A top-level statement, with the global names that it sets and reads."""

    node: ast.stmt
    place: str  # The file's name, and the cell's number in a notebook.
    sets: set[str]
    reads: set[str]


def read(path: Path) -> list[Statement]:
    """The top-level statements of a script, or of a notebook's code cells."""
    if path.suffix.lower() not in (".py", ".ipynb"):
        raise ValueError(f"{path} is neither a script (.py) nor a notebook (.ipynb)")
    try:
        return [one for place, code in _sources(path) for one in _statements(code, place)]
    except SyntaxError as error:
        line = f", line {error.lineno}" if error.lineno else ""
        raise ValueError(f"{error.filename or path}{line}: {error.msg}") from None
    except UnicodeError:
        raise ValueError(f"{path} is not UTF-8 text. Save it as UTF-8") from None


def checked_names(statements: list[Statement]) -> list[str]:
    """The exercises that the file checks, in lines such as `check(name)`."""
    lines = [ast.unparse(one.node) for one in statements if isinstance(one.node, ast.Expr)]
    found = [re.match(r"(?:[\w.]+\.)?check\((\w+)[,)]", line) for line in lines]
    return list(dict.fromkeys(match[1] for match in found if match))


def function_names(statements: list[Statement]) -> list[str]:
    nodes = [one.node for one in statements]
    return list(dict.fromkeys(node.name for node in nodes if isinstance(node, ast.FunctionDef)))


def load(statements: list[Statement], name: str, path: Path) -> Any:
    """Run the statements that `name` depends on, in their order, and return its value."""
    names, chosen = {name, "*"}, list[Statement]()
    while len(needed := [one for one in statements if one.sets & names]) > len(chosen):
        chosen = needed
        names = names.union(*(one.reads for one in chosen))
    namespace: dict[str, Any] = {"__name__": "lesson", "__file__": str(path)}
    for node, place, *_ in chosen:
        try:
            exec(compile(ast.Module([node], []), place, "exec"), namespace)
        except (Exception, SystemExit) as error:
            raise ValueError(
                f"{place}, line {node.lineno}, which {name} needs, raised "
                f"{type(error).__name__}: {error}"
            ) from None
    if not callable(namespace.get(name)):
        raise ValueError(f"{path} has no function called {name}")
    return namespace[name]


def _sources(path: Path) -> Iterator[tuple[str, str]]:
    if path.suffix.lower() == ".py":
        code = path.read_text("utf-8-sig")
        if "\0" in code:  # As in UTF-16.
            raise UnicodeError
        yield str(path), code
        return
    try:
        cells = json.loads(path.read_bytes())["cells"]
        codes = ["".join(cell["source"]) if cell["cell_type"] == "code" else "" for cell in cells]
    except json.JSONDecodeError as error:
        raise ValueError(f"{path} is not a Jupyter notebook, which is JSON: {error}") from None
    except (KeyError, TypeError, RecursionError):
        raise ValueError(f"{path} is not a Jupyter notebook of format 4") from None
    for number, code in enumerate(codes, 1):
        if OTHER_LANGUAGE.match(code):
            continue
        yield f"{path}, cell {number}", _without_ipython(code)


def _without_ipython(code: str) -> str:
    """Replace each line that Python rejects and IPython would take, such as `%time` or `len?`."""
    try:
        ast.parse(code)
    except SyntaxError as error:
        lines, k = code.split("\n"), (error.lineno or 1) - 1
        if k < len(lines) and (found := IPYTHON_LINE.fullmatch(lines[k])):
            return _without_ipython("\n".join([*lines[:k], f"{found[1]}pass", *lines[k + 1 :]]))
    return code


def _statements(code: str, place: str) -> Iterator[Statement]:
    linecache.cache[place] = len(code), None, code.splitlines(keepends=True), place
    tree = ast.parse(code, place)
    compile(tree, place, "exec")  # Some errors show only now, such as `return` outside a function.
    for node in tree.body:
        table = symtable.symtable(ast.unparse(node), place, "exec")
        sets = {one.get_name() for one in table.get_symbols() if one.is_local()}
        yield Statement(node, place, sets | set(_changed(node)), set(_globals_read(table)))


def _changed(node: ast.stmt) -> Iterable[str]:
    """Names that a statement changes in place, as in `table[0] = 1` or `rows.append(1)`."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return []
    if isinstance(node, ast.ImportFrom):
        return [alias.name for alias in node.names if alias.name == "*"]
    change = r"^ *(\w+)(?:[.\[][^=\n(]* \S?= |\.(?:append|extend|update|add)\()"
    return re.findall(change, ast.unparse(node), re.MULTILINE)


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for child in table.get_children():
        yield from _globals_read(child)
