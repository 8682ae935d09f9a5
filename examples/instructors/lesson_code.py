"""Loads a lesson's own code, so that solutions, tests and benchmarks use what a student reads.

A lesson cannot be imported: its name starts with a digit, and importing it would run every cell.
"""

import ast
from pathlib import Path
from types import SimpleNamespace
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[1]


def lesson_path(number: int) -> Path:
    [path] = EXAMPLES.glob(f"{number:02}_*.py")
    return path


def solution_path(number: int) -> Path:
    return EXAMPLES / "instructors" / f"solution_{number:02}.py"


def definitions(number: int, **constants: Any) -> SimpleNamespace:
    """A lesson's imports, functions, classes and upper-case constants, without its other cells."""
    path, wanted = lesson_path(number), ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef
    body = [s for s in _statements(path, constants) if isinstance(s, wanted) or _constant_name(s)]
    return _execute(path, body)


def run(path: Path, **constants: Any) -> SimpleNamespace:
    """Run a whole lesson or solution."""
    return _execute(path, _statements(path, constants))


def _statements(path: Path, constants: dict[str, Any]) -> list[ast.stmt]:
    """A script's statements, with other values for some of its upper-case constants."""
    body = ast.parse(path.read_text("utf-8")).body
    assignments = {_constant_name(s): s for s in body if isinstance(s, ast.Assign)}
    for name, value in constants.items():
        assignments[name].value = ast.Constant(value)
    return body


def _constant_name(statement: ast.stmt) -> str | None:
    target = ast.unparse(statement.targets[0]) if isinstance(statement, ast.Assign) else ""
    return target if target.isupper() else None


def _execute(path: Path, body: list[ast.stmt]) -> SimpleNamespace:
    names: dict[str, Any] = {"__name__": "__main__", "__file__": str(path)}
    exec(compile(ast.fix_missing_locations(ast.Module(body, [])), path, "exec"), names)
    return SimpleNamespace(**names)
